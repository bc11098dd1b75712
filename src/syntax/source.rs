//! Source files, spans within them, and positions as users read them.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::ids::{IdVec, ids};
use crate::scheme::Scheme;

ids! {
    /// A file of the program.
    FileId;
}

impl FileId {
    /// The file that the user named.
    pub const MAIN: FileId = FileId(0);
}

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Where a note on the whole program is.
    #[doc(hidden)]
    pub const START: Span = Span { file: FileId::MAIN, start: 0, end: 0 };

    #[doc(hidden)]
    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    /// Those of `spans` that are in no other, sorted.
    #[doc(hidden)]
    pub fn outermost(spans: impl IntoIterator<Item = Span>) -> Vec<Span> {
        let mut spans = Vec::from_iter(spans);
        spans.sort_unstable_by_key(|it| (it.file, it.start, std::cmp::Reverse(it.end)));
        spans.dedup_by(|inner, outer| outer.contains(*inner));
        spans
    }

    #[doc(hidden)]
    pub fn is_within_any(self, outermost: &[Span]) -> bool {
        let after = outermost.partition_point(|it| (it.file, it.start) <= (self.file, self.start));
        outermost[..after].last().is_some_and(|it| it.contains(self))
    }
}

/// A place in the source, written `LINE:COL`, with `FILE:` before it outside the main file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// `None` in the main file.
    pub file: Option<Arc<str>>,
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
}

impl Position {
    /// Reads what `Display` writes.
    #[doc(hidden)]
    pub fn parse(text: &str) -> Option<Self> {
        let mut parts = text.rsplitn(3, ':');
        let (column, line) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        Some(Self { file: parts.next().map(Into::into), line, column })
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}:")?;
        }
        write!(f, "{}:{}", self.line, self.column)
    }
}

impl serde::Serialize for Position {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A decoded file. Its lines end in `\n` alone.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The main file as the user named it; any other, relative to the main file's folder.
    pub name: Arc<str>,
    /// Where it was read from, if from a file.
    pub path: Option<PathBuf>,
    pub text: Arc<str>,
    /// Part of the built-in library, or a signature file.
    pub builtin: bool,
    line_starts: Vec<u32>,
    /// Offsets of UTF-8 continuation bytes, so that a column on a long line takes no scan.
    continuations: Vec<u32>,
}

impl SourceFile {
    pub fn new(name: &str, path: Option<PathBuf>, text: Arc<str>, builtin: bool) -> Self {
        let mut line_starts = vec![0];
        let mut continuations = Vec::new();
        for (offset, byte) in (0..).zip(text.bytes()) {
            if byte == b'\n' {
                line_starts.push(offset + 1);
            } else if byte & 0xC0 == 0x80 {
                continuations.push(offset);
            }
        }
        Self { name: name.into(), path, text, builtin, line_starts, continuations }
    }

    /// The line and column of a byte offset, both from 1.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let characters = |end: u32| end - self.continuations.partition_point(|&c| c < end) as u32;
        (line as u32, characters(offset) - characters(self.line_starts[line - 1]) + 1)
    }
}

/// Every file that a program was read from.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: IdVec<FileId, SourceFile>,
    /// Those that are the prelude.
    pub prelude: Vec<FileId>,
    /// Each path that was looked for, and whether it was there.
    pub probes: BTreeMap<PathBuf, bool>,
    /// The real paths of the files that are parts of others: included, loaded or read by a macro.
    pub included: BTreeSet<PathBuf>,
    /// What they were read as.
    pub scheme: Option<Scheme>,
    pub features: Vec<String>,
}

impl Sources {
    /// The files that were read or looked for. The program may differ once any of them changes.
    pub fn paths(&self) -> Vec<PathBuf> {
        let read = self.files.iter().filter_map(|(_, file)| file.path.as_ref());
        read.chain(self.probes.keys()).cloned().collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Where a span starts.
    pub fn position(&self, span: Span) -> Position {
        let file = &self.files[span.file];
        let (line, column) = file.line_column(span.start);
        Position { file: (span.file != FileId::MAIN).then(|| file.name.clone()), line, column }
    }

    /// Whether a position is within a span of the user's code.
    pub fn is_within(&self, at: &Position, span: Span) -> bool {
        let end = || self.position(Span { start: span.end, ..span });
        !self.is_builtin(span) && self.position(span) <= *at && *at < end()
    }

    pub fn is_builtin(&self, span: Span) -> bool {
        self.files[span.file].builtin
    }
}
