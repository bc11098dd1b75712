//! What the syntax alone says of a variable's value, and of when an expression runs.

use domain::{Domain, Primitive};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ids::IdVec;
use syntax::program::{Atom, ConstId, Exp, ExpId, LambdaId, Op, Program, VarId};
use syntax::signature::{Kinds, Transfer};
use syntax::source::Span;

use super::intent;
use crate::text::Text;

/// Within one body, what runs later has a greater rank.
pub type Rank = u32;

/// How far to look for the λ-term that a call returns.
const PRODUCT_STEPS: usize = 40;

pub struct Shape<'p> {
    pub program: &'p Program,
    pub rank: IdVec<ExpId, Rank>,
    /// Whether an expression is in a branch of its procedure, or of the top level.
    pub is_conditional: IdVec<ExpId, bool>,
    /// Whether it is in an arm of a `case`, or in a procedure that is made in one.
    pub is_in_case: IdVec<ExpId, bool>,
    /// The expressions that are meant to fail, if they do.
    pub deliberate: FxHashSet<ExpId>,
    /// The expression that binds each variable but a parameter.
    binder: IdVec<VarId, Option<ExpId>>,
    /// The variables that are assigned, or that unseen code could assign.
    changes: IdVec<VarId, bool>,
    /// What a variable is another name for.
    aliases: FxHashMap<VarId, Atom>,
    known: IdVec<VarId, Option<LambdaId>>,
    /// The variables on which some `if` depends, and whether by more than a type predicate.
    tested: FxHashMap<VarId, bool>,
    /// The same for literals, which a macro can put both in a test and in its branch.
    tested_literals: FxHashSet<Span>,
}

impl<'p> Shape<'p> {
    pub fn of(m: &Text<'p>, is_exposed: impl Fn(VarId) -> bool) -> Self {
        let program = m.program;
        let mut shape = Shape {
            program,
            rank: program.exps.iter().map(|_| 0).collect(),
            is_conditional: program.exps.iter().map(|_| false).collect(),
            is_in_case: program.exps.iter().map(|_| false).collect(),
            binder: program.vars.iter().map(|_| None).collect(),
            changes: program.vars.iter().map(|(id, var)| var.assigned || is_exposed(id)).collect(),
            deliberate: FxHashSet::default(),
            aliases: FxHashMap::default(),
            known: m.outline.usage.iter().map(|(_, usage)| usage.known).collect(),
            tested: FxHashMap::default(),
            tested_literals: FxHashSet::default(),
        };
        for (rank, &e) in (0..).zip(&m.outline.preorder) {
            let exp = &program.exps[e].exp;
            let is_conditional = shape.is_conditional[e] || matches!(exp, Exp::If { .. });
            shape.rank[e] = rank;
            exp.children().into_iter().for_each(|it| shape.is_conditional[it] = is_conditional);
            let clauses = exp.lambdas().into_iter().flat_map(|it| &program.lambdas[it].clauses);
            let inside = clauses.map(|it| it.body).chain(exp.children());
            inside.for_each(|it| shape.is_in_case[it] = shape.is_in_case[e]);
            if let Exp::If { then, arms: [Some(arm), _], .. } = *exp {
                shape.is_in_case[then] |= program.written.case_arms.contains(&arm);
            }
            exp.binds().into_iter().for_each(|var| shape.binder[var] = Some(e));
            if let Exp::Bind { var, value, .. } = *exp
                && !shape.changes[var]
                && !matches!(value, Atom::Var(other) if shape.changes[other])
            {
                shape.aliases.insert(var, shape.original(value));
            }
        }
        shape.deliberate = intent::failures(m, |e| shape.is_conditional[e]);
        shape.find_tests(m);
        shape.find_products(m);
        shape
    }

    /// The literal or the call that gives an atom its value.
    pub fn origin(&self, atom: Atom) -> Option<Span> {
        let exps = &self.program.exps;
        let computed = || match exps[self.maker(atom)?].exp {
            Exp::Let { call, .. } => Some(call),
            _ => self.maker(atom),
        };
        let written = computed().filter(|&e| exps[e].written.is_some()).map(|e| exps[e].span);
        self.literal(atom).map(|id| self.program.constants[id].span).or(written)
    }

    /// Finds the variables that hold what a known procedure returns, if that is one λ-term.
    fn find_products(&mut self, m: &Text) {
        for &e in &m.outline.preorder {
            if let Exp::Let { var, call, .. } = self.program.exps[e].exp {
                let mut steps = PRODUCT_STEPS;
                self.known[var] = self.product(m, call, &mut steps);
            }
        }
    }

    /// The λ-term that `e` always gives, if that is seen within these `steps`.
    fn product(&self, m: &Text, mut e: ExpId, steps: &mut usize) -> Option<LambdaId> {
        loop {
            *steps = steps.checked_sub(1)?;
            e = match self.program.exps[e].exp {
                Exp::Return(atom) => return self.procedure(atom),
                Exp::Call { f, ref operands } => {
                    m.program.lambdas[self.procedure(f)?]
                        .taken_by(operands)
                        .next()
                        .filter(|_| operands.spread.is_none())?
                        .body
                }
                Exp::If { then, otherwise, .. } => {
                    let first = self.product(m, then, steps)?;
                    return self.product(m, otherwise, steps).filter(|&it| it == first);
                }
                Exp::Capture { .. } => return None,
                ref exp => *exp.children().last()?,
            };
        }
    }

    fn find_tests(&mut self, m: &Text) {
        let mut uses: FxHashMap<Span, usize> = FxHashMap::default();
        for &e in m.outline.preorder.iter().rev() {
            let exp = &self.program.exps[e].exp;
            let decides = |var: Option<VarId>| var.is_some_and(|it| self.tested.contains_key(&it));
            let (atoms, is_opaque): (Vec<Atom>, bool) = match (exp, Primitive::of(exp)) {
                (&Exp::If { test, .. }, _) => (vec![test], false),
                (&Exp::Return(atom), _) if decides(m.receiver(e)) => (vec![atom], false),
                (&Exp::Bind { var, value, .. }, _) if decides(Some(var)) => (vec![value], true),
                (Exp::Call { operands, .. }, _) if decides(m.receiver(e)) => {
                    (operands.atoms().collect(), true)
                }
                // A primitive that demands a type has a fault of its own, whatever it decides.
                (_, Some(p)) if decides(Some(p.var)) => {
                    let free = p
                        .operands
                        .atoms()
                        .enumerate()
                        .filter(|&(i, _)| p.signature.operand(i) == Kinds::ANY);
                    (
                        free.map(|(_, atom)| atom).collect(),
                        !matches!(p.signature.transfer, Transfer::Is { .. }),
                    )
                }
                _ => (Vec::new(), false),
            };
            for atom in atoms {
                match atom {
                    Atom::Var(var) => *self.tested.entry(var).or_default() |= is_opaque,
                    Atom::Const(id) => {
                        _ = self.tested_literals.insert(self.program.constants[id].span)
                    }
                    Atom::Lambda(_) => {}
                }
            }
            for atom in exp.atoms() {
                if let Atom::Const(id) = atom {
                    *uses.entry(self.program.constants[id].span).or_default() += 1;
                }
            }
        }
        self.tested_literals.retain(|span| uses[span] > 1);
    }

    /// Whether a test may keep the atom's value from the code that uses it.
    pub fn is_tested(&self, atom: Atom) -> bool {
        match atom {
            Atom::Var(var) => self.tested.contains_key(&var),
            Atom::Const(id) => self.tested_literals.contains(&self.program.constants[id].span),
            Atom::Lambda(_) => false,
        }
    }

    /// Whether it is put to a test whose meaning is not known here.
    pub fn is_vetted(&self, var: VarId) -> bool {
        self.tested.get(&var) == Some(&true)
    }

    /// Whether `var` has its value by the time that `other` is waited for.
    pub fn is_bound_before(&self, var: VarId, other: VarId) -> bool {
        let rank = |var| self.binder[var].map(|e| self.rank[e]);
        rank(var) < rank(other)
    }

    pub fn changes(&self, var: VarId) -> bool {
        self.changes[var]
    }

    pub fn original(&self, atom: Atom) -> Atom {
        let Atom::Var(var) = atom else { return atom };
        self.aliases.get(&var).copied().unwrap_or(atom)
    }

    fn fixed(&self, atom: Atom) -> Option<VarId> {
        let Atom::Var(var) = self.original(atom) else { return None };
        (!self.changes[var]).then_some(var)
    }

    /// The procedure that an atom always is.
    pub fn procedure(&self, atom: Atom) -> Option<LambdaId> {
        let Atom::Lambda(lambda) = self.original(atom) else {
            return self.known[self.fixed(atom)?];
        };
        Some(lambda)
    }

    /// The literal that an atom always is.
    pub fn literal(&self, atom: Atom) -> Option<ConstId> {
        if let Atom::Const(constant) = self.original(atom) { Some(constant) } else { None }
    }

    /// The expression that gives an atom its value.
    pub fn maker(&self, atom: Atom) -> Option<ExpId> {
        self.binder[self.fixed(atom)?]
    }
}

/// The name of the primitive that `e` applies.
pub fn primitive_name(program: &Program, e: ExpId) -> Option<&'static str> {
    let Exp::Prim { op: Op::Primitive(id), .. } = program.exps[e].exp else { return None };
    Some(id.name())
}

/// Whether the program has a primitive of this name.
pub fn uses_primitive(m: &Domain<'_>, name: &str) -> bool {
    m.program.exps.iter().any(|(e, _)| primitive_name(m.program, e) == Some(name))
}
