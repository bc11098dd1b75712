//! Which library a name stands for: the program's own, one in a file, or a built-in one.

use std::rc::Rc;

use super::keyword::Keyword;
use super::library::{Exports, HOSTS, Key, Library, LibraryName, shown};
use super::meaning::{Binding, TopId};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::datum::Form;
use crate::error::Problem;
use crate::program::Name;
use crate::scheme::Scheme;
use crate::source::{FileId, Span};
use crate::standard;

/// The libraries of R7RS-large, each `(scheme NAME)`, and the SRFIs that they are.
const LARGE: &[(&str, &str)] = &[
    ("bitwise", "151"),
    ("box", "111"),
    ("charset", "14"),
    ("comparator", "128"),
    ("fixnum", "143"),
    ("generator", "158"),
    ("hash-table", "125"),
    ("list", "1"),
    ("sort", "132"),
    ("stream", "41"),
    ("vector", "133"),
];

/// The built-in libraries whose names a program gets if it imports nothing.
const IMPLICIT: [&str; 2] = ["srfi/1", "srfi/private/pair-streams"];

pub enum Found {
    Library(Rc<Exports>),
    /// Its names are all in the prelude.
    Standard(Vec<&'static str>),
    /// The prelude with its hidden names.
    Internal,
    /// chibi-scheme's `(auto)`, which has a keyword of any name.
    Auxiliary,
    Missing,
}

/// The one spelling of a built-in library's several names.
fn canonical(name: &[String]) -> Vec<&str> {
    let parts: Vec<&str> = name.iter().map(|part| &part[..]).collect();
    match parts[..] {
        ["srfi", ":41", "streams", "primitive" | "derived"] => vec!["srfi", "41"],
        ["srfi", ":160", kind] | ["scheme", "vector", kind] => vec!["srfi", "160", kind],
        ["srfi", number] | ["srfi", number, _] if let Some(number) = number.strip_prefix(':') => {
            vec!["srfi", number]
        }
        ["srfi", number] if let Some(number) = number.strip_prefix("srfi-") => vec!["srfi", number],
        ["scheme", last] if let Some((_, number)) = LARGE.iter().find(|it| it.0 == last) => {
            vec!["srfi", number]
        }
        _ => parts,
    }
}

impl Expander {
    /// The name without its version, which R6RS puts last. One version of a library is all there is.
    pub(super) fn library_name(&self, name: &Syntax) -> Result<LibraryName> {
        let part = |part: &Syntax| match part.literal() {
            Some(Form::Number(number)) if number.is_exact_integer() => Some(number.to_string()),
            _ => self.spelling(part).map(String::from),
        };
        let parts = match name.list() {
            Some([parts @ .., version]) if version.list().is_some() => Some(parts),
            parts => parts,
        };
        let parts = parts.filter(|parts| !parts.is_empty());
        parts.and_then(|parts| parts.iter().map(part).collect()).ok_or_else(|| {
            Problem::new(name.span, "a library's name is a list of identifiers and integers")
        })
    }

    /// Makes the libraries that a file's `forms` define known, so that their order is free.
    pub(super) fn register_libraries(&mut self, forms: &[Syntax]) -> Result<()> {
        for form in forms {
            if let Some((head @ ("define-library" | "library"), [name, ..])) = self.tagged(form)
                && (head != "library" || self.is_r6rs_library(form))
                && self.library_name(name).is_ok()
            {
                let it = Special::new(Keyword::DefineLibrary, form)?;
                self.attempt(form, |this| this.register(it))?;
            }
        }
        Ok(())
    }

    pub(super) fn register(&mut self, it: Special) -> Result<Key> {
        let written = it.split()?.0;
        let name = self.library_name(written)?;
        let is_signature = self.files.sources.is_builtin(it.span);
        let key = if is_signature { Key::Signature } else { Key::User }(name.clone());
        let known = self.libraries.known.entry(key.clone());
        if known.or_insert_with(|| Library::new(it.form.clone())).form.span != it.span {
            let message = format!("the library {} is defined twice", shown(&name));
            return Err(Problem::new(written.span, message));
        }
        self.files.add_root(&name, it.span.file);
        Ok(key)
    }

    pub(super) fn library_exists(&mut self, name: &Syntax) -> Result<bool> {
        let name = self.library_name(name)?;
        Ok(self.builtin_path(&name).is_some()
            || self.in_prelude(&name).is_some()
            || self.has_signature(&name)
            || self.libraries.known.contains_key(&Key::User(name.clone()))
            || !self.files.locate_library(&name).is_empty())
    }

    pub(super) fn find_library(&mut self, written: &Syntax) -> Result<Found> {
        match self.tagged(written) {
            Some(("%own", [name])) if self.files.is_ours(written.span) => {
                let name = self.own_name(name)?;
                self.find_named(name, written.span, true)
            }
            _ => {
                let by_user = !self.files.is_ours(written.span);
                self.find_named(self.library_name(written)?, written.span, by_user)
            }
        }
    }

    /// Built-in code does not see the project's libraries, unless it asks as a user would.
    pub(super) fn find_named(
        &mut self,
        name: LibraryName,
        at: Span,
        by_user: bool,
    ) -> Result<Found> {
        let key = Key::User(name.clone());
        let path = self.builtin_path(&name).filter(|it| !by_user || !it.contains("private"));
        let standard =
            self.in_prelude(&name).filter(|_| !by_user || name != ["sscfa", "internals"]);
        let is_builtin = path.is_some() || standard.is_some();
        if by_user {
            if self.has_signature(&name) {
                return self.instantiate_library(&Key::Signature(name), at).map(Found::Library);
            }
            // Chez Scheme has no `cond-expand`, so its features are those of the project's SRFI 0.
            let is_lent = self.files.settings.scheme == Some(Scheme::Chez)
                && canonical(&name) == ["srfi", "0"];
            let is_reserved = (standard.is_some() && !is_lent)
                || (is_builtin && name[0] == "rnrs")
                || path.is_some_and(|it| self.files.prelude.mentions_in_exports(it, "%supersedes"));
            if !is_reserved {
                self.read_library(&name, at)?;
            }
            // A project's own version wins, unless the built-in one is the only one that is whole.
            // A Scheme's own libraries are built in only as signatures, so their source does too.
            if self.libraries.known.contains_key(&key)
                && (!is_builtin
                    || path.is_some_and(|it| it.starts_with(HOSTS))
                    || self.is_whole(&name))
            {
                return self.instantiate_library(&key, at).map(Found::Library);
            }
            let is_r6rs = name[0] == "rnrs" || path.is_some_and(|it| it.starts_with("hosts/chez/"));
            self.libraries.has_r6rs |= is_builtin && is_r6rs;
        }
        match (path, standard) {
            (Some(path), _) if by_user && self.libraries.known.contains_key(&key) => {
                let builtin = self.builtin_library(path, at)?;
                self.standing_in(&builtin, &key).map(Found::Library)
            }
            (Some(path), _) => self.builtin_library(path, at).map(Found::Library),
            (None, Some(found)) => Ok(found),
            (None, None) => {
                if let ([only], None) = (&name[..], self.files.settings.scheme)
                    && let implied @ Some(_) = Scheme::with_library(only)
                {
                    (self.files.implied, self.budget.is_fatal) = (implied, true);
                    return Err(Problem::new(at, "the program must be read again as this Scheme"));
                }
                self.unknowns.note_missing_library(&shown(&name), at);
                let count = self.libraries.missing.len();
                let number = *self.libraries.missing.entry(name).or_insert(count);
                self.scopes.top().lacks.insert(number);
                Ok(Found::Missing)
            }
        }
    }

    /// Reads the files that may hold the library `name`, until one does.
    pub(super) fn read_library(&mut self, name: &[String], at: Span) -> Result<()> {
        let key = Key::User(name.to_vec());
        if self.libraries.known.contains_key(&key) || !self.libraries.sought.insert(name.to_vec()) {
            return Ok(());
        }
        for path in self.files.locate_library(name) {
            // A program may well be called after a library that it imports from elsewhere.
            if !self.libraries.known.contains_key(&key) && !self.files.is_being_read(&path, at.file)
            {
                let data = self.files.read_library(&path, false, at);
                self.budget.is_fatal |= self.files.is_hopeless;
                let forms = self.convert(&data?);
                self.register_libraries(&forms)?;
            }
        }
        if let Some(library) = self.libraries.known.get(&key) {
            self.files.admit(library.form.span.file);
        }
        Ok(())
    }

    pub(super) fn in_prelude(&self, name: &[String]) -> Option<Found> {
        match canonical(name)[..] {
            ["sscfa", "internal"] => Some(Found::Internal),
            ["sscfa", "internals"] if self.scopes.in_builtin() => Some(Found::Internal),
            ["auto"] if self.files.settings.scheme == Some(Scheme::Chibi) => Some(Found::Auxiliary),
            [first, second] => Some(Found::Standard(standard::exports(first, second)?.collect())),
            _ => None,
        }
    }

    /// The file of the built-in library `name`. Only others of its kind see a private one.
    pub(super) fn builtin_path(&self, name: &[String]) -> Option<&'static str> {
        let parts = canonical(name);
        let is_private = parts.contains(&"private");
        let (prelude, path) = (self.files.prelude, format!("{}.sld", parts.join("/")));
        let of_host = || prelude.library(&format!("{HOSTS}{}/{path}", self.files.settings.scheme?));
        let path = prelude.library(&path).filter(|_| !path.starts_with(HOSTS)).or_else(of_host)?.0;
        (!is_private || self.scopes.in_builtin()).then_some(path)
    }

    pub(super) fn builtin_library(&mut self, path: &'static str, at: Span) -> Result<Rc<Exports>> {
        let key = Key::Builtin(path);
        if !self.scopes.in_builtin() && !path.contains("private") {
            self.libraries.public.insert(path);
        }
        if !self.libraries.known.contains_key(&key) {
            let data = self.files.read_builtin(path, at)?;
            let Ok([form]) = <[Syntax; 1]>::try_from(self.convert(&data)) else {
                return Err(Problem::new(at, format!("`{path}` must hold one library")));
            };
            self.libraries.known.insert(key.clone(), Library::new(form));
        }
        self.instantiate_library(&key, at)
    }

    /// The procedures of R7RS that take more operands in this Scheme.
    pub(super) fn wider_standard_names(&mut self, at: Span) -> Result<Option<Rc<Exports>>> {
        let scheme = self.files.settings.scheme.filter(|_| !self.files.is_ours(at));
        let path = scheme.map(|it| format!("{HOSTS}{it}/{}/private/standard.sld", it.infix()));
        let file = path.and_then(|it| self.files.prelude.library(&it));
        file.map(|(path, _)| self.builtin_library(path, at)).transpose()
    }

    pub(super) fn takes_implicit_imports(&self, top: TopId) -> bool {
        top == self.main && !self.scopes.tops[top].has_imports
    }

    /// Whether `top` imports nothing, and gets `name` for that.
    pub(super) fn is_implicit(&self, name: Name, top: TopId) -> bool {
        let has =
            |path| self.files.prelude.mentions_in_exports(&format!("{path}.sld"), self.text(name));
        self.takes_implicit_imports(top) && IMPLICIT.into_iter().any(has)
    }

    /// What `name`, which nothing else binds, means in a program that imports nothing.
    pub(super) fn implicit(&mut self, name: Name) -> Result<Binding> {
        for path in IMPLICIT {
            let prelude = self.files.prelude;
            if let Some((path, _)) = prelude.library(&format!("{path}.sld"))
                && prelude.mentions_in_exports(path, self.text(name))
            {
                let at = Span { file: FileId::MAIN, start: 0, end: 0 };
                let exports = self.builtin_library(path, at)?;
                if let Some(export) = exports.names.iter().find(|it| it.name == name) {
                    return Ok(export.binding);
                }
            }
        }
        Ok(Binding::Unbound(name))
    }
}
