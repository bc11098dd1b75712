//! Texts that stand for files, as an editor's unsaved ones do.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::decode::read_file;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Buffers(FxHashMap<PathBuf, Arc<str>>);

/// One name for all the spellings of a path, whether or not its file exists.
pub fn identity(path: &Path) -> PathBuf {
    let by_folder =
        || Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(by_folder).unwrap_or_else(|| path.to_owned())
}

impl Buffers {
    pub fn insert(&mut self, path: &Path, text: Arc<str>) {
        self.0.insert(identity(path), text);
    }

    pub fn get(&self, path: &Path) -> Option<&str> {
        if self.0.is_empty() { None } else { self.0.get(&identity(path)).map(|text| &**text) }
    }

    /// Whether there is such a file, or a text that stands for one.
    pub fn exists(&self, path: &Path) -> bool {
        // Most paths that are tried have the name of no text, and to resolve one is slow.
        let is_named = || self.0.keys().any(|it| it.file_name() == path.file_name());
        path.exists() || (is_named() && self.get(path).is_some())
    }

    /// The text that stands for the file, or else the file's own bytes.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        match self.get(path) {
            Some(text) => Ok(text.into()),
            None => read_file(path).map_err(|error| error.to_string()),
        }
    }
}
