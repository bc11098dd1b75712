//! The way in: from a file or from bytes to a [`Program`].

use std::path::Path;

use rustc_hash::FxHashSet;

use super::decode::decode;
use super::error::{Error, Problem};
use super::expand::{Expansion, Fatal, expand};
use super::files::Files;
pub use super::files::{Settings, signature_files};
use super::prelude::Prelude;
use super::program::{Note, NoteKind, Program};

impl Settings {
    pub fn load_file(&self, prelude: &'static Prelude, path: &Path) -> Result<Program, Error> {
        self.conclude(self.expand_file(prelude, path, false)?.into_program())
    }

    pub fn load(
        &self,
        prelude: &'static Prelude,
        name: &str,
        path: Option<&Path>,
        bytes: &[u8],
    ) -> Result<Program, Error> {
        self.conclude(self.expand(prelude, name, path, bytes, false)?.into_program())
    }

    pub(crate) fn expand_file(
        &self,
        prelude: &'static Prelude,
        path: &Path,
        is_open: bool,
    ) -> Result<Expansion, Error> {
        let name = path.to_string_lossy();
        let bytes =
            self.buffers.read(path).map_err(|error| Error::file(&name, Some(path), error))?;
        self.expand(prelude, &name, Some(path), &bytes, is_open)
    }

    fn expand(
        &self,
        prelude: &'static Prelude,
        name: &str,
        path: Option<&Path>,
        bytes: &[u8],
        is_open: bool,
    ) -> Result<Expansion, Error> {
        let decoded = decode(bytes).map_err(|error| Error::file(name, path, error))?;
        let Fatal(fatal, files) =
            match expand(Files::new(prelude, name, path, decoded, self), is_open) {
                Ok(expansion) => return Ok(expansion),
                Err(fatal) => fatal,
            };
        if let scheme @ Some(_) = files.implied {
            let settings = Settings { scheme, ..self.clone() };
            let mut expansion = settings.expand(prelude, name, path, bytes, is_open)?;
            // What led to the import matters too, if it changes.
            expansion.files().sources.probes.extend(files.sources.probes);
            return Ok(expansion);
        }
        let mut errors = in_order(files.errors);
        errors.retain(|other| *other != fatal);
        Err(Error::several(fatal, errors, &files.sources))
    }

    /// Refuses a program that has errors, or makes notes of them.
    pub(crate) fn conclude(
        &self,
        (mut program, errors): (Program, Vec<Problem>),
    ) -> Result<Program, Error> {
        let mut errors = in_order(errors);
        if !self.keep_going && !errors.is_empty() {
            return Err(Error::several(errors.remove(0), errors, &program.sources));
        }
        let malformed =
            |Problem { span, message }| Note { kind: NoteKind::Malformed, span, message };
        program.notes.extend(errors.into_iter().map(malformed));
        program
            .notes
            .sort_by(|a, b| (a.span, a.kind, &a.message).cmp(&(b.span, b.kind, &b.message)));
        program.notes.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
        let mut told = FxHashSet::default();
        program.notes.retain(|it| it.kind != NoteKind::Unbound || told.insert(it.message.clone()));
        Ok(program)
    }
}

fn in_order(mut errors: Vec<Problem>) -> Vec<Problem> {
    errors.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
    errors.dedup();
    errors
}
