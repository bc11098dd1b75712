//! What the editor has open: documents, and the folders of its workspace.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

use crate::text::{Encoding, Text};
use crate::uris::{self, real};

#[derive(Clone, Debug)]
pub struct Document {
    /// As the client spells it.
    pub uri: Uri,
    spelled: PathBuf,
    pub path: PathBuf,
    pub version: i32,
    pub text: Text,
    /// New for each change or opening, in any document.
    pub serial: u64,
    stamp: Stamp,
}

/// What tells whether a file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stamp {
    Edited(u64),
    OnDisk(SystemTime, u64),
    Missing,
}

/// Paths are [`real`], so two documents can have one. The first of those then stands for the file.
#[derive(Clone, Debug)]
pub struct Documents {
    pub encoding: Encoding,
    /// The latest to change comes first.
    pub open: Vec<Document>,
    /// Each as the client spells it, and as it really is.
    folders: Vec<(PathBuf, PathBuf)>,
    changes: u64,
}

impl Documents {
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, open: Vec::new(), folders: Vec::new(), changes: 0 }
    }

    pub fn insert(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.changes += 1;
        let (spelled, path, text) = (uris::spelled(&uri), uris::path(&uri), Text::new(&text));
        // Merely to open a file outdates no answer.
        let stamp = Some(stamp_on_disk(&path))
            .filter(|_| text_on_disk(&path).is_some_and(|it| it.string == text.string))
            .unwrap_or(Stamp::Edited(self.changes));
        self.open.retain(|it| it.spelled != spelled);
        let serial = self.changes;
        self.open.insert(0, Document { uri, spelled, path, version, text, serial, stamp });
    }

    pub fn change(&mut self, changes: DidChangeTextDocumentParams) {
        if !self.prefer(&changes.text_document.uri) {
            return;
        }
        let document = &mut self.open[0];
        for change in changes.content_changes {
            document.text = match change.range {
                Some(range) => document.text.edited(range, &change.text, self.encoding),
                None => Text::new(&change.text),
            };
        }
        self.changes += 1;
        (document.version, document.serial) = (changes.text_document.version, self.changes);
        document.stamp = Stamp::Edited(self.changes);
    }

    pub fn remove(&mut self, uri: &Uri) {
        if self.prefer(uri) {
            self.open.remove(0);
        }
    }

    /// Puts a document first, if it is open.
    pub fn prefer(&mut self, uri: &Uri) -> bool {
        let spelled = uris::spelled(uri);
        let by_file = || Some(real(&spelled)).and_then(|path| self.position(&path));
        let found = self.open.iter().position(|it| it.spelled == spelled).or_else(by_file);
        found.map(|at| self.open[..=at].rotate_right(1)).is_some()
    }

    pub fn add_folder(&mut self, uri: &Uri) {
        self.remove_folder(uri);
        self.folders.push((uris::spelled(uri), uris::path(uri)));
    }

    pub fn remove_folder(&mut self, uri: &Uri) {
        let path = uris::path(uri);
        self.folders.retain(|(_, it)| *it != path);
    }

    /// A link may lead elsewhere by now.
    pub fn follow_links_again(&mut self) {
        self.open.iter_mut().for_each(|it| it.path = real(&it.spelled));
        self.folders.iter_mut().for_each(|(spelled, path)| *path = real(spelled));
    }

    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.iter().map(|(_, path)| &**path)
    }

    /// The innermost folder of the workspace that holds a file.
    pub fn folder_of(&self, path: &Path) -> Option<&Path> {
        self.folders().filter(|it| path.starts_with(it)).max()
    }

    fn position(&self, path: &Path) -> Option<usize> {
        self.open.iter().position(|it| it.path == path)
    }

    pub fn get(&self, path: &Path) -> Option<&Document> {
        Some(&self.open[self.position(path)?])
    }

    /// The documents that stand for their files.
    pub fn buffers(&self) -> impl Iterator<Item = &Document> {
        let all = self.open.iter().enumerate();
        all.filter(|(at, it)| self.position(&it.path) == Some(*at)).map(|(_, it)| it)
    }

    pub fn stamp(&self, path: &Path) -> Stamp {
        self.get(path).map_or_else(|| stamp_on_disk(path), |it| it.stamp)
    }

    /// The text of a document, or else of the file.
    pub fn text(&self, path: &Path) -> Option<Text> {
        self.get(path).map(|it| it.text.clone()).or_else(|| text_on_disk(path))
    }

    /// As the client spells the document, or else its folder.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(document) = self.get(path) {
            return Some(document.uri.clone());
        }
        let mut folders = self.folders.iter();
        let within =
            folders.find_map(|(spelled, it)| Some(spelled.join(path.strip_prefix(it).ok()?)));
        uris::of(within.as_deref().unwrap_or(path))
    }
}

fn stamp_on_disk(path: &Path) -> Stamp {
    let stamp = |it: fs::Metadata| Some(Stamp::OnDisk(it.modified().ok()?, it.len()));
    fs::metadata(path).ok().and_then(stamp).unwrap_or(Stamp::Missing)
}

fn text_on_disk(path: &Path) -> Option<Text> {
    let bytes = path.is_file().then(|| syntax::decode::read_file(path))?.ok()?;
    Some(Text::new(&syntax::decode::decode(&bytes).ok()?.text))
}
