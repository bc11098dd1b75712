//! The project's folders: macros read nothing outside them, and other reads there are remarked on.

use std::path::{Path, PathBuf};

use super::buffers::identity;
use super::{Files, Settings};
use crate::error::Problem;
use crate::evaluator::Folders;
use crate::program::{Note, NoteKind};
use crate::source::{FileId, Span};

impl Settings {
    /// The project's folders, but for the main file's.
    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.library_paths.iter().chain(&self.signatures).chain(&self.root).chain(&self.searched)
    }
}

impl Files {
    /// The folders that the user has given. A file cannot add to them by what it says.
    fn given_folders(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.folder).chain(self.settings.folders())
    }

    /// Has the folder of `file`, which was found to hold a library, count as the project's.
    pub fn admit(&mut self, file: FileId) {
        let folder = self.sources.files[file].path.as_deref().and_then(Path::parent);
        if let Some(folder) = folder.filter(|_| !self.settings.confine)
            && !self.given_folders().chain(&self.admitted).any(|it| folder.starts_with(it))
        {
            self.admitted.push(folder.to_owned());
        }
    }

    pub fn for_macros(&self) -> Folders {
        let readable = self.given_folders().chain(&self.admitted).cloned().collect();
        Folders { searched: self.folders().cloned().collect(), readable }
    }

    /// Refuses or notes a `path` that leads outside, by `..` or by a link.
    pub(super) fn check_bounds(&mut self, path: &Path, at: Span) -> Result<(), Problem> {
        let real = identity(path);
        let holds = |it: &PathBuf| it.join(".").canonicalize().is_ok_and(|it| real.starts_with(it));
        if self.given_folders().chain(&self.admitted).any(holds) {
            return Ok(());
        }
        let message = format!("`{}` is outside the project's folders", self.relative_name(path));
        if self.settings.confine {
            return Err(Problem::new(
                at,
                format!("{message}, and `--confine` refuses it, as the editor does"),
            ));
        }
        self.notes.push(Note { kind: NoteKind::Outside, span: at, message });
        Ok(())
    }
}
