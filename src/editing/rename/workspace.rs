//! What a rename needs of its caller, and what it gives back.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use syntax::error::Error;
use syntax::program::Program;
use syntax::source::{FileId, Span};

use crate::references::Place;

/// New text for some places.
pub type Edits = BTreeMap<Place, String>;

/// Why a rename is refused.
pub type Refusal = String;

pub trait Workspace {
    /// The main files of all the programs and libraries that may read the file at `path`. It is
    /// quickest with the largest first, since a library that they have is not loaded again.
    fn readers(&self, path: &Path) -> Vec<PathBuf>;

    /// Loads one with an index, in spite of errors, and with `texts` for some files.
    fn load(&self, main: &Path, texts: &BTreeMap<PathBuf, Arc<str>>) -> Result<Program, Error>;

    fn text(&self, path: &Path) -> Option<Arc<str>>;
}

pub fn file_name(program: &Program, file: FileId) -> String {
    let name = &program.sources.files[file].name;
    Path::new(&**name).file_name().map_or(name.to_string(), |it| it.display().to_string())
}

/// A place as a refusal gives it.
pub fn shown(program: &Program, span: Span) -> String {
    let (line, column) = program.sources.files[span.file].line_column(span.start);
    format!("{}:{line}:{column}", file_name(program, span.file))
}
