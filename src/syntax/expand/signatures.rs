//! Signature files: libraries that stand for code that cannot be read.

use super::keyword::Keyword;
use super::lacks::Absent;
use super::library::Key;
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::datum::Form;
use crate::error::Problem;
use crate::files::signature_files;
use crate::source::{FileId, Span};

impl Expander {
    /// Makes the libraries of every signature file known. `at` stands for the settings.
    pub(super) fn register_signatures(&mut self, at: Span) -> Result<()> {
        for folder in self.files.settings.signatures.clone() {
            let earlier: Vec<Key> = self.libraries.known.keys().cloned().collect();
            self.files.probe(&folder);
            let [paths, folders] = signature_files(&folder).map_err(|why| {
                Problem::new(
                    at,
                    format!("cannot read the signatures in `{}`: {why}", folder.display()),
                )
            })?;
            folders.iter().for_each(|it| _ = self.files.probe(it));
            for path in paths {
                if self.files.has_read(&path) {
                    continue;
                }
                let data = self.files.read_library(&path, true, at)?;
                let forms = self.convert(&data);
                for form in &forms {
                    self.attempt(form, |this| this.register_signature(form, &earlier))?;
                }
            }
        }
        Ok(())
    }

    /// A library of an `earlier` folder wins.
    fn register_signature(&mut self, form: &Syntax, earlier: &[Key]) -> Result<()> {
        let Some(("define-library" | "library", [name, ..])) = self.tagged(form) else {
            return Err(Problem::new(
                form.span,
                "a signature file holds libraries, and nothing else",
            ));
        };
        if !earlier.contains(&Key::Signature(self.library_name(name)?)) {
            self.register(Special::new(Keyword::DefineLibrary, form)?)?;
        }
        Ok(())
    }

    /// Whether a signature stands for the library `name`. None does for one of the main file.
    pub(super) fn has_signature(&self, name: &[String]) -> bool {
        let known = |key: fn(_) -> Key| self.libraries.known.get(&key(name.to_vec()));
        !self.files.settings.signatures.is_empty()
            && known(Key::Signature).is_some()
            && known(Key::User).is_none_or(|it| it.form.span.file != FileId::MAIN)
    }

    /// Native code, as chibi-scheme loads it. Its signature is the `library`'s name and `shared`.
    pub(super) fn include_shared(&mut self, object: &Syntax, library: &Syntax) -> Result<()> {
        let name = [self.library_name(library)?, vec!["shared".into()]].concat();
        if self.has_signature(&name) || self.builtin_path(&name).is_some() {
            return self.import_all(name, object.span);
        }
        // The names that it would bind stay unbound.
        let shown = match object.literal() {
            Some(Form::String(file)) => format!("of native code {file:?}"),
            _ => "of native code".into(),
        };
        self.unknowns.note_missing_library(&shown, object.span);
        self.scopes.top().absent.push(Absent { library: name, prefix: String::new() });
        Ok(())
    }
}
