//! The front end, linked with the primitives and the built-in library.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use syntax::error::Error;
use syntax::load::Settings;
use syntax::program::Program;
use syntax::reload::Reloader;
use syntax::scheme::Scheme;

use super::library::prelude;

/// Reads, expands and normalizes programs.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    settings: Settings,
}

#[doc(hidden)]
impl From<Settings> for Loader {
    fn from(settings: Settings) -> Self {
        Self { settings }
    }
}

impl Loader {
    /// Reads every file as if it began with `#!fold-case`.
    #[must_use]
    pub fn fold_case(mut self, fold_case: bool) -> Self {
        self.settings.fold_case = fold_case;
        self
    }

    /// Adds a folder in which to look for libraries, after the main file's and those added so far.
    /// The library `(a b)` is `a/b.sld`, `a/b.sls`, `a/b.scm` or `a/b.ss`.
    #[must_use]
    pub fn library_path(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.library_paths.push(folder.into());
        self
    }

    /// Loads a program that has syntax errors. Each malformed form gets a note, a run fails when
    /// it reaches one, and an analysis takes its value to be unknown.
    #[must_use]
    pub fn keep_going(mut self, keep_going: bool) -> Self {
        self.settings.keep_going = keep_going;
        self
    }

    /// Reads programs as `scheme` would: with its features, files, notation and libraries.
    /// Otherwise an import of `(chezscheme)` or `(chibi)` chooses that Scheme.
    #[must_use]
    pub fn scheme(mut self, scheme: Scheme) -> Self {
        self.settings.scheme = Some(scheme);
        self
    }

    /// Adds a feature for `cond-expand`.
    #[must_use]
    pub fn feature(mut self, name: impl Into<String>) -> Self {
        self.settings.features.push(name.into());
        self
    }

    /// Adds a folder of signature files, whose libraries stand for any others of their names.
    #[must_use]
    pub fn signatures(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.signatures.push(folder.into());
        self
    }

    /// Refuses to read a file outside the main file's folder and the folders that were added.
    #[must_use]
    pub fn confine(mut self, confine: bool) -> Self {
        self.settings.confine = confine;
        self
    }

    /// Gives each program an index of its names, for an editor.
    #[doc(hidden)]
    #[must_use]
    pub fn index(mut self, index: bool) -> Self {
        self.settings.index = index;
        self
    }

    /// Has `text` stand for the file at `path`, which need not exist.
    #[doc(hidden)]
    #[must_use]
    pub fn buffer(mut self, path: impl AsRef<Path>, text: Arc<str>) -> Self {
        self.settings.buffers.insert(path.as_ref(), text);
        self
    }

    /// Loads the program in a file, with whatever it includes and imports.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        self.settings.load_file(prelude(), path.as_ref())
    }

    /// The same, from what is kept of an earlier version.
    #[doc(hidden)]
    pub fn reload(&self, path: &Path, kept: &mut Reloader) -> Result<Program, Error> {
        kept.load(&self.settings, prelude(), path)
    }

    /// Loads a program that has no file. Paths in it start from the current folder.
    pub fn load_bytes(&self, name: &str, bytes: &[u8]) -> Result<Program, Error> {
        self.settings.load(prelude(), name, None, bytes)
    }
}
