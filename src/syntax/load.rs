//! The way in: from a file or from bytes to a [`Program`].

use std::path::Path;

use super::decode::decode;
use super::error::{Error, Problem};
use super::expand::{Expansion, expand};
use super::files::Files;
pub use super::files::{Settings, signature_files};
use super::normalize::normalize;
use super::prelude::Prelude;
use super::program::{Note, NoteKind, Program};
use super::source::FileId;

impl Settings {
    pub fn load_file(&self, prelude: &'static Prelude, path: &Path) -> Result<Program, Error> {
        let name = path.to_string_lossy();
        let bytes =
            self.buffers.read(path).map_err(|error| Error::file(&name, Some(path), error))?;
        self.load(prelude, &name, Some(path), &bytes)
    }

    pub fn load(
        &self,
        prelude: &'static Prelude,
        name: &str,
        path: Option<&Path>,
        bytes: &[u8],
    ) -> Result<Program, Error> {
        let decoded = decode(bytes).map_err(|error| Error::file(name, path, error))?;
        let mut files = Files::new(prelude, name, path, decoded, self);
        let expansion = files.parse(FileId::MAIN, false).and_then(|data| expand(&data, &mut files));
        if let scheme @ Some(_) = files.implied {
            let mut program =
                Settings { scheme, ..self.clone() }.load(prelude, name, path, bytes)?;
            // What led to the import matters too, if it changes.
            program.sources.probes.extend(files.sources.probes);
            return Ok(program);
        }
        let Files { sources, mut errors, notes, .. } = files;
        errors.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
        errors.dedup();
        let Expansion { core, entry, mut program } = match expansion {
            Err(fatal) => {
                errors.retain(|other| *other != fatal);
                return Err(Error::several(fatal, errors, &sources));
            }
            Ok(_) if !self.keep_going && !errors.is_empty() => {
                return Err(Error::several(errors.remove(0), errors, &sources));
            }
            Ok(expansion) => expansion,
        };
        let malformed =
            |Problem { span, message }| Note { kind: NoteKind::Malformed, span, message };
        program.notes.extend(notes.into_iter().chain(errors.into_iter().map(malformed)));
        program
            .notes
            .sort_by(|a, b| (a.span, a.kind, &a.message).cmp(&(b.span, b.kind, &b.message)));
        program.notes.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
        Ok(normalize(core, entry, Program { sources, ..program }))
    }
}
