//! Gives the parts of a program other ids.

use std::mem;

use super::{Each, Table};
use crate::datum::{Datum, Form};
use crate::ids::{Id, IdVec};
use crate::prelude::NOWHERE;
use crate::program::{
    Atom, ConstId, Exp, Lambda, LambdaKind, Landmarks, Name, Node, Op, Operands, Origin, Program,
    RecordType, Variable,
};

/// The new id of each old one that stays, and how many ids there will be.
type Ids<'a> = (&'a Vec<Option<u32>>, usize);

pub(super) fn apply(program: &mut Program, tables: &Each<Table>, way: fn(&Table) -> Ids) {
    let to = Each {
        exps: way(&tables.exps),
        vars: way(&tables.vars),
        lambdas: way(&tables.lambdas),
        constants: way(&tables.constants),
        records: way(&tables.records),
    };
    let (name, span) = (Name::default(), NOWHERE);
    let node = || Node { exp: Exp::Return(Atom::Const(ConstId(0))), span, written: None };
    reorder(&mut program.exps, to.exps, node, |it| expression(&mut it.exp, &to));
    let variable = || Variable { name, span, origin: Origin::Internal, assigned: false };
    reorder(&mut program.vars, to.vars, variable, |_| {});
    let lambda = || Lambda { clauses: Box::new([]), span, name: None, kind: LambdaKind::Builtin };
    reorder(&mut program.lambdas, to.lambdas, lambda, |it| {
        for clause in &mut it.clauses {
            clause.params.iter_mut().chain(&mut clause.rest).for_each(|it| rename(it, to.vars));
            rename(&mut clause.body, to.exps);
        }
    });
    let constant = || Datum { form: Form::Unspecified, span };
    reorder(&mut program.constants, to.constants, constant, |_| {});
    let record = || RecordType { name, fields: Box::new([]), builtin: true };
    reorder(&mut program.records, to.records, record, |_| {});

    rename(&mut program.root, to.exps);
    let Landmarks {
        reserve,
        unknown_code,
        any_handler,
        handlers,
        handler,
        winders,
        port,
        irritants,
        printer,
    } = &mut program.landmarks;
    let landmarks = [reserve, unknown_code, any_handler, handlers, handler, winders, port];
    let others = [irritants, printer, &mut program.on_failure, &mut program.on_unknown];
    landmarks.into_iter().chain(others).flatten().for_each(|it| rename(it, to.vars));
    for (var, e) in &mut program.hoisted {
        rename(var, to.vars);
        rename(e, to.exps);
    }
}

fn rename<I: Id>(id: &mut I, to: Ids) {
    *id = I::new(to.0[id.index()].expect("nothing refers to what is retired") as usize);
}

fn reorder<I: Id, T>(
    table: &mut IdVec<I, T>,
    to: Ids,
    blank: impl Fn() -> T,
    inside: impl Fn(&mut T),
) {
    let mut moved: IdVec<I, T> = (0..to.1).map(|_| blank()).collect();
    for (mut item, id) in mem::take(table).into_values().zip(to.0) {
        if let Some(id) = *id {
            inside(&mut item);
            moved[I::new(id as usize)] = item;
        }
    }
    *table = moved;
}

fn expression(exp: &mut Exp, to: &Each<Ids>) {
    let (var, next) = (|it| rename(it, to.vars), |it| rename(it, to.exps));
    let atom = |it: &mut Atom| match it {
        Atom::Var(it) => rename(it, to.vars),
        Atom::Lambda(it) => rename(it, to.lambdas),
        Atom::Const(it) => rename(it, to.constants),
    };
    let atoms = |Operands { args, spread }: &mut Operands| {
        let spread = spread.iter_mut().flat_map(|it| [&mut it.vector, &mut it.element]);
        args.iter_mut().chain(spread).for_each(atom);
    };
    match exp {
        Exp::Let { var: bound, call, body, .. } => _ = (var(bound), next(call), next(body)),
        Exp::Call { f, operands } => _ = (atom(f), atoms(operands)),
        Exp::Return(value) => atom(value),
        Exp::If { test, then, otherwise, .. } => _ = (atom(test), next(then), next(otherwise)),
        Exp::Bind { var: bound, value, body } | Exp::Set { var: bound, value, body } => {
            _ = (var(bound), atom(value), next(body))
        }
        Exp::Prim { var: bound, op, operands, body } => {
            if let Op::MakeRecord(it)
            | Op::IsRecord(it)
            | Op::GetField(it, _)
            | Op::SetField(it, _) = op
            {
                rename(it, to.records);
            }
            _ = (var(bound), atoms(operands), next(body));
        }
        Exp::Fix { procedures, body } => {
            procedures
                .iter_mut()
                .for_each(|it| _ = (var(&mut it.0), rename(&mut it.1, to.lambdas)));
            next(body);
        }
        Exp::Declare { vars, body } => _ = (vars.iter_mut().for_each(var), next(body)),
        Exp::Capture { var: bound, result, resume, body } => {
            _ = (var(bound), var(result), next(resume), next(body))
        }
    }
}
