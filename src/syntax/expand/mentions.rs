//! What a piece of syntax mentions, found without expanding it.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::body::{Init, Pending, Target};
use super::macros::Transformer;
use super::meaning::{Binding, Env, Ident};
use super::object::{Kind, Syntax};
use super::{Expander, Result};

impl Expander {
    /// The distinct identifiers in `form`, from left to right.
    pub(super) fn identifiers_in(&mut self, form: &Syntax) -> Result<Vec<Ident>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut work = vec![form];
        while let Some(part) = work.pop() {
            self.charge(1, form.span)?;
            match &part.kind {
                Kind::Ident(ident) if seen.insert(*ident) => found.push(*ident),
                Kind::List(parts) | Kind::Vector(parts) => {
                    work.extend(parts.items.iter().chain(&parts.tail).rev());
                }
                _ => {}
            }
        }
        Ok(found)
    }

    pub(super) fn meanings(&mut self, idents: &[Ident], env: Env) -> Vec<Binding> {
        idents.iter().map(|&ident| self.peek_in(ident, env)).collect()
    }

    /// What the names in a top-level form mean at the top level.
    pub(super) fn mentioned_by(&mut self, pending: &Pending) -> Result<Vec<Binding>> {
        let mut found = match &pending.init {
            Init::Expression(form) | Init::Values { expression: form, .. } => {
                let idents = self.identifiers_in(form)?;
                self.meanings(&idents, pending.env)
            }
            Init::Term(_, var) => var.iter().map(|&var| Binding::Var(var, 0)).collect(),
            Init::Primitive(_) => Vec::new(),
        };
        if let Target::Redefine(var, _) = pending.target {
            found.push(Binding::Var(var, 0));
        }
        Ok(found)
    }

    /// What the user's definition of a top-level variable or of a macro mentions.
    pub(super) fn mentioned_through(&mut self, binding: Binding) -> Result<Vec<Binding>> {
        let is_users = |env: Env| !self.scopes.tops[env.top].is_builtin;
        match binding {
            Binding::Var(var, 0) => match self.definitions.variables.get(&var) {
                Some(pending) if is_users(pending.env) => self.mentioned_by(&pending.clone()),
                _ => Ok(Vec::new()),
            },
            Binding::Macro(id) if is_users(self.macros[id].env) => {
                let definition = Rc::clone(&self.macros[id]);
                let idents = match &definition.transformer {
                    Transformer::Code(code) => self.identifiers_in(code)?,
                    Transformer::Rules(rules) => {
                        rules.rules.iter().flat_map(|rule| rule.inserted.iter().copied()).collect()
                    }
                };
                Ok(self.meanings(&idents, definition.env))
            }
            _ => Ok(Vec::new()),
        }
    }
}
