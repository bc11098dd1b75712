//! What skimming tells the index of names.

use super::binders::parts;
use super::branches::{Branch, Gives, identifiers};
use super::skim::{Meaning, Skim};
use crate::expand::naming::{Named, Noted};
use crate::expand::object::Syntax;
use crate::index::{Kind, Role, Route, Sight};

impl Skim<'_> {
    /// Notes the identifier `form`, which `is_read` as code or else is passed over.
    pub fn mention(&mut self, form: &Syntax, role: Role, is_read: bool) {
        let expander = self.expander;
        let Some(ident) = form.ident().filter(|_| expander.is_indexing() && form.written) else {
            return;
        };
        if expander.is_auxiliary(ident.name) {
            return self.found.data.push(form.span);
        }
        let is_sure = is_read && !self.is_defined_elsewhere(ident.name);
        let (named, route, is_sure) = match self.local(ident).map(|it| &self.locals[it]) {
            Some(local) => {
                let (kind, is_sure) = match local.meaning {
                    Meaning::Pattern => (Kind::PatternVariable, true),
                    Meaning::Value(Some(_)) => (Kind::Procedure, is_sure),
                    Meaning::Value(None) => (Kind::Variable, is_sure),
                    _ => (Kind::Macro, false),
                };
                (Named::Placed(local.span, kind), Route::default(), is_sure)
            }
            None => {
                let is_sure = is_sure
                    && !self.context.is_open
                    && self.is_imported_here(ident.name) != Gives::Yes;
                let binding = expander.glance(ident, self.env);
                (Named::Binding(binding), expander.route(ident, self.env), is_sure)
            }
        };
        let sight = if is_sure { Sight::Seen } else { Sight::Guessed };
        let (span, name) = (form.span, ident.name);
        self.found.mentions.push(Noted { span, name, named, role, route, sight });
    }

    /// Notes the identifier `name`, which has just been bound.
    pub fn mention_binder(&mut self, name: &Syntax) {
        if let Some(ident) = name.ident().filter(|_| self.expander.is_indexing()) {
            self.mention(name, Role::Binding, true);
            self.found.locals.push((name.span, ident.name, self.context.form));
        }
    }

    /// Notes each identifier in `form`, as one that means what it does here.
    pub fn mention_all(&mut self, form: &Syntax) {
        if self.expander.is_indexing() {
            identifiers(form).for_each(|it| self.mention(it, Role::Use, true));
        }
    }

    /// Notes what is quoted. In a transformer that can become code.
    pub fn mention_data(&mut self, forms: &[Syntax]) {
        if self.expander.is_indexing() && self.context.place != super::Place::Transformer {
            let names = forms.iter().flat_map(identifiers).filter(|it| !self.is_pattern(it));
            let spans = Vec::from_iter(names.map(|it| it.span));
            self.found.data.extend(spans);
        }
    }

    /// Notes the libraries that a `branch` imports.
    pub fn mention_branch(&mut self, branch: &Branch) {
        let expander = self.expander;
        if !expander.is_indexing() {
            return;
        }
        self.found.data.extend(branch.requirement().map(|it| it.span));
        for form in branch.forms() {
            let Some(("import", sets)) = expander.tagged(form) else { continue };
            for mut set in sets {
                while let [_, inner, ..] = parts(set)
                    && inner.head().is_some()
                {
                    set = inner;
                }
                self.found.libraries.extend(expander.library_name(set).map(|it| (set.span, it)));
            }
        }
    }
}
