//! A whole program: its libraries and then its main body, inside what it links.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::bearing::without_bearing;
use super::library::{Exports, Instance};
use super::meaning::{Binding, Env};
use super::{Expander, Result};
use crate::datum::Datum;
use crate::dependency::Dependencies;
use crate::prelude::NOWHERE;
use crate::program::{NoteKind, Origin, VarId};
use crate::source::{FileId, Span};
use crate::term::{Entry, Item, Shape};

/// While the imported libraries have no more terms than this, unknown code calls all their exports.
const FEW_TERMS: usize = 3_000;

/// A library after the second pass.
struct Expanded {
    items: Vec<Item>,
    exports: Rc<Exports>,
    /// Its name.
    span: Span,
    terms: usize,
}

impl Expander<'_> {
    pub(super) fn program(&mut self, data: &[Datum], assigned: &BTreeSet<String>) -> Result<Entry> {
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
        self.scopes.env = Env::at_top(self.main);
        self.register_libraries(&forms)?;
        let main = self.scan(&forms)?;
        self.unknowns.foreign = self.foreign_module(&forms, &main.pending);
        self.scopes.top().is_open |= self.unknowns.foreign.is_some();
        let is_library_alone = main.pending.is_empty() && self.libraries.has_own;

        let mut libraries = Vec::new();
        self.expand_libraries(&mut libraries)?;
        let (main_items, mut last) = self.finish(main, end)?;
        self.expand_libraries(&mut libraries)?;
        let all: Vec<Rc<Exports>> = libraries.iter().map(|it| Rc::clone(&it.exports)).collect();
        let spared = self.spare(&libraries, main_items.iter().chain([&last]), is_library_alone)?;
        self.add_libraries(libraries, is_library_alone, &spared, &mut items)?;
        items.extend(main_items);
        if is_library_alone {
            last.init = self.hand_over(&all, &spared, end)?;
        }

        let mut items = self.inherit(items)?;
        let result = last.init;
        items.push(last);
        self.allow_reentry_at_top(&mut items);
        items.pop();
        self.allow_reentry_in_letrecs();
        let body = self.core.push(Shape::Body { items, result }, start);
        self.link_around(body)
    }

    /// The second pass over the libraries that have had their first.
    fn expand_libraries(&mut self, done: &mut Vec<Expanded>) -> Result<()> {
        for Instance { body, exports, span } in std::mem::take(&mut self.libraries.instances) {
            let before = self.core.terms.len();
            let items = self.items(body)?;
            let terms = self.core.terms.len() - before;
            // A procedure's body may have imported more.
            self.nested(span, |this| this.expand_libraries(done))?;
            done.push(Expanded { items, exports, span, terms });
        }
        Ok(())
    }

    /// Whether unknown code that is not the main file's user can import a library with these exports.
    fn can_be_imported(&self, exports: &Exports) -> bool {
        // A missing library cannot import one that needs it.
        self.unknowns.has_eval || exports.lacks.len() < self.libraries.missing.len()
    }

    /// The exports that unknown code is not made to call, with a note on each library that has any.
    fn spare<'i>(
        &mut self,
        libraries: &'i [Expanded],
        main: impl Iterator<Item = &'i Item>,
        are_alone: bool,
    ) -> Result<FxHashSet<VarId>> {
        let (own, others): (Vec<_>, Vec<_>) =
            libraries.iter().partition(|it| it.span.file == FileId::MAIN);
        let open: Vec<_> =
            others.iter().filter(|it| are_alone || self.can_be_imported(&it.exports)).collect();
        if open.iter().map(|it| it.terms).sum::<usize>() <= FEW_TERMS {
            return Ok(FxHashSet::default());
        }
        let exported: Vec<_> = own.iter().map(|it| Rc::clone(&it.exports)).collect();
        let uses = self.readable(&exported)?.0.into_iter().map(|it| it.0).collect();
        let passed_on = Item { var: None, init: self.unspecified(NOWHERE), uses };
        let mut own_items: Vec<&Item> = own.iter().flat_map(|it| &it.items).chain(main).collect();
        own_items.push(&passed_on);
        let other_items: Vec<_> = others.iter().flat_map(|it| &it.items).collect();
        let mut spared = without_bearing(&own_items, &other_items, &self.core);
        // The main file's libraries may pass on what they import.
        for var in &passed_on.uses {
            spared.remove(var);
        }
        for library in open {
            let is_spared =
                |binding| matches!(binding, Binding::Var(var, _) if spared.contains(&var));
            if library.exports.names.iter().any(|it| is_spared(it.binding)) {
                let message = "this library's flows leave out calls from unknown code that cannot affect the main file";
                self.unknowns.note(NoteKind::Partial, message, library.span);
                let spans = library.items.iter().map(|item| self.core.terms[item.init].span);
                self.unknowns.unexplored.extend(spans);
            }
        }
        Ok(spared)
    }

    /// Adds the libraries' items. Unknown code that can import one gets it before anything else runs.
    fn add_libraries(
        &mut self,
        libraries: Vec<Expanded>,
        are_alone: bool,
        spared: &FxHashSet<VarId>,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let mut ready: Vec<(Rc<Exports>, Span)> = Vec::new();
        for Expanded { items: body, exports, span, .. } in libraries {
            let is_inert = |item: &Item| {
                matches!(self.core.terms[item.init].shape, Shape::Lambda(_) | Shape::Const(_))
            };
            if !body.iter().all(is_inert) {
                items.extend(self.unknown_import(std::mem::take(&mut ready), spared)?);
            }
            items.extend(body);
            if self.can_be_imported(&exports) {
                ready.push((exports, span));
            }
        }
        if !are_alone {
            items.extend(self.unknown_import(ready, spared)?);
        }
        Ok(())
    }

    /// What unknown code does with libraries that it imports. A run skips it.
    fn unknown_import(
        &mut self,
        libraries: Vec<(Rc<Exports>, Span)>,
        spared: &FxHashSet<VarId>,
    ) -> Result<Option<Item>> {
        let Some(&(_, span)) = libraries.last() else { return Ok(None) };
        self.scopes.take_uses();
        let call =
            self.hand_over(&Vec::from_iter(libraries.into_iter().map(|it| it.0)), spared, span)?;
        let (test, nothing) = (self.prim("%analysed?", Vec::new(), span), self.unspecified(span));
        let init = self.branch([test, call, nothing], span);
        Ok(Some(Item { var: None, init, uses: self.scopes.take_uses() }))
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
}
