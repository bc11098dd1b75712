//! The way in: from a file or from bytes to a [`Program`].

use std::path::{Path, PathBuf};

use super::decode::{decode, read_file};
use super::error::Error;
use super::expand::expand;
use super::files::Files;
use super::normalize::normalize;
use super::program::Program;
use super::source::FileId;

/// Reads, expands and normalizes programs.
///
/// ```
/// let program = sscfa::Loader::default().load_bytes("example.scm", b"((lambda (x) x) 1)");
/// assert!(program.is_ok());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    fold_case: bool,
    library_paths: Vec<PathBuf>,
}

impl Loader {
    /// Reads every file as if it began with `#!fold-case`.
    #[must_use]
    pub fn fold_case(mut self, fold_case: bool) -> Self {
        self.fold_case = fold_case;
        self
    }

    /// Adds a folder in which to look for libraries, after the main file's and those added so far.
    /// The library `(a b)` is `a/b.sld`, `a/b.sls` or `a/b.scm`.
    #[must_use]
    pub fn library_path(mut self, folder: impl Into<PathBuf>) -> Self {
        self.library_paths.push(folder.into());
        self
    }

    /// Loads the program in a file, with whatever it includes and imports.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        let path = path.as_ref();
        let name = path.to_string_lossy();
        let bytes = read_file(path).map_err(|error| Error::file(&name, error))?;
        self.load_from(&name, Some(path), &bytes)
    }

    /// Loads a program that has no file. Paths in it start from the current folder.
    pub fn load_bytes(&self, name: &str, bytes: &[u8]) -> Result<Program, Error> {
        self.load_from(name, None, bytes)
    }

    fn load_from(&self, name: &str, path: Option<&Path>, bytes: &[u8]) -> Result<Program, Error> {
        let decoded = decode(bytes).map_err(|error| Error::file(name, error))?;
        let mut files = Files::new(name, path, decoded, self.fold_case, &self.library_paths);
        let (core, entry, mut notes) = files
            .parse(FileId::MAIN, false)
            .and_then(|data| expand(&data, &mut files))
            .map_err(|problem| Error::at(problem, &files.sources))?;
        notes.append(&mut files.notes);
        notes.sort_by(|a, b| (a.span, a.kind, &a.message).cmp(&(b.span, b.kind, &b.message)));
        notes.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
        Ok(normalize(core, entry, files.sources, notes))
    }
}
