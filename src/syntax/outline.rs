//! The shape of a program: what is inside what, and how each variable is used.

use smallvec::{SmallVec, smallvec};

use super::program::{Atom, Exp, ExpId, LambdaId, LambdaKind, Operands, Program, VarId};
use crate::ids::IdVec;

impl Operands {
    /// The operands as an analysis sees them: a spread counts once.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.args.iter().copied().chain(self.spread.map(|spread| spread.element))
    }
}

impl Exp {
    /// The atoms that it evaluates, and the variable that it assigns.
    #[inline]
    pub fn atoms(&self) -> SmallVec<[Atom; 4]> {
        let mut atoms = SmallVec::new();
        match self {
            Exp::Call { f: atom, .. }
            | Exp::Return(atom)
            | Exp::If { test: atom, .. }
            | Exp::Bind { value: atom, .. } => atoms.push(*atom),
            Exp::Set { var, value, .. } => atoms.extend([Atom::Var(*var), *value]),
            _ => {}
        }
        if let Exp::Call { operands, .. } | Exp::Prim { operands, .. } = self {
            operands.args.iter().for_each(|&atom| atoms.push(atom));
            if let Some(spread) = operands.spread {
                atoms.extend([spread.element, spread.vector]);
            }
        }
        atoms
    }

    /// Its subexpressions, apart from the bodies of λ-terms.
    #[inline]
    pub fn children(&self) -> SmallVec<[ExpId; 2]> {
        match *self {
            Exp::Call { .. } | Exp::Return(_) => SmallVec::new(),
            Exp::Let { call, body, .. } => [call, body].into(),
            Exp::If { then, otherwise, .. } => [then, otherwise].into(),
            Exp::Capture { resume, body, .. } => [resume, body].into(),
            Exp::Bind { body, .. }
            | Exp::Prim { body, .. }
            | Exp::Fix { body, .. }
            | Exp::Declare { body, .. }
            | Exp::Set { body, .. } => SmallVec::from_buf_and_len([body; 2], 1),
        }
    }

    /// The variables that it binds.
    pub fn binds(&self) -> SmallVec<[VarId; 2]> {
        match self {
            Exp::Let { var, .. } | Exp::Bind { var, .. } | Exp::Prim { var, .. } => smallvec![*var],
            Exp::Capture { var, result, .. } => smallvec![*var, *result],
            Exp::Fix { procedures, .. } => procedures.iter().map(|&(var, _)| var).collect(),
            Exp::Declare { vars, .. } => vars.iter().copied().collect(),
            Exp::Call { .. } | Exp::Return(_) | Exp::If { .. } | Exp::Set { .. } => smallvec![],
        }
    }

    /// The λ-terms directly in it.
    pub fn lambdas(&self) -> SmallVec<[LambdaId; 2]> {
        let (first, rest): (_, &[Atom]) = match self {
            Exp::Fix { procedures, .. } => return procedures.iter().map(|it| it.1).collect(),
            Exp::Call { f, operands } => (Some(f), &operands.args),
            Exp::Prim { operands, .. } => (None, &operands.args),
            Exp::Return(atom) | Exp::If { test: atom, .. } => (Some(atom), &[]),
            Exp::Bind { value, .. } | Exp::Set { value, .. } => (Some(value), &[]),
            Exp::Let { .. } | Exp::Declare { .. } | Exp::Capture { .. } => (None, &[]),
        };
        let mut lambdas = SmallVec::new();
        for atom in first.into_iter().chain(rest) {
            if let Atom::Lambda(lambda) = *atom {
                lambdas.push(lambda);
            }
        }
        lambdas
    }
}

/// How a variable is bound and used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// The λ-term that binds it, or in whose body it is bound. `None` at top level.
    pub owner: Option<LambdaId>,
    /// The procedure that a `Fix` binds it to.
    pub known: Option<LambdaId>,
    pub used: bool,
    /// Used inside a λ-term other than its owner.
    pub captured: bool,
}

/// An outermost λ-term with all that is inside it. `None` is the rest of the program.
pub type Unit = Option<LambdaId>;

#[derive(Debug)]
pub struct Outline {
    /// Every expression, each before those inside it.
    pub preorder: Vec<ExpId>,
    /// The innermost λ-term around each expression.
    pub owner: IdVec<ExpId, Option<LambdaId>>,
    /// Whether an expression is the whole body of a λ-term.
    pub is_body: IdVec<ExpId, bool>,
    pub parent: IdVec<LambdaId, Option<LambdaId>>,
    pub usage: IdVec<VarId, Usage>,
    units: IdVec<LambdaId, Unit>,
}

impl Outline {
    pub fn of(program: &Program) -> Outline {
        let mut outline = Outline {
            preorder: Vec::with_capacity(program.exps.len()),
            owner: program.exps.iter().map(|_| None).collect(),
            is_body: program.exps.iter().map(|_| false).collect(),
            parent: program.lambdas.iter().map(|_| None).collect(),
            usage: program.vars.iter().map(|_| Usage::default()).collect(),
            units: program.lambdas.iter().map(|_| None).collect(),
        };
        let mut pending = vec![(program.root, None)];
        while let Some((id, owner)) = pending.pop() {
            let exp = &program.exps[id].exp;
            outline.visit(id, exp, owner);
            pending.extend(exp.children().into_iter().rev().map(|child| (child, owner)));
            for lambda in exp.lambdas() {
                outline.parent[lambda] = owner;
                outline.units[lambda] = outline.unit_around(owner).or(Some(lambda));
                for clause in &program.lambdas[lambda].clauses {
                    for &param in clause.params.iter().chain(&clause.rest) {
                        outline.usage[param].owner = Some(lambda);
                    }
                    outline.is_body[clause.body] = true;
                    pending.push((clause.body, Some(lambda)));
                }
            }
        }
        outline
    }

    fn visit(&mut self, id: ExpId, exp: &Exp, owner: Option<LambdaId>) {
        self.preorder.push(id);
        self.owner[id] = owner;
        for var in exp.binds() {
            self.usage[var].owner = owner;
        }
        if let Exp::Fix { procedures, .. } = exp {
            for &(var, lambda) in procedures {
                self.usage[var].known = Some(lambda);
            }
        }
        for atom in exp.atoms() {
            if let Atom::Var(var) = atom {
                let usage = &mut self.usage[var];
                usage.used = true;
                usage.captured |= usage.owner != owner;
            }
        }
    }

    #[inline]
    pub fn unit_around(&self, owner: Option<LambdaId>) -> Unit {
        self.units[owner?]
    }

    #[inline]
    pub fn unit(&self, exp: ExpId) -> Unit {
        self.unit_around(self.owner[exp])
    }

    /// Every expression, in runs of one unit. Only the top level has more than one run.
    pub fn by_unit(&self) -> impl Iterator<Item = (Unit, &[ExpId])> {
        let runs = self.preorder.chunk_by(|&a, &b| self.unit(a) == self.unit(b));
        runs.map(|it| (self.unit(it[0]), it))
    }

    /// The innermost procedure around `exp` that the user wrote.
    pub fn procedure(&self, program: &Program, exp: ExpId) -> Option<LambdaId> {
        std::iter::successors(self.owner[exp], |&lambda| self.parent[lambda])
            .find(|&lambda| program.lambdas[lambda].kind == LambdaKind::User)
    }
}
