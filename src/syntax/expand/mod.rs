//! The hygienic expander: from data to core terms, linked with the libraries that they use.

mod binding;
mod body;
mod budget;
mod build;
mod control;
mod expression;
mod import;
mod include;
mod keyword;
mod library;
mod link;
mod macros;
mod object;
mod open;
mod quote;
mod record;
mod reentry;
mod scope;

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::budget::Budget;
pub use self::keyword::Keyword;
use self::library::Libraries;
use self::link::Linker;
pub use self::link::builtin_names;
use self::macros::Macro;
use self::object::{Labels, Syntax};
use self::open::Unknowns;
use self::reentry::Reentry;
use self::scope::{Binding, Env, Ident, MacroId, Scopes, TopId};
use super::datum::Datum;
use super::dependency::Dependencies;
use super::error::Problem;
use super::files::Files;
use super::program::{Name, Note, Origin, VarId};
use super::source::{FileId, Span};
use super::term::{Core, Entry, Item, Shape, TermId};
use crate::ids::IdVec;

type Result<T> = std::result::Result<T, Problem>;

/// Expands the main file's `data`.
pub fn expand(data: &[Datum], files: &mut Files) -> Result<(Core, Entry, Vec<Note>)> {
    // Calls of built-ins are open-coded as they are met, so a `set!` of one means starting again.
    let mut assigned = BTreeSet::new();
    let before = files.clone();
    loop {
        let mut expander = Expander::new(files);
        let entry = expander.program(data, &assigned)?;
        if expander.assigned_builtins.is_empty() {
            return Ok((expander.core, entry, expander.unknowns.into_notes()));
        }
        assigned.append(&mut expander.assigned_builtins);
        *files = before.clone();
    }
}

struct Expander<'a> {
    files: &'a mut Files,
    core: Core,
    scopes: Scopes,
    labels: Labels,
    macros: IdVec<MacroId, Rc<Macro>>,
    budget: Budget,
    linker: Linker,
    libraries: Libraries,
    unknowns: Unknowns,
    /// Top-level variables that replace a built-in or an import, with what they replace.
    redefined: FxHashMap<VarId, Binding>,
    /// The variables that stand for built-ins that the user assigns.
    stand_ins: FxHashMap<Name, VarId>,
    /// Built-ins that the user assigns and that have no stand-in.
    assigned_builtins: BTreeSet<String>,
    reentry: Reentry,
}

impl<'a> Expander<'a> {
    fn new(files: &'a mut Files) -> Self {
        Self {
            files,
            core: Core::default(),
            scopes: Scopes::new(),
            labels: Labels::default(),
            macros: IdVec::default(),
            budget: Budget::default(),
            linker: Linker::default(),
            libraries: Libraries::default(),
            unknowns: Unknowns::default(),
            redefined: FxHashMap::default(),
            stand_ins: FxHashMap::default(),
            assigned_builtins: BTreeSet::new(),
            reentry: Reentry::default(),
        }
    }

    /// The built-in library around one body, which holds the user's libraries and then the program.
    fn program(&mut self, data: &[Datum], assigned: &BTreeSet<String>) -> Result<Entry> {
        let start = Span { file: FileId::MAIN, start: 0, end: 0 };
        let end = data.last().map_or(start, |datum| datum.span);
        let mut items = Vec::new();
        for name in assigned {
            let name = self.intern(name);
            let var = self.variable(name, start, Origin::Internal);
            self.core.vars[var].assigned = true;
            self.stand_ins.insert(name, var);
            items.push(Item { var: Some(var), init: self.builtin(name, start)?, uses: Vec::new() });
        }

        let forms = self.convert(data);
        self.scopes.env = Env::at_top(self.scopes.new_top());
        self.register_libraries(&forms)?;
        let main = self.scan(&forms)?;
        let is_library_alone = main.pending.is_empty() && !self.libraries.own.is_empty();
        let library_bodies = self.libraries.take_bodies();
        items.extend(self.items(library_bodies)?);
        let (main_items, mut result) = self.finish(main, end)?;
        items.extend(main_items);
        if is_library_alone {
            result = self.use_exports(end)?;
        }

        let mut items = self.inherit(items)?;
        self.allow_reentry_at_top(&mut items);
        self.allow_reentry_in_letrecs();
        let body = self.core.push(Shape::Body { items, result }, start);
        self.link_around(body)
    }

    /// Starts each redefined built-in or import with its old value, if it may be used too early.
    fn inherit(&mut self, mut items: Vec<Item>) -> Result<Vec<Item>> {
        if self.redefined.is_empty() {
            return Ok(items);
        }
        let dependencies = Dependencies::new(&items, &self.core);
        // Imports are defined among the items, so an old value is copied just before it is needed.
        let mut copies = Vec::new();
        for (index, item) in items.iter_mut().enumerate() {
            let Some(var) = item.var.filter(|_| dependencies.is_used_early(index)) else {
                continue;
            };
            let Some(&old) = self.redefined.get(&var) else { continue };
            let span = self.core.vars[var].span;
            let init = self.value_of(old, span)?;
            let copy = Item { var: Some(var), init, uses: self.scopes.take_uses() };
            copies.push((dependencies.first_use(index), copy));
            item.var = None;
            item.init = self.assignment(var, item.init, span);
            item.uses.push(var);
        }
        copies.extend(items.into_iter().enumerate().map(|(index, item)| (Some(index), item)));
        copies.sort_by_key(|&(position, _)| position);
        Ok(copies.into_iter().map(|(_, item)| item).collect())
    }

    /// What `ident` means here.
    fn resolve(&mut self, ident: Ident) -> Result<Binding> {
        self.resolve_in(ident, self.scopes.env)
    }

    fn resolve_in(&mut self, ident: Ident, env: Env) -> Result<Binding> {
        let binding = match self.scopes.lookup(ident, env) {
            Ok(binding) => binding,
            Err(top)
                if self.text(ident.name).starts_with('%') && !self.scopes.sees_internals(top) =>
            {
                Binding::Unbound(ident.name)
            }
            Err(top) => self.builtin_binding(ident.name, top != TopId::BUILTIN)?,
        };
        Ok(match binding {
            Binding::Builtin { name, by_user: true } => {
                self.stand_ins.get(&name).map_or(binding, |&var| Binding::Var(var, 0))
            }
            _ => binding,
        })
    }

    /// The user's data as syntax.
    fn convert(&mut self, data: &[Datum]) -> Vec<Syntax> {
        data.iter().map(|datum| self.labels.convert(datum, true, &mut self.core.names)).collect()
    }

    fn intern(&mut self, text: &str) -> Name {
        self.core.names.get_or_intern(text)
    }

    fn text(&self, name: Name) -> &str {
        self.core.names.resolve(&name)
    }

    /// The name of an identifier, whatever it is bound to.
    fn spelling(&self, syntax: &Syntax) -> Option<&str> {
        syntax.ident().map(|ident| self.text(ident.name))
    }

    fn expressions(&mut self, forms: &[Syntax]) -> Result<Vec<TermId>> {
        forms.iter().map(|form| self.expression(form)).collect()
    }
}
