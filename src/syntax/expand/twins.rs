//! A project's own version of a built-in library: whether it can stand alone, and what else it has.

use std::rc::Rc;

use super::library::{Exported, Exports, Key, Library, LibraryName};
use super::meaning::Binding;
use super::object::Syntax;
use super::{Expander, Result};

impl Expander {
    /// The name of the project's version of the SRFI `written`: that, or else as R6RS spells it.
    pub(super) fn own_name(&mut self, written: &Syntax) -> Result<LibraryName> {
        let mut name = self.library_name(written)?;
        self.read_library(&name, written.span)?;
        if !self.libraries.known.contains_key(&Key::User(name.clone())) && name.len() > 1 {
            name[1].insert(0, ':');
            self.read_library(&name, written.span)?;
        }
        Ok(name)
    }

    /// Whether the project has a whole version of the built-in library `written`, which can be
    /// instantiated now: it does not lead back to a library that is waiting for the answer.
    pub(super) fn has_own_copy(&mut self, written: &Syntax) -> Result<bool> {
        let name = self.own_name(written)?;
        let is_waiting = |this: &Self, name: &LibraryName| {
            let keys = this
                .builtin_path(name)
                .map(Key::Builtin)
                .into_iter()
                .chain([Key::User(name.clone())]);
            keys.filter_map(|key| this.libraries.known.get(&key)).any(Library::is_instantiating)
        };
        let needs = self.needs_of(&name).ok().flatten();
        Ok(needs.is_some_and(|all| !all.iter().any(|it| is_waiting(self, it))))
    }

    /// Whether the user's library `name` can be had now, and needs no missing or native code.
    pub(super) fn is_whole(&mut self, name: &[String]) -> bool {
        if self.libraries.known[&Key::User(name.to_vec())].is_instantiating() {
            return false;
        }
        if let Some(&verdict) = self.libraries.whole.get(name) {
            return verdict;
        }
        let verdict = matches!(self.needs_of(name), Ok(Some(_)));
        self.libraries.whole.insert(name.to_vec(), verdict);
        verdict
    }

    /// The user's library `name` and all that it leads to, unless something is missing.
    fn needs_of(&mut self, name: &[String]) -> Result<Option<Vec<LibraryName>>> {
        let (mut seen, mut next) = (vec![name.to_vec()], 0);
        while let Some(name) = seen.get(next) {
            next += 1;
            let is_at_hand = self.builtin_path(name).is_some()
                || self.in_prelude(name).is_some()
                || self.has_signature(name);
            if next > 1 && is_at_hand {
                continue;
            }
            let Some(library) = self.libraries.known.get(&Key::User(name.clone())) else {
                return Ok(None);
            };
            let parts = self.parts(&library.form.clone())?;
            if !parts.unknown.is_empty() || !parts.faults.is_empty() {
                return Ok(None);
            }
            let sets = parts.imports.iter().flat_map(|it| &it.list().unwrap_or_default()[1..]);
            for mut set in sets {
                while let Some([_, inner, ..]) = set.list()
                    && inner
                        .list()
                        .is_some_and(|parts| parts.first().is_some_and(|it| it.literal().is_none()))
                {
                    set = inner;
                }
                let name = self.library_name(set)?;
                self.charge(seen.len(), set.span)?;
                if !seen.contains(&name) {
                    if self.builtin_path(&name).is_none() && self.in_prelude(&name).is_none() {
                        self.read_library(&name, set.span)?;
                    }
                    seen.push(name);
                }
            }
        }
        Ok(Some(seen))
    }

    /// The built-in twin of an imported `library`, which has what the copy leaves to its Scheme.
    pub(super) fn twin_of(&mut self, library: &Syntax) -> Result<Option<Rc<Exports>>> {
        let path = self.builtin_path(&self.library_name(library)?);
        let path = path.filter(|_| self.scopes.top().is_dependency);
        path.map(|path| self.builtin_library(path, library.span)).transpose()
    }

    /// The `builtin` exports, and as unknown code those that only the user's library `own` has.
    pub(super) fn standing_in(&mut self, builtin: &Exports, own: &Key) -> Result<Rc<Exports>> {
        let mut names = builtin.names.clone();
        for spec in self.parts(&self.libraries.known[own].form.clone())?.exports {
            let outer = spec.ident().map(|ident| ident.name);
            if let Some(name) = outer.filter(|&name| names.iter().all(|it| it.name != name)) {
                self.charge(names.len(), spec.span)?;
                names.push(Exported { name, binding: Binding::Missing(name), span: spec.span });
            }
        }
        Ok(Rc::new(Exports { names, ..Exports::default() }))
    }
}
