//! Constructors for the terms and variables that derived forms are made of.

use super::Expander;
use crate::datum::{Datum, Form};
use crate::normalize::TEMPORARY;
use crate::program::{LambdaKind, Name, Op, Origin, VarId, Variable};
use crate::source::Span;
use crate::term::{Callee, Case, Formals, Item, Procedure, Shape, TermId};

impl Expander {
    /// A primitive that the expander itself relies on.
    pub(super) fn primitive(&self, name: &str) -> Op {
        let found = self.files.prelude.primitive(name);
        Op::Primitive(found.unwrap_or_else(|| panic!("`{name}` is a primitive")))
    }

    pub(super) fn variable(&mut self, name: Name, span: Span, origin: Origin) -> VarId {
        self.core.vars.push(Variable { name, span, origin, assigned: false })
    }

    pub(super) fn temporary(&mut self, span: Span) -> VarId {
        let name = self.intern(TEMPORARY);
        self.variable(name, span, Origin::Internal)
    }

    pub(super) fn temporaries(&mut self, count: usize, span: Span) -> Vec<VarId> {
        (0..count).map(|_| self.temporary(span)).collect()
    }

    /// A reference that dependency analysis need not see.
    pub(super) fn var(&mut self, var: VarId, span: Span) -> TermId {
        self.core.push(Shape::Var(var), span)
    }

    pub(super) fn vars(&mut self, vars: &[VarId], span: Span) -> Vec<TermId> {
        vars.iter().map(|&var| self.var(var, span)).collect()
    }

    pub(super) fn constant(&mut self, form: Form, span: Span) -> TermId {
        let constant = self.core.constants.push(Datum { form, span });
        self.core.push(Shape::Const(constant), span)
    }

    pub(super) fn constant_list(&mut self, items: Vec<Form>, span: Span) -> TermId {
        let items = items.into_iter().map(|form| Datum { form, span }).collect();
        self.constant(Form::List(items, None), span)
    }

    pub(super) fn unspecified(&mut self, span: Span) -> TermId {
        self.constant(Form::Unspecified, span)
    }

    pub(super) fn symbol(&mut self, name: Name, span: Span) -> TermId {
        self.constant(Form::Symbol(self.text(name).into()), span)
    }

    pub(super) fn operation(&mut self, op: Op, args: Vec<TermId>, span: Span) -> TermId {
        let callee = Callee::Op(op);
        self.core.push(Shape::Apply { callee, args, spread: false, written: None }, span)
    }

    pub(super) fn prim(&mut self, name: &str, args: Vec<TermId>, span: Span) -> TermId {
        self.operation(self.primitive(name), args, span)
    }

    pub(super) fn call(&mut self, f: TermId, args: Vec<TermId>, span: Span) -> TermId {
        let callee = Callee::Term(f);
        self.core.push(Shape::Apply { callee, args, spread: false, written: None }, span)
    }

    /// An `if` whose branches the user did not write.
    pub(super) fn branch(&mut self, [test, then, otherwise]: [TermId; 3], span: Span) -> TermId {
        self.core.push(Shape::If { test, then, otherwise, arms: [None; 2] }, span)
    }

    pub(super) fn let_one(&mut self, var: VarId, init: TermId, body: TermId, span: Span) -> TermId {
        self.core.push(Shape::Let { bindings: vec![(var, init)], body }, span)
    }

    pub(super) fn assignment(&mut self, var: VarId, value: TermId, span: Span) -> TermId {
        // What a macro's code does to a top-level variable is no part of the run.
        if !(self.is_expanding() && self.definitions.variables.contains_key(&var)) {
            self.core.vars[var].assigned = true;
        }
        self.name_procedure(value, var);
        self.core.push(Shape::Set { var, value }, span)
    }

    /// Evaluates `terms` in order, for the value of the last.
    pub(super) fn sequence(&mut self, mut terms: Vec<TermId>, span: Span) -> TermId {
        let result = terms.pop().unwrap_or_else(|| self.unspecified(span));
        let effect = |init| Item { var: None, init, uses: Vec::new() };
        self.with_items(terms.into_iter().map(effect).collect(), result, span)
    }

    pub(super) fn with_items(&mut self, items: Vec<Item>, result: TermId, span: Span) -> TermId {
        if items.is_empty() { result } else { self.core.push(Shape::Body { items, result }, span) }
    }

    /// A λ-term of this `kind`. In the built-in library, it is part of the enclosing definition.
    pub(super) fn procedure(&mut self, cases: Vec<Case>, kind: LambdaKind, span: Span) -> TermId {
        let name = self.linker.definition;
        let kind = if name.is_some() { LambdaKind::Builtin } else { kind };
        self.core.push(Shape::Lambda(Procedure { cases, name, kind }), span)
    }

    /// A λ-term that a derived form puts around `body`.
    pub(super) fn wrapper(&mut self, formals: Formals, body: TermId, span: Span) -> TermId {
        self.procedure(vec![Case { formals, body }], LambdaKind::Wrapper, span)
    }

    /// Calls `term` after `var`, if it is a λ-term with no name.
    pub(super) fn name_procedure(&mut self, term: TermId, var: VarId) {
        if let Shape::Lambda(procedure) = &mut self.core.terms[term].shape
            && procedure.kind != LambdaKind::Wrapper
        {
            procedure.name.get_or_insert(self.core.vars[var].name);
            self.note_procedure(var, self.core.terms[term].span);
        }
    }
}
