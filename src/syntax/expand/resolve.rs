//! The meaning of an identifier, where its scopes leave that to the built-in names.

use super::meaning::{Binding, Env, Ident, TopId};
use super::scope::Source;
use super::{Expander, Result};
use crate::program::Name;
use crate::standard;

impl Expander {
    /// What `ident` means here.
    pub(super) fn resolve(&mut self, ident: Ident) -> Result<Binding> {
        self.resolve_in(ident, self.scopes.env)
    }

    pub(super) fn resolve_in(&mut self, ident: Ident, env: Env) -> Result<Binding> {
        let binding = match self.scopes.lookup(ident, env) {
            Ok(binding) => binding,
            Err(top) => match self.free(ident.name, top) {
                Binding::Unbound(name) if self.takes_implicit_imports(top) => {
                    self.implicit(name)?
                }
                binding => binding,
            },
        };
        let binding = match binding {
            Binding::Dormant(top, name) => self.wake(top, name)?,
            Binding::Builtin { name, by_user: true } if !self.is_expanding() => {
                self.stand_ins.get(&name).map_or(binding, |&var| Binding::Var(var, 0))
            }
            _ => binding,
        };
        Ok(self.fluids.iter().rfind(|it| it.0.is_same(binding)).map_or(binding, |it| it.1))
    }

    /// As `resolve`, but it reads and expands nothing.
    pub(super) fn peek(&mut self, ident: Ident) -> Binding {
        self.peek_in(ident, self.scopes.env)
    }

    pub(super) fn peek_in(&mut self, ident: Ident, env: Env) -> Binding {
        let binding =
            self.scopes.lookup(ident, env).unwrap_or_else(|top| self.free(ident.name, top));
        self.if_awake(binding)
    }

    /// As `peek_in`, but it does not even count as a use of an import.
    pub(super) fn glance(&self, ident: Ident, env: Env) -> Binding {
        let binding = match self.scopes.trace(ident, env).0 {
            Source::Bound(binding) | Source::Imported(binding, _) => binding,
            Source::Free(top) => self.free(ident.name, top),
        };
        let Binding::Dormant(top, name) = binding else { return binding };
        match self.scopes.trace(Ident::plain(name), Env::at_top(top)).0 {
            Source::Bound(awake) => awake,
            _ => binding,
        }
    }

    /// What a dormant name has come to mean, if it has.
    pub(super) fn if_awake(&mut self, binding: Binding) -> Binding {
        match binding {
            dormant @ Binding::Dormant(top, name) => {
                self.scopes.lookup(Ident::plain(name), Env::at_top(top)).unwrap_or(dormant)
            }
            binding => binding,
        }
    }

    /// What `name` means in a top level that neither defines it nor imports it from a library.
    fn free(&self, name: Name, top: TopId) -> Binding {
        let (top, text) = (&self.scopes.tops[top], self.text(name));
        // Chicken and Gambit have names of this shape in every program.
        let is_open =
            top.is_open || (text.starts_with("##") && self.files.settings.scheme.is_some());
        let unknown = if is_open { Binding::Missing(name) } else { Binding::Unbound(name) };
        if text.starts_with('%') && !top.sees_internals {
            return unknown;
        }
        match self.builtin_binding(name, !top.is_builtin) {
            binding if top.granted.contains(&name) => binding,
            Binding::Unbound(_) => unknown,
            _ if top.excluded.contains(&name) => unknown,
            // With no standard library imported, the missing one is the language itself.
            Binding::Builtin { .. }
                if top.is_open
                    && !(top.granted.is_empty() && standard::library_of(text).is_some())
                    && !self.files.prelude.is_for_macros(text) =>
            {
                Binding::Doubtful(name)
            }
            binding => binding,
        }
    }
}
