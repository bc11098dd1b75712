//! Chez Scheme's `module` and `alias`: scopes among the definitions of one body.

use super::body::Scanned;
use super::meaning::{Binding, Ident};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::error::Problem;
use crate::index::Role;

impl Expander {
    /// The forms belong to the body around them, but only the exports are visible there.
    pub(super) fn module(&mut self, it: Special, out: &mut Scanned) -> Result<()> {
        let (name, rest) = match it.split()? {
            (name, rest) if name.ident().is_some() => (Some(name), rest),
            _ => (None, it.args),
        };
        let [specs, forms @ ..] = rest else { return Err(it.malformed()) };
        let (outside, specs) = (self.scopes.env.splice, it.list(specs)?);
        self.scopes.env.splice = Some(self.scopes.new_splice(true));
        let start = out.pending.len();
        let around = self.note_module(Some(it.span));
        self.nested(it.span, |this| this.scan_into(forms, out))?;
        self.note_module(around);
        // Its expressions run after all the body's definitions, but a script has no such end.
        if self.scopes.env.depth > 0 || self.scopes.top().has_imports {
            let expressions = out.pending.split_off(start.max(out.end_of_definitions()));
            out.postponed.extend(expressions);
        }
        let exports: Result<Vec<_>> = specs.iter().map(|spec| self.member(spec)).collect();
        self.scopes.env.splice = outside;
        match name {
            Some(name) => {
                let members = exports?.into_iter().map(|(it, binding)| (it.name, binding));
                let id = self.modules.push(members.collect());
                self.mention_binder(name, Binding::Module(id));
                self.rebind(self.identifier(name)?, Binding::Module(id))
            }
            None => exports?.into_iter().try_for_each(|(it, binding)| self.rebind(it, binding)),
        }
    }

    /// An export is a name, or a macro's name before those that its uses need.
    fn member(&mut self, spec: &Syntax) -> Result<(Ident, Binding)> {
        let ident = spec.head().map_or_else(|| self.identifier(spec), Ok)?;
        if self.is_indexing() {
            for name in spec.list().unwrap_or(std::slice::from_ref(spec)) {
                let binding = name.ident().map(|it| self.glance(it, self.scopes.env));
                binding.into_iter().for_each(|it| self.mention(name, it, Role::Listing));
            }
        }
        match self.peek(ident) {
            // An unknown macro may have defined it.
            Binding::Unbound(name) if self.unknowns.are_there() => {
                Ok((ident, Binding::Missing(name)))
            }
            Binding::Unbound(name) => {
                let message = format!("the module does not define `{}`", self.text(name));
                Err(Problem::new(spec.span, message))
            }
            binding => Ok((ident, binding)),
        }
    }

    pub(super) fn alias(&mut self, it: Special) -> Result<()> {
        let [new, old] = it.args else { return Err(it.malformed()) };
        let binding = self.peek(self.identifier(old)?);
        self.mention(old, binding, Role::Use);
        self.mention_binder(new, binding);
        self.rebind(self.identifier(new)?, binding)
    }

    pub(super) fn rebind(&mut self, ident: Ident, binding: Binding) -> Result<()> {
        self.supersede(ident)?;
        self.scopes.bind(ident, binding);
        Ok(())
    }
}
