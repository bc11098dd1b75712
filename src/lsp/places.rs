//! Between the spans of a program that was loaded and the text as it is now.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{Location, Position, Range};
use syntax::reader::is_delimiter;
use syntax::source::{FileId, Sources, Span};

use crate::documents::Documents;
use crate::shift::Shift;
use crate::text::Text;
use crate::uris::real;

/// The files of a program.
#[derive(Debug)]
pub struct Files {
    pub sources: Sources,
    /// The user's.
    pub paths: BTreeMap<FileId, PathBuf>,
}

impl Files {
    pub fn of(sources: &Sources) -> Self {
        let files = sources.files.iter();
        let paths = files.filter_map(|(id, file)| Some((id, real(file.path.as_ref()?)))).collect();
        Self { sources: sources.clone(), paths }
    }

    pub fn has(&self, path: &Path) -> bool {
        self.id(path).is_some()
    }

    pub fn id(&self, path: &Path) -> Option<FileId> {
        self.paths.iter().find(|(_, it)| *it == path).map(|(&id, _)| id)
    }
}

pub struct Places<'a> {
    pub files: &'a Files,
    documents: &'a Documents,
    now: BTreeMap<FileId, OnceCell<(Text, Shift)>>,
}

/// A place in the text that was loaded, as an empty span.
pub type Cursor = Span;

impl<'a> Places<'a> {
    pub fn new(files: &'a Files, documents: &'a Documents) -> Self {
        Self {
            files,
            documents,
            now: files.paths.keys().map(|&id| (id, OnceCell::new())).collect(),
        }
    }

    /// `None` in a file that was not read, and in text that has since been typed.
    pub fn cursor(&self, path: &Path, at: Position) -> Option<Cursor> {
        let file = self.files.id(path)?;
        let (text, shift) = self.now(file)?;
        let start = shift.back(text.offset(at, self.documents.encoding))? as u32;
        Some(Span { file, start, end: start })
    }

    /// The same, but text that has since been typed is where it was put in.
    pub fn near(&self, path: &Path, at: Position) -> Option<Cursor> {
        let file = self.files.id(path)?;
        let (text, shift) = self.now(file)?;
        let start = shift.back_near(text.offset(at, self.documents.encoding)) as u32;
        Some(Span { file, start, end: start })
    }

    /// Whether the word at `span` is still there, with nothing added to it.
    pub fn is_intact(&self, span: Span) -> bool {
        self.now(span.file).is_some_and(|(text, shift)| {
            let (then, now) = (&self.files.sources.files[span.file].text, &text.string);
            shift.forward(span.start as usize, span.end as usize).is_some_and(|(start, end)| {
                let next = |text: &str, at: usize| text.as_bytes().get(at).copied();
                now.get(start..end) == Some(self.text(span))
                    && (next(now, end) == next(then, span.end as usize)
                        || now[end..].starts_with(is_delimiter))
            })
        })
    }

    fn now(&self, id: FileId) -> Option<&(Text, Shift)> {
        Some(self.now.get(&id)?.get_or_init(|| {
            let then = &self.files.sources.files[id].text;
            let now =
                self.documents.text(&self.files.paths[&id]).unwrap_or_else(|| Text::new(then));
            let shift = Shift::between(then, &now.string);
            (now, shift)
        }))
    }

    pub fn path(&self, span: Span) -> Option<&'a Path> {
        self.files.paths.get(&span.file).map(|path| &**path)
    }

    /// `None` for built-in code, and for code that has since been deleted.
    pub fn location(&self, span: Span) -> Option<Location> {
        let (text, shift) = self.now(span.file)?;
        let (start, end) = shift.forward(span.start as usize, span.end as usize)?;
        let [start, end] =
            [start, end].map(|offset| text.position(offset, self.documents.encoding));
        Some(Location::new(self.documents.uri(self.path(span)?)?, Range::new(start, end)))
    }

    /// A file that is included twice has two ids, so files are compared by path.
    pub fn contains(&self, outer: Span, inner: Span) -> bool {
        outer.start <= inner.start && inner.end <= outer.end && self.path(outer) == self.path(inner)
    }

    pub fn is_same(&self, a: Span, b: Span) -> bool {
        self.contains(a, b) && self.contains(b, a)
    }

    /// As it was loaded.
    pub fn text(&self, span: Span) -> &'a str {
        let text = &self.files.sources.files[span.file].text;
        text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }
}

/// Sorted, and each once.
pub fn distinct(locations: impl IntoIterator<Item = Location>) -> Vec<Location> {
    let keyed =
        locations.into_iter().map(|it| ((it.uri.to_string(), it.range.start, it.range.end), it));
    BTreeMap::from_iter(keyed).into_values().collect()
}
