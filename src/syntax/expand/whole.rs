//! A whole program: its libraries and then its main body, inside what it links.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::library::{Exports, Instance};
use super::meaning::Env;
use super::{Expander, Result};
use crate::datum::Datum;
use crate::dependency::Dependencies;
use crate::program::Origin;
use crate::scheme::Scheme;
use crate::source::Span;
use crate::term::{Entry, Item, Shape};

/// The user's top-level forms after the second pass.
pub struct Whole {
    /// The variables that stand for built-ins.
    stand_ins: Vec<Item>,
    libraries: Vec<Expanded>,
    main: Vec<Item>,
    last: Item,
    /// The main file's last form.
    end: Span,
    is_library_alone: bool,
}

impl Whole {
    pub fn items(&mut self) -> impl Iterator<Item = &mut Item> {
        let libraries = self.libraries.iter_mut().flat_map(|it| &mut it.items);
        libraries.chain(&mut self.main)
    }
}

/// A library after the second pass.
#[derive(Clone)]
struct Expanded {
    items: Vec<Item>,
    exports: Rc<Exports>,
    /// Its name.
    span: Span,
}

impl Expander {
    pub(super) fn parts_of_program(
        &mut self,
        data: &[Datum],
        assigned: &BTreeSet<String>,
    ) -> Result<Whole> {
        let start = Span::START;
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
        self.register_signatures(start)?;
        // A script for Chez Scheme has its names without asking.
        let declares =
            |form| matches!(self.tagged(form), Some(("import" | "library" | "define-library", _)));
        if self.files.settings.scheme == Some(Scheme::Chez) && !forms.iter().any(declares) {
            self.import_all(vec![Scheme::Chez.infix().into()], start)?;
        }
        let main = self.scan(&forms)?;
        self.unknowns.foreign = self.foreign_module(&forms, &main.pending);
        self.scopes.top().is_open |= self.unknowns.foreign.is_some();
        let is_library_alone = main.pending.is_empty() && self.libraries.has_own;

        let mut libraries = Vec::new();
        self.expand_libraries(&mut libraries)?;
        let (main, last) = self.finish(main, end)?;
        self.expand_libraries(&mut libraries)?;
        Ok(Whole { stand_ins: items, libraries, main, last, end, is_library_alone })
    }

    /// Makes every choice that depends on all the forms. It can be done again once one has changed.
    pub(super) fn put_together(&mut self, whole: &Whole) -> Result<Entry> {
        let &Whole { ref libraries, end, is_library_alone, .. } = whole;
        let (mut items, mut last) = (whole.stand_ins.clone(), whole.last.clone());
        self.settle_environments(self.unknowns.are_there() || is_library_alone);
        let all: Vec<Rc<Exports>> = libraries.iter().map(|it| Rc::clone(&it.exports)).collect();
        self.add_libraries(libraries.clone(), is_library_alone, &mut items)?;
        items.extend_from_slice(&whole.main);
        if is_library_alone {
            last.init = self.hand_over(&all, end)?;
        }

        let mut items = self.inherit(items)?;
        let result = last.init;
        items.push(last);
        self.allow_reentry_at_top(&mut items);
        items.pop();
        self.allow_reentry_in_letrecs();
        let body = self.core.push(Shape::Body { items, result }, Span::START);
        self.link_around(body)
    }

    /// The second pass over the libraries that have had their first.
    fn expand_libraries(&mut self, done: &mut Vec<Expanded>) -> Result<()> {
        for Instance { body, exports, span } in std::mem::take(&mut self.libraries.instances) {
            let items = self.items(body)?;
            // A procedure's body may have imported more.
            self.nested(span, |this| this.expand_libraries(done))?;
            done.push(Expanded { items, exports, span });
        }
        Ok(())
    }

    /// Whether unknown code that is not the main file's user can import a library with these exports.
    fn can_be_imported(&self, exports: &Rc<Exports>) -> bool {
        // A missing library cannot import one that needs it.
        self.environments.reach(exports) || exports.lacks.len() < self.libraries.missing.len()
    }

    /// Adds the libraries' items. Unknown code that can import one gets it before anything else runs.
    fn add_libraries(
        &mut self,
        libraries: Vec<Expanded>,
        are_alone: bool,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let mut ready: Vec<(Rc<Exports>, Span)> = Vec::new();
        for Expanded { items: body, exports, span } in libraries {
            let is_inert = |item: &Item| {
                matches!(self.core.terms[item.init].shape, Shape::Lambda(_) | Shape::Const(_))
            };
            if !body.iter().all(is_inert) {
                items.extend(self.unknown_import(std::mem::take(&mut ready))?);
            }
            items.extend(body);
            if self.can_be_imported(&exports) {
                ready.push((exports, span));
            }
        }
        if !are_alone {
            items.extend(self.unknown_import(ready)?);
        }
        Ok(())
    }

    /// What unknown code does with libraries that it imports. A run skips it.
    fn unknown_import(&mut self, libraries: Vec<(Rc<Exports>, Span)>) -> Result<Option<Item>> {
        let Some(&(_, span)) = libraries.last() else { return Ok(None) };
        self.scopes.take_uses();
        let call = self.hand_over(&Vec::from_iter(libraries.into_iter().map(|it| it.0)), span)?;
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
