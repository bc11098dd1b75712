//! `define-record-type`: procedures over the record operations.

use rustc_hash::FxHashMap;

use super::body::{Init, Pending, Scanned, Target};
use super::meaning::{Binding, Env, Ident, TopId};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::datum::Form;
use crate::error::Problem;
use crate::index::Kind;
use crate::prelude::NOWHERE;
use crate::program::{LambdaKind, Name, Op, Origin, RecordId, RecordType, VarId};
use crate::source::Span;
use crate::term::{Callee, Case, Formals, Procedure, Shape, TermId};

#[derive(Clone, Copy)]
struct Layout {
    id: RecordId,
    /// The number of fields that the user declared.
    count: u32,
    /// A definition that can run twice makes a new type each time. This variable then holds a
    /// fresh object, which each record keeps in one more field.
    token: Option<VarId>,
}

impl Expander {
    /// Every evaluation of every definition with this uid makes the same type. They also share one
    /// global variable, which starts as the empty list.
    pub(super) fn define_shared_type(&mut self, it: Special, out: &mut Scanned) -> Result<()> {
        let [uid, variable, args @ ..] = it.args else { return Err(it.malformed()) };
        let (uid, variable) = (self.identifier(uid)?.name, self.identifier(variable)?);
        if !self.definitions.shared_variables.contains_key(&uid) {
            let var = self.variable(uid, NOWHERE, Origin::Library);
            let init = Init::Term(self.constant(Form::List(Vec::new(), None), NOWHERE), None);
            let env = Env::at_top(TopId::PRELUDE);
            let pending = Pending { target: Target::Define(var), init, env, time: 0, serial: 0 };
            self.definitions.variables.insert(var, pending);
            self.definitions.shared_variables.insert(uid, var);
        }
        self.scopes.bind(variable, Binding::Var(self.definitions.shared_variables[&uid], 0));
        self.define_record_type(Special { args, ..it }, Some(uid), out)
    }

    pub(super) fn define_record_type(
        &mut self,
        it: Special,
        uid: Option<Name>,
        out: &mut Scanned,
    ) -> Result<()> {
        let [name, constructor, predicate, specs @ ..] = it.args else {
            return Err(it.malformed());
        };
        let type_name = name.ident().ok_or_else(|| it.malformed_at(name))?;
        let mut indices = FxHashMap::default();
        let (mut fields, mut accessors) = (Vec::new(), Vec::new());
        for (index, spec) in (0..).zip(specs) {
            let (field, procedures) = match spec.list() {
                Some([field, procedures @ ..]) if procedures.len() <= 2 => (field, procedures),
                _ => (spec, &[][..]),
            };
            let ident = field.ident().ok_or_else(|| it.malformed_at(spec))?;
            if indices.insert(ident, index).is_some() {
                return Err(self.field_problem(field, "is declared twice"));
            }
            self.mention_placed(field, field.span, Kind::Field);
            self.confine(field, field.span);
            let params =
                constructor.list().and_then(|it| it.get(1..)).filter(|_| self.is_indexing());
            for param in params.into_iter().flatten().filter(|it| it.ident() == Some(ident)) {
                self.mention_placed(param, field.span, Kind::Field);
            }
            fields.push(ident.name);
            accessors.push(procedures);
        }

        let runs_again = self.scopes.in_procedure() || self.generative.contains(&it.span);
        let token = (uid.is_none() && runs_again).then(|| self.temporary(it.span));
        let first = out.pending.len();
        if let Some(token) = token {
            fields.push(self.intern("%token"));
            let fresh = vec![self.unspecified(it.span), self.unspecified(it.span)];
            let init = Init::Term(self.prim("cons", fresh, it.span), None);
            self.defer(Target::Define(token), init, out);
        }
        let builtin = self.scopes.in_builtin();
        // The `%` that hides a built-in type from programs is no part of the name that they see.
        let shown = self.text(type_name.name).strip_prefix('%').filter(|_| builtin);
        let shown = shown.map(String::from).map_or(type_name.name, |name| self.intern(&name));
        let record = RecordType { name: shown, fields: fields[..].into(), builtin };
        let fresh = || self.core.records.push(record);
        let id = match uid {
            Some(uid) => *self.definitions.shared_types.entry((uid, fields)).or_insert_with(fresh),
            None => fresh(),
        };
        let layout = Layout { id, count: specs.len() as u32, token };

        if self.scopes.env.top != TopId::PRELUDE
            && constructor.head().or(constructor.ident()) != Some(type_name)
        {
            self.define_type_name(name, type_name, out)?;
        }
        if !constructor.is_false() {
            let (name, order) = match constructor.list() {
                Some([name, params @ ..]) => (name, self.field_order(params, &indices)?),
                _ => (constructor, (0..layout.count).collect()),
            };
            let case = self.constructor(layout, &order, name.span);
            self.define_record_procedure(name, case, layout, out)?;
        }
        if !predicate.is_false() {
            let case = self.predicate(layout, predicate.span);
            self.define_record_procedure(predicate, case, layout, out)?;
        }
        for (index, procedures) in (0..).zip(accessors) {
            let ops = [(Op::GetField(layout.id, index), 1), (Op::SetField(layout.id, index), 2)];
            for (name, (op, arity)) in procedures.iter().zip(ops) {
                let case = self.accessor(layout, op, arity, name.span);
                self.define_record_procedure(name, case, layout, out)?;
            }
        }
        let defined = &out.pending[first..];
        defined.iter().for_each(|pending| self.keep_in_sequence(pending.target, it));
        if uid.is_none() && !runs_again && !builtin {
            self.reentry.note_type(it.span, defined);
        }
        Ok(())
    }

    /// Nothing portable can be done with a type's name, but it can be exported.
    fn define_type_name(&mut self, name: &Syntax, ident: Ident, out: &mut Scanned) -> Result<()> {
        if self.scopes.bound_here(ident).is_none() {
            let target = self.declare(name)?;
            if let Target::Define(var) = target {
                self.core.vars[var].origin = Origin::Internal;
                self.note_record_type(var);
            }
            let init = Init::Term(self.symbol(ident.name, name.span), None);
            self.defer(target, init, out);
        }
        Ok(())
    }

    fn field_problem(&self, field: &Syntax, fault: &str) -> Problem {
        let name = self.spelling(field).unwrap_or_default();
        Problem::new(field.span, format!("the field `{name}` {fault}"))
    }

    /// The field that each of a constructor's parameters fills.
    fn field_order(&self, params: &[Syntax], indices: &FxHashMap<Ident, u32>) -> Result<Vec<u32>> {
        let mut unfilled = indices.clone();
        let index = |param: &Syntax| {
            let ident = self.identifier(param)?;
            let fault =
                if indices.contains_key(&ident) { "is given twice" } else { "is not declared" };
            unfilled.remove(&ident).ok_or_else(|| self.field_problem(param, fault))
        };
        params.iter().map(index).collect()
    }

    fn define_record_procedure(
        &mut self,
        name: &Syntax,
        case: Case,
        layout: Layout,
        out: &mut Scanned,
    ) -> Result<()> {
        let builtin = self.core.records[layout.id].builtin;
        let operation = self.sole_operation(&case).filter(|_| builtin);
        let kind = if builtin { LambdaKind::Builtin } else { LambdaKind::Record };
        let procedure = Procedure { cases: vec![case], name: None, kind };
        let init = Init::Term(self.core.push(Shape::Lambda(procedure), name.span), layout.token);
        let target = self.declare(name)?;
        if let (Target::Define(var), Some(operation)) = (target, operation)
            && (self.scopes.env.top != TopId::PRELUDE || matches!(operation.0, Op::MakeRecord(_)))
        {
            self.definitions.operations.insert(var, operation);
        }
        self.defer(target, init, out);
        Ok(())
    }

    /// The operation that a clause applies to just its parameters, and their count.
    fn sole_operation(&self, case: &Case) -> Option<(Op, usize)> {
        let Shape::Apply { callee: Callee::Op(op), ref args, .. } =
            self.core.terms[case.body].shape
        else {
            return None;
        };
        let operands = args.iter().map(|&arg| match self.core.terms[arg].shape {
            Shape::Var(var) => Some(var),
            _ => None,
        });
        operands.eq(case.formals.params.iter().copied().map(Some)).then_some((op, args.len()))
    }

    fn constructor(&mut self, layout: Layout, order: &[u32], span: Span) -> Case {
        let params = self.temporaries(order.len(), span);
        let mut fields = vec![self.unspecified(span); layout.count as usize];
        for (&index, &param) in order.iter().zip(&params) {
            fields[index as usize] = self.var(param, span);
        }
        fields.extend(layout.token.map(|token| self.var(token, span)));
        let body = self.operation(Op::MakeRecord(layout.id), fields, span);
        Case { formals: Formals { params, rest: None }, body }
    }

    fn predicate(&mut self, layout: Layout, span: Span) -> Case {
        let params = self.temporaries(1, span);
        let args = self.vars(&params, span);
        let mut body = self.operation(Op::IsRecord(layout.id), args, span);
        if let Some(same) = self.has_token(layout, params[0], span) {
            let no = self.constant(Form::Boolean(false), span);
            body = self.branch([body, same, no], span);
        }
        Case { formals: Formals { params, rest: None }, body }
    }

    fn accessor(&mut self, layout: Layout, op: Op, arity: usize, span: Span) -> Case {
        let params = self.temporaries(arity, span);
        let mut args = self.vars(&params, span);
        let mut body = self.operation(op, args.clone(), span);
        if let Some(same) = self.has_token(layout, params[0], span) {
            // A record of another run's type must fail, as anything that is no record does.
            args[0] = self.constant(Form::Boolean(false), span);
            let failure = self.operation(op, args, span);
            body = self.branch([same, body, failure], span);
        }
        Case { formals: Formals { params, rest: None }, body }
    }

    fn has_token(&mut self, layout: Layout, record: VarId, span: Span) -> Option<TermId> {
        let (token, record) = (self.var(layout.token?, span), self.var(record, span));
        let held = self.operation(Op::GetField(layout.id, layout.count), vec![record], span);
        Some(self.prim("eq?", vec![held, token], span))
    }
}
