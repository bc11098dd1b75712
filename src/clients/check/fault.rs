//! What can be wrong, and where.

use domain::{Conf, Vals};
use syntax::program::{Exp, ExpId, LambdaId, Program, VarId};
use syntax::signature::Kind;
use syntax::source::Span;

use super::sorts::Sorts;
use crate::view::View;

/// What is wrong at an expression, which may be in the built-in library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fault {
    NotAProcedure(ExpId),
    /// No clause of the λ-term takes this call's operands.
    Arity(ExpId, LambdaId),
    /// A primitive has too few operands or too many.
    Count(ExpId),
    /// A primitive does not accept this operand.
    Type(ExpId, usize),
    /// A number is not within its bound.
    Range(ExpId, Bound),
    /// A variable has no value yet.
    Unset(VarId),
    /// The operator of this call is some procedure that takes another number of operands.
    Callback(ExpId),
}

impl Fault {
    /// The same fault, as it is with values of these sorts.
    pub fn caused_by(self, sorts: Sorts) -> Fault {
        match self {
            Fault::NotAProcedure(e) if sorts.outside(Sorts::one(Kind::Procedure)).is_none() => {
                Fault::Callback(e)
            }
            _ => self,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Bound {
    NotZero,
    /// An exact integer that is not negative.
    Natural,
    /// One that is less than this.
    Below(usize),
}

/// The values that cause a fault.
#[derive(Clone, Debug)]
pub enum Culprits {
    Values(Vals),
    Sorts(Sorts),
}

/// A fault, and the user's calls that lead down to it. The last is to blame, and there is one.
#[derive(Clone, Debug)]
pub struct Witness {
    pub calls: Vec<ExpId>,
    pub fault: Fault,
    pub culprits: Culprits,
    /// Where the value is written or computed, if that is evident.
    pub origin: Option<Span>,
}

impl Witness {
    pub fn new(blame: ExpId, fault: Fault, culprits: Culprits) -> Witness {
        Witness { calls: vec![blame], fault, culprits, origin: None }
    }

    pub fn blame(&self) -> ExpId {
        self.calls[self.calls.len() - 1]
    }

    /// The same fault, as the outermost of `calls` has it. A recursion shows once.
    pub fn under(mut self, calls: impl IntoIterator<Item = ExpId>) -> Witness {
        let mut seen = rustc_hash::FxHashSet::from_iter([self.blame()]);
        let blame = self.calls.pop();
        let outer = calls.into_iter().chain(self.calls).filter(|&e| seen.insert(e));
        Witness { calls: outer.chain(blame).collect(), ..self }
    }
}

/// A call in the source, or else all that a built-in macro makes of one use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Form {
    pub span: Span,
    written: bool,
}

impl Form {
    pub fn of(program: &Program, e: ExpId) -> Form {
        let node = &program.exps[e];
        Form { span: node.span, written: node.written.is_some() }
    }

    /// The form of the user's call at `c`.
    pub fn called(m: &View, c: Conf) -> Option<Form> {
        let is_call = matches!(m.exp(c), Some(Exp::Call { .. })) && m.is_users(c);
        is_call.then(|| Form::of(m.program, m.confs[c].exp))
    }
}
