//! `define-library` and R6RS's `library`: their declarations, and instantiating each once.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Pending;
use super::meaning::{Binding, Env};
use super::object::Syntax;
use super::special::Special;
use super::unused::Imported;
use super::{Expander, Result};
use crate::error::Problem;
use crate::index::Route;
use crate::program::{BuiltinExport, Name};
use crate::source::{FileId, Span};

pub type LibraryName = Vec<String>;

/// The folder of built-in libraries that has a folder for each Scheme.
pub const HOSTS: &str = "hosts/";

pub fn shown(name: &[String]) -> String {
    format!("({})", name.join(" "))
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    User(LibraryName),
    /// One of a signature file, which is treated as a built-in one.
    Signature(LibraryName),
    /// By its file.
    Builtin(&'static str),
}

#[derive(Default)]
pub struct Exports {
    pub names: Vec<Exported>,
    pub routes: FxHashMap<Name, Route>,
    /// The missing libraries that it needs.
    pub lacks: FxHashSet<usize>,
    /// A declaration that was not understood may export more.
    pub is_partial: bool,
}

#[derive(Clone, Copy)]
pub struct Exported {
    pub name: Name,
    pub binding: Binding,
    pub span: Span,
}

#[derive(Default)]
pub struct Libraries {
    pub known: FxHashMap<Key, Library>,
    /// The names whose files have been looked for.
    pub sought: FxHashSet<LibraryName>,
    /// Whether each of the user's libraries that has a built-in twin can stand alone.
    pub whole: FxHashMap<LibraryName, bool>,
    /// The user's libraries, each after those that it imports.
    pub instances: Vec<Instance>,
    /// Whether the main file defines any.
    pub has_own: bool,
    /// Whether the user imports any of R6RS.
    pub has_r6rs: bool,
    /// The number of each library that was not found.
    pub missing: FxHashMap<LibraryName, usize>,
    pub imported: Vec<Imported>,
    /// The names in some of the files, outside their imports.
    pub spelled: FxHashMap<FileId, FxHashSet<Name>>,
    /// The files of the built-in libraries that the user has asked for.
    pub public: BTreeSet<&'static str>,
    /// The keywords that chibi-scheme's `(auto)` has made.
    pub auxiliary: FxHashMap<Name, Binding>,
}

impl Libraries {
    /// The exports of a library that has been instantiated.
    pub fn ready(&self, key: &Key) -> Option<Rc<Exports>> {
        let State::Ready(exports) = &self.known.get(key)?.state else { return None };
        Some(Rc::clone(exports))
    }
}

pub struct Instance {
    pub body: Vec<Pending>,
    pub exports: Rc<Exports>,
    /// Its name, where it is defined.
    pub span: Span,
}

pub struct Library {
    pub form: Syntax,
    state: State,
}

enum State {
    Defined,
    Instantiating,
    Ready(Rc<Exports>),
}

impl Library {
    pub fn new(form: Syntax) -> Self {
        Self { form, state: State::Defined }
    }

    pub fn is_instantiating(&self) -> bool {
        matches!(self.state, State::Instantiating)
    }
}

impl Expander {
    pub(super) fn builtin_exports(&mut self) -> Vec<BuiltinExport> {
        let mut found = Vec::new();
        for path in self.libraries.public.clone() {
            let Some(exports) = self.libraries.ready(&Key::Builtin(path)) else { continue };
            let name =
                path.strip_prefix(HOSTS).and_then(|it| it.split_once('/')).map_or(path, |it| it.1);
            let library = format!("({})", name.trim_end_matches(".sld").replace('/', " "));
            for export in &exports.names {
                let (inner, span) = match self.if_awake(export.binding) {
                    Binding::Var(var, _) => {
                        (self.core.vars[var].name, Some(self.core.vars[var].span))
                    }
                    Binding::Builtin { name, .. } => (name, None),
                    _ => continue,
                };
                found.push(BuiltinExport {
                    library: library.clone(),
                    outer: export.name,
                    inner,
                    span,
                });
            }
        }
        found
    }

    /// Whether `form` is R6RS's `library`, and not a call of something else of that name.
    pub(super) fn is_r6rs_library(&self, form: &Syntax) -> bool {
        let Some(("library", [_, exports, ..])) = self.tagged(form) else { return false };
        matches!(self.tagged(exports), Some(("export" | "import", _)))
    }

    pub(super) fn define_library(&mut self, it: Special) -> Result<()> {
        let key = self.register(it)?;
        self.libraries.has_own = true;
        self.instantiate_library(&key, it.span).map(drop)
    }

    pub(super) fn instantiate_library(&mut self, key: &Key, at: Span) -> Result<Rc<Exports>> {
        let library = self.libraries.known.get_mut(key).expect("the caller found the library");
        let form = library.form.clone();
        match &library.state {
            State::Ready(exports) => return Ok(Rc::clone(exports)),
            State::Instantiating => {
                let name = match key {
                    Key::User(name) | Key::Signature(name) => &shown(name),
                    Key::Builtin(path) => *path,
                };
                return Err(Problem::new(at, format!("the library {name} imports itself")));
            }
            State::Defined => library.state = State::Instantiating,
        }
        let is_users = matches!(key, Key::User(_));
        let inside = Env::at_top(self.scopes.new_top(!is_users));
        self.scopes.tops[inside.top].is_dependency = is_users && form.span.file != FileId::MAIN;
        // R7RS keeps these names for an implementation, which can have any name of its own.
        self.scopes.tops[inside.top].is_open = self.files.settings.scheme.is_none()
            && matches!(key, Key::User(name) if name.len() > 2 && name[0] == "scheme");
        let outside = self.scopes.suspend(inside);
        let exports = self.nested(at, |this| this.declarations(&form));
        self.scopes.resume(outside);
        if let Key::User(name) = key {
            let files = self.scopes.tops[inside.top].included.iter();
            let parts = files.map(|&file| Span { file, start: 0, end: u32::MAX });
            let libraries = &mut self.intent.written.libraries;
            libraries.extend(parts.chain([form.span]).map(|span| (span, shown(name))));
        }
        let partial = || Rc::new(Exports { is_partial: true, ..Exports::default() });
        let state = State::Ready(exports.clone().unwrap_or_else(|_| partial()));
        self.libraries.known.insert(key.clone(), Library { form, state });
        exports
    }
}
