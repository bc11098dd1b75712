//! Uses of a variable: its value, and `set!`.

use super::keyword::Keyword;
use super::meaning::{Binding, TopId};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::error::Problem;
use crate::index::Role;
use crate::program::Origin;
use crate::reader::Foreign;
use crate::source::Span;
use crate::term::TermId;

impl Expander {
    pub(super) fn reference(&mut self, form: &Syntax) -> Result<TermId> {
        let ident = self.identifier(form)?;
        match self.resolve(ident)? {
            Binding::Keyword(Keyword::Load) => Ok(self.unknown_load(form.span)),
            Binding::Pattern { .. } => {
                let message = format!(
                    "the pattern variable `{}` belongs in a template",
                    self.text(ident.name)
                );
                Err(Problem::new(form.span, message))
            }
            Binding::Keyword(_) | Binding::Macro(_) | Binding::Module(_) => {
                let message = format!("`{}` is syntax, and has no value", self.text(ident.name));
                Err(Problem::new(form.span, message))
            }
            Binding::Unbound(name) | Binding::Missing(name)
                if self.files.settings.scheme.is_some_and(|it| it.has_keyword(self.text(name))) =>
            {
                self.foreign_value(&Foreign::Unknown, form.span)
            }
            binding => {
                self.watch(form, binding);
                self.mention(form, binding, Role::Use);
                self.value_of(binding, form.span)
            }
        }
    }

    /// The value of a variable. Syntax has none, and gives an unspecified one.
    pub(super) fn value_of(&mut self, binding: Binding, span: Span) -> Result<TermId> {
        match binding {
            Binding::Var(var, depth) if self.is_out_of_phase(depth) => {
                Ok(self.unbound(self.core.vars[var].name, span))
            }
            Binding::Var(var, depth) if self.is_premature(var, depth) => {
                let name = self.symbol(self.core.vars[var].name, span);
                Ok(self.prim("%unready", vec![name], span))
            }
            Binding::Var(var, depth) => {
                self.refer(var, depth);
                self.note_power(var, span);
                Ok(self.var(var, span))
            }
            Binding::Builtin { name, by_user } => {
                if by_user {
                    self.note_builtin(name, span);
                }
                self.builtin(name, span)
            }
            Binding::Unbound(name) | Binding::Missing(name) => Ok(self.unbound(name, span)),
            Binding::Doubtful(name) => self.doubtful(name, span),
            _ => Ok(self.unspecified(span)),
        }
    }

    pub(super) fn set(&mut self, it: Special) -> Result<TermId> {
        let [target, value] = it.args else { return Err(it.malformed()) };
        let ident = target.ident().ok_or_else(|| it.malformed_at(target))?;
        let value = self.expression(value)?;
        let binding = match self.resolve(ident)? {
            Binding::Builtin { name, by_user: false } => self.wake(TopId::PRELUDE, name)?,
            binding => binding,
        };
        self.watch_assignment(target, binding);
        self.mention(target, binding, Role::Assignment);
        match binding {
            Binding::Var(_, depth) if self.is_out_of_phase(depth) => {
                Ok(self.unbound(ident.name, target.span))
            }
            Binding::Builtin { name, .. } if self.is_expanding() => {
                Ok(self.unbound(name, target.span))
            }
            Binding::Var(var, depth) => {
                self.refer(var, depth);
                // Clients overlook what built-in code does to its own variables.
                if target.written
                    && !self.is_expanding()
                    && self.core.vars[var].origin == Origin::Library
                {
                    self.core.vars[var].origin = Origin::Internal;
                }
                Ok(self.assignment(var, value, it.span))
            }
            Binding::Builtin { name, .. } => {
                self.assigned_builtins.insert(self.text(name).to_owned());
                Ok(value)
            }
            Binding::Unbound(name) | Binding::Missing(name) | Binding::Doubtful(name) => {
                Ok(self.set_unbound(name, value, target.span))
            }
            _ => {
                let message =
                    format!("`{}` is syntax, and cannot be assigned", self.text(ident.name));
                Err(Problem::new(target.span, message))
            }
        }
    }
}
