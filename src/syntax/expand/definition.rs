//! `define` and `define-values`, and what a definition does to a name's earlier meaning.

use super::binding::split_formals;
use super::body::{Init, Scanned, Target};
use super::meaning::{Binding, Ident};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::index::Role;
use crate::scheme::Scheme;
use crate::term::{Formals, TermId};

impl Expander {
    /// Binds `name` as a definition does.
    pub(super) fn declare(&mut self, name: &Syntax) -> Result<Target> {
        let ident = self.identifier(name)?;
        self.charge(1, name.span)?;
        if let Some(Binding::Var(var, depth)) = self.scopes.bound_here(ident)
            && depth == self.scopes.env.depth
        {
            self.mention(name, Binding::Var(var, depth), Role::Binding);
            return Ok(Target::Redefine(var, name.span));
        }
        let old = self.supersede(ident)?;
        let var = self.bind_anew(ident, name);
        if let Some(old @ (Binding::Var(..) | Binding::Builtin { .. } | Binding::Doubtful(_))) = old
        {
            self.redefined.insert(var, old);
        }
        Ok(Target::Define(var))
    }

    /// Prepares for a definition of `ident`. If it is a top level's first, gives what it replaces.
    pub(super) fn supersede(&mut self, ident: Ident) -> Result<Option<Binding>> {
        let is_first = ident.is_plain() && self.scopes.bound_here(ident).is_none();
        if !self.scopes.is_at_top() || self.scopes.in_builtin() || !is_first {
            return Ok(None);
        }
        let old = match self.peek(ident) {
            old @ Binding::Unbound(_) => old,
            _ => self.resolve(ident)?,
        };
        // Earlier uses of syntax keep their meaning. Those of anything else are forward references,
        // as in a program that calls its own `assert` above the definition.
        let is_kept = match old {
            Binding::Keyword(keyword) => !keyword.may_be_free(),
            Binding::Macro(id) => !self.scopes.tops[self.macros[id].env.top].is_builtin,
            _ => false,
        };
        // But chibi-scheme compiles a library a form at a time, so any import is kept.
        let top = &self.scopes.tops[self.scopes.env.top];
        let is_imported =
            top.granted.contains(&ident.name) || top.imports.contains_key(&ident.name);
        let is_chibis =
            self.files.settings.scheme == Some(Scheme::Chibi) && self.scopes.env.top != self.main;
        if is_kept || (is_imported && is_chibis) {
            self.scopes.bind_past(ident, old);
        }
        Ok(Some(old))
    }

    pub(super) fn define(&mut self, it: Special, out: &mut Scanned) -> Result<()> {
        let (name, init) = self.name_and_value(it)?;
        let target = self.declare(name)?;
        self.note_definition(it, name);
        self.note_editable(it, target);
        self.keep_in_sequence(target, it);
        self.defer(target, init, out);
        Ok(())
    }

    pub(super) fn name_and_value<'f>(&mut self, it: Special<'f>) -> Result<(&'f Syntax, Init)> {
        let (mut name, rest) = it.split()?;
        let mut value = rest.to_vec();
        while let Some(([inner, params @ ..], tail)) = name.dotted() {
            let formals = name.with_list(params.to_vec(), tail.cloned());
            // Each λ-term of a curried definition needs a position of its own.
            let place = if inner.ident().is_some() { it.form } else { name };
            value.insert(0, formals);
            value = vec![self.prelude_form("lambda", &value, place)];
            name = inner;
        }
        if name.ident().is_none() {
            return Err(it.malformed_at(name));
        }
        let init = match &value[..] {
            [] => Init::Term(self.unspecified(it.span), None),
            [value] => Init::Expression(value.clone()),
            _ => return Err(it.malformed()),
        };
        Ok((name, init))
    }

    /// Notes that what the definition `it` binds has no value before it, if the user wrote it.
    pub(super) fn keep_in_sequence(&mut self, target: Target, it: Special) {
        if let (Target::Define(var), true) = (target, it.form.written) {
            self.core.sequenced.insert(var);
        }
    }

    pub(super) fn define_values(&mut self, it: Special, out: &mut Scanned) -> Result<()> {
        let [formals, expression] = it.args else { return Err(it.malformed()) };
        let (params, rest) = split_formals(formals);
        let mut chain = self.temporary(it.span);
        let init = Init::Values { formals: formals.clone(), expression: expression.clone() };
        self.defer(Target::Define(chain), init, out);
        for (position, name) in params.iter().chain(rest).enumerate() {
            if position > 0 {
                let (pair, next) = (self.var(chain, it.span), self.temporary(it.span));
                let init = Init::Term(self.prim("cdr", vec![pair], it.span), Some(chain));
                self.defer(Target::Define(next), init, out);
                chain = next;
            }
            let pair = self.var(chain, it.span);
            let init = Init::Term(self.prim("car", vec![pair], it.span), Some(chain));
            let target = self.declare(name)?;
            self.defer(target, init, out);
        }
        Ok(())
    }

    /// Each value gets a pair from a site of its own, so that an analysis keeps them apart.
    pub(super) fn chained_values(
        &mut self,
        formals: &Syntax,
        expression: &Syntax,
    ) -> Result<TermId> {
        let ((params, rest), span) = (split_formals(formals), formals.span);
        let init = self.expression(expression)?;
        let params = self.temporaries(params.len(), span);
        let rest = rest.map(|_| self.temporary(span));
        let end = self.unspecified(span);
        let chain = params.iter().chain(&rest).rfold(end, |chain, &var| {
            let value = self.var(var, span);
            self.prim("cons", vec![value, chain], span)
        });
        self.receive(Formals { params, rest }, init, chain, span)
    }
}
