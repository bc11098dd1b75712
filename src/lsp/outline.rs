//! What a file says of others, found by reading it and without expanding it.

use std::path::{Path, PathBuf};

use editing::summary::Summary;
use syntax::datum::{Datum, Form};
use syntax::reader::read_leniently;
use syntax::source::FileId;

use crate::uris::real;

#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// Whether all of it reads. If not, the rest describes the part that does.
    pub parses: bool,
    pub bytes: usize,
    /// Whether it has a form that is not a library.
    pub is_program: bool,
    /// The names of the libraries that it defines.
    pub libraries: Vec<String>,
    /// Those of the libraries that it may import.
    pub imports: Vec<String>,
    /// The files that it includes or loads.
    pub includes: Vec<PathBuf>,
    pub summary: Summary,
}

impl Outline {
    pub fn of(path: &Path, text: &str) -> Self {
        let Ok((data, remarks)) = read_leniently(text, FileId::MAIN, false) else {
            return Self::default();
        };
        let mut outline = Self {
            parses: remarks.errors.is_empty(),
            bytes: text.len(),
            summary: Summary::of(&data),
            ..Self::default()
        };
        // A form that does not read could be anything.
        data.iter()
            .filter(|it| !matches!(it.form, Form::Unspecified))
            .for_each(|it| outline.add(path, it));
        outline
    }

    /// Whether it is nothing but libraries.
    pub fn is_library(&self) -> bool {
        !self.is_program && !self.libraries.is_empty()
    }

    fn add(&mut self, path: &Path, form: &Datum) {
        match parts(form) {
            ("define-library" | "library", [_, name, ..]) => {
                self.libraries.push(library_name(name))
            }
            _ => self.is_program = true,
        }
        let mut pending = vec![(form, false)];
        while let Some((datum, imported)) = pending.pop() {
            let (head, items) = parts(datum);
            match (head, items) {
                (_, []) => {}
                _ if imported => self.imports.push(library_name(datum)),
                ("include" | "include-ci" | "include-library-declarations" | "load", _) => {
                    for item in items {
                        if let Form::String(name) = &item.form {
                            self.includes.push(real(&path.with_file_name("").join(&**name)));
                        }
                    }
                }
                _ => {}
            }
            pending.extend(items.iter().map(|item| (item, imported || head == "import")));
        }
    }
}

/// The symbol that a list starts with, if any, and all its items.
fn parts(datum: &Datum) -> (&str, &[Datum]) {
    let Form::List(items, _) = &datum.form else { return ("", &[]) };
    match items.first().map(|head| &head.form) {
        Some(Form::Symbol(head)) => (head, items),
        _ => ("", items),
    }
}

/// Without a version, and with `(srfi :1)` as `(srfi 1)`.
fn library_name(name: &Datum) -> String {
    let atoms = parts(name).1.iter().take_while(|part| !matches!(part.form, Form::List(..)));
    atoms.map(|part| part.to_string().replace(':', "") + " ").collect()
}
