//! `import` and its sets: `only`, `except`, `prefix`, `rename`, and R6RS's `for` and `library`.
//!
//! The prelude's names are visible whatever is imported, so a standard library lends any of them.

use rustc_hash::FxHashMap;

use super::catalog::Found;
use super::keyword::Keyword;
use super::lacks::Absent;
use super::library::{LibraryName, shown};
use super::link::builtin_names;
use super::meaning::{Binding, Ident};
use super::naming::Named;
use super::object::Syntax;
use super::special::Special;
use super::unused::Imported;
use super::{Expander, Result};
use crate::error::Problem;
use crate::index::{Role, Route};
use crate::program::Name;
use crate::scheme::Scheme;
use crate::source::Span;

/// The names that an import set gives.
#[derive(Default)]
struct ImportSet {
    names: FxHashMap<Name, Export>,
    /// For the index, how a `rename` or a `prefix` has changed them.
    routes: FxHashMap<Name, Route>,
    /// Its library, unless that is missing or has no list of names.
    library: Option<String>,
    /// The names that it takes away from its library.
    excluded: Vec<Name>,
    /// Its library was not found, so it may give any other name too.
    is_open: bool,
    absent: Option<Absent>,
    /// Its library has a keyword of any name.
    is_auxiliary: bool,
    /// The identifier that names its module, or starts its library's name.
    source: Option<Ident>,
    is_module: bool,
}

#[derive(Clone, Copy)]
enum Export {
    Bound(Binding),
    /// A name of the prelude that the library does not really export.
    Lent(Name),
}

impl Expander {
    pub(super) fn import(&mut self, it: Special) -> Result<()> {
        self.scopes.top().has_imports |= self.scopes.is_at_top();
        self.note_data(it.form);
        for written in it.args {
            let set = self.attempt(written, |this| this.import_set(written, false))?;
            let set = set.unwrap_or(ImportSet { is_open: true, ..ImportSet::default() });
            let mut names: Vec<_> = set.names.into_iter().collect();
            names.sort_unstable_by_key(|&(name, _)| name);
            if let Some(library) = set.library.filter(|_| !self.scopes.in_builtin() && !set.is_open)
            {
                self.watch_import(written, library, &names);
            }
            if set.is_module || !self.scopes.is_at_top() {
                // Chez Scheme and others let a body import for itself, and a macro for its template.
                let mark = set.source.and_then(|it| it.mark);
                for (name, export) in names {
                    let Export::Bound(binding) = export else { continue };
                    self.rebind(Ident { name, mark }, binding)?;
                    if mark.is_some() && !set.is_module {
                        self.rebind(Ident::plain(name), binding)?;
                    }
                }
            } else {
                self.scopes.top().routes.extend(set.routes);
                names.into_iter().for_each(|(name, export)| self.import_name(name, export));
            }
            self.scopes.top().excluded.extend(set.excluded);
            self.scopes.top().is_open |= set.is_open;
            self.scopes.top().absent.extend(set.absent.filter(|_| set.is_open));
        }
        Ok(())
    }

    /// Keeps what is needed to tell later whether the import set, or a name in it, is unused.
    fn watch_import(&mut self, set: &Syntax, library: String, names: &[(Name, Export)]) {
        let real = names.iter().filter(|it| matches!(it.1, Export::Bound(_))).map(|it| it.0);
        let (top, names) = (self.scopes.env.top, Vec::from_iter(real));
        if names.is_empty()
            || !set.written
            || ["(scheme base)", "(rnrs)", "(rnrs base)"].contains(&&library[..])
        {
            return;
        }
        self.libraries.imported.push(Imported { top, span: set.span, shown: library, names });
        if let Some(("only", [_, only @ ..])) = self.tagged(set) {
            for (name, span) in only.iter().filter_map(|it| Some((it.ident()?.name, it.span))) {
                let shown = self.text(name).to_owned();
                self.libraries.imported.push(Imported { top, span, shown, names: vec![name] });
            }
        }
    }

    /// Imports all of the library `name` into the top level, as if the form `at` had asked for it.
    pub(super) fn import_all(&mut self, name: LibraryName, at: Span) -> Result<()> {
        if let Found::Library(library) = self.find_named(name, at, true)? {
            library
                .names
                .iter()
                .for_each(|it| self.import_name(it.name, Export::Bound(it.binding)));
        }
        Ok(())
    }

    fn import_name(&mut self, name: Name, export: Export) {
        let by_user = !self.scopes.in_builtin();
        let binding = match export {
            Export::Lent(original) if original == name => return,
            Export::Lent(original) => self.builtin_binding(original, by_user),
            Export::Bound(Binding::Builtin { name, .. }) => Binding::Builtin { name, by_user },
            Export::Bound(binding) => binding,
        };
        let is_hidden = self.text(name).starts_with('%');
        match binding {
            Binding::Missing(original) if self.is_for_macros(original) => {
                let binding = self.builtin_binding(original, by_user);
                self.scopes.top().imports.insert(name, binding);
            }
            // The prelude's own meaning gives way to that of any other import.
            _ if !is_hidden && binding == self.builtin_binding(name, by_user) => {
                self.scopes.top().granted.insert(name);
            }
            _ => _ = self.scopes.top().imports.insert(name, binding),
        }
    }

    /// Whether macros are written with `name`, which then means the same from any library.
    pub(super) fn is_for_macros(&self, name: Name) -> bool {
        let text = self.text(name);
        Keyword::named(text).is_some_and(Keyword::is_for_macros)
            || matches!(text, "..." | "_" | "define-syntax" | "syntax-rules")
            || self.files.prelude.is_for_macros(text)
    }

    /// A standard library lends names only if the set is `modified`.
    fn import_set(&mut self, set: &Syntax, modified: bool) -> Result<ImportSet> {
        if let Some(module) = self.module_set(set)? {
            return Ok(module);
        }
        let is_chez = self.files.settings.scheme == Some(Scheme::Chez);
        let (modifier, inner, args) = match self.tagged(set) {
            Some((
                modifier @ ("only" | "except" | "prefix" | "rename" | "for" | "library"),
                [inner, args @ ..],
            )) if inner.list().is_some() || is_chez => (modifier.to_owned(), inner, args),
            _ => return self.whole_library(set, modified),
        };
        match &modifier[..] {
            "library" => return self.whole_library(inner, modified),
            // Every import is there for macros as well as for the run.
            "for" => return self.nested(set.span, |this| this.import_set(inner, modified)),
            _ => {}
        }
        let mut from = self.nested(set.span, |this| this.import_set(inner, true))?;
        self.charge(from.names.len(), set.span)?;
        match (&modifier[..], args) {
            ("only", names) => {
                let kept = names.iter().map(|name| self.export_of(&from, name));
                from.names = kept.collect::<Result<_>>()?;
                from.routes.retain(|name, _| from.names.contains_key(name));
                from.is_open = false;
            }
            ("except", names) => {
                for written in names {
                    let name = self.identifier(written)?.name;
                    self.mention_export(&from, written);
                    let is_builtin = match from.names.remove(&name) {
                        Some(Export::Bound(it)) => it.is_same(self.builtin_binding(name, true)),
                        Some(Export::Lent(original)) => original == name,
                        None => false,
                    };
                    from.routes.remove(&name);
                    from.excluded.extend(is_builtin.then_some(name));
                }
            }
            ("prefix", [prefix]) => {
                let prefix = self.text(self.identifier(prefix)?.name).to_owned();
                from.absent.iter_mut().for_each(|it| it.prefix.insert_str(0, &prefix));
                let routes = std::mem::take(&mut from.routes);
                let mut names: Vec<_> = from.names.drain().collect();
                names.sort_unstable_by_key(|&(name, _)| name);
                for (name, export) in names {
                    let prefixed = format!("{prefix}{}", self.text(name));
                    self.charge(prefixed.len() / size_of::<Syntax>(), set.span)?;
                    let prefixed = self.intern(&prefixed);
                    from.names.insert(prefixed, export);
                    if self.is_indexing() {
                        let route = routes.get(&name).copied().unwrap_or_default();
                        let prefix = route.prefix + prefix.len() as u32;
                        from.routes.insert(prefixed, Route { prefix, ..route });
                    }
                }
            }
            ("rename", pairs) => self.rename(&mut from, pairs)?,
            _ => return Err(Problem::new(set.span, "expected (prefix import-set name)")),
        }
        Ok(from)
    }

    fn rename(&mut self, set: &mut ImportSet, pairs: &[Syntax]) -> Result<()> {
        let mut renamed = Vec::new();
        for pair in pairs {
            let Some([old, new]) = pair.list() else {
                return Err(Problem::new(pair.span, "expected (old-name new-name)"));
            };
            if !set.is_open && !set.names.contains_key(&self.identifier(old)?.name) {
                self.tolerate(
                    "this name is not among those imported here, so nothing is renamed",
                    old.span,
                )?;
                continue;
            }
            renamed.push((self.export_of(set, old)?, self.identifier(new)?.name, new));
        }
        for ((old, _), ..) in &renamed {
            set.names.remove(old);
            set.routes.remove(old);
        }
        for ((_, export), name, new) in renamed {
            set.names.insert(name, export);
            if let (true, Export::Bound(binding)) = (self.is_indexing(), export) {
                let route = Route { alias: Some(new.span), prefix: 0 };
                set.routes.insert(name, route);
                self.mention_as(new, Named::Binding(binding), Role::Binding, route);
            }
        }
        Ok(())
    }

    /// Tells the index that `written` is one of the names of `set`, if it is.
    fn mention_export(&mut self, set: &ImportSet, written: &Syntax) {
        let Some(Ident { name, .. }) = written.ident().filter(|_| self.is_indexing()) else {
            return;
        };
        let binding = match set.names.get(&name) {
            Some(&Export::Bound(binding)) => binding,
            Some(&Export::Lent(original)) => self.builtin_binding(original, true),
            None => Binding::Missing(name),
        };
        let route = set.routes.get(&name).copied().unwrap_or_default();
        self.mention_as(written, Named::Binding(binding), Role::Listing, route);
    }

    fn export_of(&mut self, set: &ImportSet, syntax: &Syntax) -> Result<(Name, Export)> {
        let name = self.identifier(syntax)?.name;
        self.mention_export(set, syntax);
        let binding = match set.names.get(&name) {
            Some(&Export::Bound(binding)) => binding,
            Some(&Export::Lent(original)) => self.builtin_binding(original, true),
            None if set.is_auxiliary => self.auxiliary_keyword(name),
            None if set.is_open => {
                self.unknowns.lacks.named.extend(set.absent.clone().map(|it| (name, it)));
                Binding::Missing(name)
            }
            None => {
                let message = format!("`{}` is not among the names imported here", self.text(name));
                self.report(Problem::new(syntax.span, message), syntax.span);
                Binding::Missing(name)
            }
        };
        Ok((name, Export::Bound(binding)))
    }

    /// What a module exports, if `set` is the name of one.
    fn module_set(&mut self, set: &Syntax) -> Result<Option<ImportSet>> {
        let Some(ident) = set.ident() else { return Ok(None) };
        let Binding::Module(id) = self.resolve(ident)? else {
            // Chez Scheme has its own language as a module too.
            let is_own = self.files.settings.scheme == Some(Scheme::Chez)
                && self.text(ident.name) == "scheme";
            let library = set.with_list(vec![set.clone()], None);
            return is_own.then(|| self.whole_library(&library, false)).transpose();
        };
        self.mention(set, Binding::Module(id), Role::Listing);
        let names = self.modules[id].iter().map(|&(name, it)| (name, Export::Bound(it))).collect();
        Ok(Some(ImportSet { names, source: Some(ident), is_module: true, ..ImportSet::default() }))
    }

    fn whole_library(&mut self, name: &Syntax, modified: bool) -> Result<ImportSet> {
        let mut set = ImportSet { source: name.head(), ..ImportSet::default() };
        self.mention_library(name, Role::Listing);
        let found = self.find_library(name)?;
        if matches!(found, Found::Library(_) | Found::Standard(_)) && !self.scopes.in_builtin() {
            set.library = Some(shown(&self.library_name(name)?));
        }
        match found {
            Found::Library(library) => {
                set.names
                    .extend(library.names.iter().map(|it| (it.name, Export::Bound(it.binding))));
                self.scopes.top().lacks.extend(&library.lacks);
                set.routes.clone_from(&library.routes);
                set.is_open = library.is_partial;
            }
            Found::Standard(names) => {
                if modified {
                    self.lend(&mut set, false);
                }
                for name in names {
                    let name = self.intern(name);
                    set.names.insert(name, Export::Bound(self.builtin_binding(name, true)));
                }
                for wider in self.wider_standard_names(name.span)?.iter().flat_map(|it| &it.names) {
                    set.names.entry(wider.name).and_modify(|it| *it = Export::Bound(wider.binding));
                }
            }
            Found::Internal => {
                self.scopes.top().sees_internals = true;
                if modified {
                    self.lend(&mut set, true);
                }
            }
            Found::Auxiliary => set.is_auxiliary = true,
            Found::Missing => {
                set.is_open = true;
                set.absent =
                    Some(Absent { library: self.library_name(name)?, prefix: String::new() });
            }
        }
        self.charge(set.names.len(), name.span)?;
        Ok(set)
    }

    fn lend(&mut self, set: &mut ImportSet, hidden_too: bool) {
        for name in builtin_names(self.files.prelude) {
            if hidden_too || !name.starts_with('%') {
                let name = self.intern(&name);
                set.names.insert(name, Export::Lent(name));
            }
        }
    }
}
