//! The world of a macro's code: it can read the project's files, and that is all.

use std::io::{self, BufRead, ErrorKind, Write};
use std::path::{Path, PathBuf};

use syntax::evaluator::Folders;
use syntax::limits::MAX_FILE_BYTES;

use crate::world::{Console, World, open_file};

#[derive(Default)]
pub struct ReadOnly {
    pub folders: Folders,
    /// The files that were opened.
    pub read: Vec<PathBuf>,
}

impl ReadOnly {
    /// The plain file that `path` names, if it is under a readable folder.
    fn find(&self, path: &Path) -> Option<PathBuf> {
        let roots =
            self.folders.readable.iter().filter_map(|folder| folder.join(".").canonicalize().ok());
        let roots: Vec<_> = roots.collect();
        let is_allowed = |path: &PathBuf| {
            let Ok(real) = path.canonicalize() else { return false };
            // These two show the environment and the machine as files.
            !["/proc", "/sys"].iter().any(|system| real.starts_with(system))
                && roots.iter().any(|root| real.starts_with(root))
                && real.metadata().is_ok_and(|it| it.is_file() && it.len() <= MAX_FILE_BYTES as u64)
        };
        let candidates = self.folders.searched.iter().map(|folder| folder.join(path));
        candidates.chain([path.to_owned()]).find(is_allowed)
    }
}

impl World for ReadOnly {
    fn console(&mut self) -> Console {
        Console {
            input: Box::new(io::empty()),
            output: Box::new(io::sink()),
            error: Box::new(io::sink()),
        }
    }

    fn open_input(&mut self, path: &Path) -> io::Result<Box<dyn BufRead>> {
        let path = self.find(path).ok_or(ErrorKind::NotFound)?;
        if !self.read.contains(&path) {
            self.read.push(path.clone());
        }
        open_file(&path)
    }

    fn open_output(&mut self, _: &Path) -> io::Result<Box<dyn Write>> {
        Err(ErrorKind::PermissionDenied.into())
    }

    fn exists(&self, path: &Path) -> bool {
        self.find(path).is_some()
    }

    fn delete(&mut self, _: &Path) -> io::Result<()> {
        Err(ErrorKind::PermissionDenied.into())
    }

    fn arguments(&self) -> &[String] {
        &[]
    }

    fn environment(&self) -> Vec<(String, String)> {
        Vec::new()
    }
}
