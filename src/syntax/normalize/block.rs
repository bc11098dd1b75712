//! Straight-line code under construction: steps in the order they run, then a final value.

use crate::ids::IdVec;
use crate::program::{Atom, Exp, ExpId, LambdaId, Name, Node, Op, Operands, Operator, VarId};
use crate::source::Span;

/// The last computation of a term, which has yet to be given a variable or returned.
pub enum Value {
    Atom(Atom),
    Prim(Prim),
    /// A call or a branch: away from tail position it needs a frame.
    Serious(ExpId),
    /// Needs a frame wherever it is.
    Marked(Name, ExpId),
}

pub struct Prim {
    pub op: Op,
    pub operands: Operands,
    pub written: Option<Operator>,
}

/// An [`Exp`] that lacks its body.
pub enum Step {
    Let(VarId, ExpId, Option<Name>),
    Bind(VarId, Atom),
    Prim(VarId, Prim),
    Fix(Box<[(VarId, LambdaId)]>),
    Declare(Box<[VarId]>),
    Set(VarId, Atom),
}

#[derive(Default)]
pub struct Block {
    steps: Vec<(Step, Span)>,
    /// The procedures that the user defines after so many of the steps.
    definitions: Vec<(usize, VarId)>,
}

impl Block {
    pub fn push(&mut self, step: Step, span: Span) {
        self.steps.push((step, span));
    }

    /// Notes that the text defines the core variable `var` here, wherever it is bound.
    pub fn define(&mut self, var: VarId) {
        self.definitions.push((self.steps.len(), var));
    }

    /// Nests the steps around `last`. `hoisted` gets what follows each of the definitions.
    pub fn close(
        mut self,
        last: ExpId,
        exps: &mut IdVec<ExpId, Node>,
        hoisted: &mut Vec<(VarId, ExpId)>,
    ) -> ExpId {
        let mut note = |passed: usize, next: ExpId| {
            while let Some((_, var)) = self.definitions.pop_if(|it| it.0 == passed) {
                hoisted.push((var, next));
            }
        };
        self.steps.into_iter().enumerate().rev().fold(last, |body, (index, (step, span))| {
            note(index + 1, body);
            let (exp, written) = match step {
                Step::Let(var, call, mark) => (Exp::Let { var, call, body, mark }, None),
                Step::Bind(var, value) => (Exp::Bind { var, value, body }, None),
                Step::Prim(var, Prim { op, operands, written }) => {
                    (Exp::Prim { var, op, operands, body }, written)
                }
                Step::Fix(procedures) => (Exp::Fix { procedures, body }, None),
                Step::Declare(vars) => (Exp::Declare { vars, body }, None),
                Step::Set(var, value) => (Exp::Set { var, value, body }, None),
            };
            exps.push(Node { exp, span, written })
        })
    }
}
