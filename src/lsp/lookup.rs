//! The program in which to look up a place of a file, which may be half typed. No analysis is needed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use editing::catalog::Library;
use editing::references::named;
use editing::spot::{Spot, mended};
use lsp_types::{Position, Range, TextDocumentPositionParams};
use syntax::source::Span;

use crate::loads::{self, Loaded};
use crate::places::Cursor;
use crate::snapshot::Snapshot;
use crate::text::Text;
use crate::uris;

/// What is being typed.
pub struct Typing {
    pub path: PathBuf,
    pub text: Text,
    /// Its places up to the cursor are those of `text`.
    pub spot: Spot,
    pub loaded: Arc<Loaded>,
    /// The place in that program which is nearest to the cursor.
    pub cursor: Cursor,
}

impl Snapshot {
    /// A program that has a name at this place, and where.
    pub fn name_at(&self, path: &Path, at: Position) -> Option<(Arc<Loaded>, Cursor)> {
        let with_name = |loaded: Arc<Loaded>| {
            let places = loaded.places(&self.documents);
            let cursor = places.cursor(path, at)?;
            let name = named(&loaded.program, cursor).next()?.span;
            places.is_intact(name).then(|| (loaded.clone(), cursor))
        };
        let recent = self.recent_program_of(path)?;
        let is_typed_since = recent.places(&self.documents).cursor(path, at).is_none();
        with_name(recent)
            .or_else(|| with_name(self.program_of(path).filter(|_| is_typed_since)?))
            .or_else(|| with_name(self.before_it_broke(path)?))
    }

    /// Lists that are left open at the cursor are closed first, so that their names are in scope.
    pub fn typing(&self, at: &TextDocumentPositionParams) -> Option<Typing> {
        let path = uris::path(&at.text_document.uri);
        let text = self.documents.text(&path)?;
        let offset = text.offset(at.position, self.documents.encoding);
        let known = self.last_good_program_of(&path).or_else(|| self.recent_program_of(&path));
        let scheme = known.as_ref().and_then(|it| it.program.sources.scheme);
        let whole: Option<Arc<str>> = mended(&text.string, offset, scheme).map(Into::into);
        let spot = Spot::at(whole.as_ref().unwrap_or(&text.string), offset, scheme);
        let of_mended = |whole| {
            let texts = BTreeMap::from([(path.clone(), whole)]);
            let loaded = Arc::new(
                loads::with_texts(known.as_ref()?.main(), &texts, self, &self.cancel).ok()?,
            );
            let cursor =
                Span { file: loaded.files.id(&path)?, start: offset as u32, end: offset as u32 };
            Some((loaded, cursor))
        };
        let of_loaded = |loaded: Arc<Loaded>| {
            let cursor = loaded.places(&self.documents).near(&path, at.position)?;
            Some((loaded, cursor))
        };
        let (loaded, cursor) = match whole.and_then(of_mended) {
            Some(found) => found,
            None => of_loaded(self.whole_program_of(&path)?)?,
        };
        Some(Typing { path, text, spot, loaded, cursor })
    }

    /// A recent program of a file. While that does not read, it is the last one that did.
    pub fn whole_program_of(&self, path: &Path) -> Option<Arc<Loaded>> {
        self.before_it_broke(path).or_else(|| self.recent_program_of(path))
    }

    /// The last program in which a file read, if it does not now.
    pub fn before_it_broke(&self, path: &Path) -> Option<Arc<Loaded>> {
        (!self.outline(path).parses).then(|| self.last_good_program_of(path))?
    }

    /// The libraries in the same folder of the workspace as a file.
    pub fn libraries_beside(&self, path: &Path) -> Vec<&Library> {
        let folder = self.documents.folder_of(path);
        let beside =
            self.workspace().outlines.iter().filter(|it| self.documents.folder_of(it.0) == folder);
        beside.flat_map(|it| &it.1.summary.libraries).collect()
    }

    pub fn range(&self, text: &Text, start: u32, end: u32) -> Range {
        let [start, end] =
            [start, end].map(|it| text.position(it as usize, self.documents.encoding));
        Range::new(start, end)
    }
}
