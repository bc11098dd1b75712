//! The expander's output: core Scheme in direct style, with every name resolved.

use lasso::Rodeo;
use rustc_hash::FxHashSet;

use super::datum::Datum;
use super::program::{
    ConstId, LambdaKind, Landmarks, Name, Op, Operator, RecordId, RecordType, VarId, Variable,
};
use super::source::Span;
use crate::ids::{IdVec, ids};

ids! {
    /// A term. Terms sit in a table so that dropping a deep one takes no stack.
    TermId;
}

/// The terms of a program, and the tables that they index.
#[derive(Default)]
pub struct Core {
    pub names: Rodeo,
    pub terms: IdVec<TermId, Term>,
    pub vars: IdVec<VarId, Variable>,
    pub constants: IdVec<ConstId, Datum>,
    pub records: IdVec<RecordId, RecordType>,
    /// The variables that have no value until the user's definition has run. Built-in code, the
    /// built-in macros and `letrec` count on a procedure being there from the start.
    pub sequenced: FxHashSet<VarId>,
}

/// Where a program starts: its body, and the hooks of the same names in `Program`.
pub struct Entry {
    pub root: TermId,
    pub on_failure: Option<VarId>,
    pub on_unknown: Option<VarId>,
    pub landmarks: Landmarks,
}

pub struct Term {
    pub shape: Shape,
    pub span: Span,
    /// Evaluating it neither assigns a variable nor captures a continuation.
    pub quiet: bool,
}

pub enum Shape {
    Const(ConstId),
    Var(VarId),
    Lambda(Procedure),
    If {
        test: TermId,
        then: TermId,
        otherwise: TermId,
        arms: [Option<Span>; 2],
    },
    /// The value of `first` if that is true, else of `otherwise`.
    Or {
        first: TermId,
        otherwise: TermId,
        arms: [Option<Span>; 2],
    },
    /// With `spread`, the last two of `args` are a `Spread`'s vector and element.
    Apply {
        callee: Callee,
        args: Vec<TermId>,
        spread: bool,
        written: Option<Operator>,
    },
    Set {
        var: VarId,
        value: TermId,
    },
    /// Every value is computed before any variable is bound.
    Let {
        bindings: Vec<(VarId, TermId)>,
        body: TermId,
    },
    /// `letrec*`, with expressions among the definitions.
    Body {
        items: Vec<Item>,
        result: TermId,
    },
    Mark {
        name: Name,
        body: TermId,
    },
    Capture {
        var: VarId,
        body: TermId,
    },
}

#[derive(Clone, Copy)]
pub enum Callee {
    Term(TermId),
    Op(Op),
}

pub struct Procedure {
    pub cases: Vec<Case>,
    pub name: Option<Name>,
    pub kind: LambdaKind,
}

/// One clause of a procedure.
pub struct Case {
    pub formals: Formals,
    pub body: TermId,
}

#[derive(Default)]
pub struct Formals {
    pub params: Vec<VarId>,
    pub rest: Option<VarId>,
}

/// A definition in a body or, without `var`, an expression there.
#[derive(Clone)]
pub struct Item {
    pub var: Option<VarId>,
    pub init: TermId,
    /// At least those variables of the same body that occur in `init`.
    pub uses: Vec<VarId>,
}

impl Core {
    pub fn push(&mut self, shape: Shape, span: Span) -> TermId {
        let quiet = |term: &TermId| self.terms[*term].quiet;
        let quiet = match &shape {
            Shape::Const(_) | Shape::Var(_) | Shape::Lambda(_) => true,
            Shape::If { test, then, otherwise, .. } => {
                [test, then, otherwise].into_iter().all(quiet)
            }
            Shape::Or { first, otherwise, .. } => quiet(first) && quiet(otherwise),
            Shape::Apply { callee: Callee::Op(_), args, .. } => args.iter().all(quiet),
            _ => false,
        };
        self.terms.push(Term { shape, span, quiet })
    }

    /// Whether binding `var` to `init` gives it one λ-term for good.
    pub fn is_procedure(&self, var: VarId, init: TermId) -> bool {
        !self.vars[var].assigned && matches!(self.terms[init].shape, Shape::Lambda(_))
    }
}
