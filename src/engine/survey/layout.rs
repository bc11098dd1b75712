//! Where things are in a program's tree, as the surveys need to know it.

use std::rc::Rc;

use domain::{Class, Primitive};
use number::Number;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use syntax::datum::{Datum, Form};
use syntax::ids::IdVec;
use syntax::outline::Outline;
use syntax::program::{Atom, Clause, Exp, ExpId, LambdaId, Program, VarId};
use syntax::signature::{Kind, Transfer};

/// What waits for the value of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Let,
    /// The caller of a body, or the end of the program.
    Body,
}

pub struct Layout<'p> {
    pub program: &'p Program,
    pub outline: Rc<Outline>,
    /// The expressions that a run can get to, in preorder.
    all: Vec<ExpId>,
    /// Each expression's place in preorder, and the first place after all that is inside it.
    pub position: IdVec<ExpId, u32>,
    pub end: IdVec<ExpId, u32>,
    /// The body that each expression is in.
    pub body: IdVec<ExpId, ExpId>,
    /// The `let` or the body that gets each expression's value, and which of the two it is.
    pub receiver: IdVec<ExpId, ExpId>,
    pub target: IdVec<ExpId, Target>,
    /// The expressions that use each variable, in preorder.
    pub uses: IdVec<VarId, SmallVec<[ExpId; 2]>>,
    /// The variable of each known procedure.
    pub names: FxHashMap<LambdaId, VarId>,
    /// The expression that binds a variable. A parameter has none.
    pub binder: IdVec<VarId, Option<ExpId>>,
}

impl<'p> Layout<'p> {
    pub fn of(program: &'p Program, outline: Rc<Outline>) -> Self {
        let mut layout = Layout {
            program,
            outline: outline.clone(),
            all: outline.preorder.iter().copied().filter(|&e| !program.is_in_reserve(e)).collect(),
            position: program.exps.iter().map(|_| 0).collect(),
            end: program.exps.iter().map(|_| 0).collect(),
            body: program.exps.iter().map(|(e, _)| e).collect(),
            receiver: program.exps.iter().map(|(e, _)| e).collect(),
            target: program.exps.iter().map(|_| Target::Body).collect(),
            uses: program.vars.iter().map(|_| SmallVec::new()).collect(),
            names: outline
                .usage
                .iter()
                .filter_map(|(var, usage)| Some((usage.known?, var)))
                .collect(),
            binder: program.vars.iter().map(|_| None).collect(),
        };
        for (position, &e) in (0..).zip(&outline.preorder) {
            layout.visit(e, position);
        }
        for &e in outline.preorder.iter().rev() {
            let inside = layout.bodies_in(e).chain(layout.exp(e).children());
            layout.end[e] =
                inside.map(|inner| layout.end[inner]).fold(layout.position[e] + 1, u32::max);
        }
        layout
    }

    fn visit(&mut self, e: ExpId, position: u32) {
        let exp = self.exp(e);
        self.position[e] = position;
        for child in exp.children() {
            self.body[child] = self.body[e];
            (self.receiver[child], self.target[child]) = (self.receiver[e], self.target[e]);
        }
        if let Exp::Let { call, .. } = *exp {
            (self.receiver[call], self.target[call]) = (e, Target::Let);
        }
        exp.binds().into_iter().for_each(|var| self.binder[var] = Some(e));
        variables(exp).for_each(|var| self.uses[var].push(e));
    }

    /// The place of a variable's last use.
    pub fn last_use(&self, var: VarId) -> u32 {
        self.uses[var].last().map_or(0, |&e| self.position[e])
    }

    pub fn is_within(&self, e: ExpId, outer: ExpId) -> bool {
        (self.position[outer]..self.end[outer]).contains(&self.position[e])
    }

    pub fn all(&self) -> &[ExpId] {
        &self.all
    }

    pub fn exp(&self, e: ExpId) -> &'p Exp {
        &self.program.exps[e].exp
    }

    pub fn primitive(&self, e: ExpId) -> Option<Primitive<'p>> {
        Primitive::of(self.exp(e))
    }

    /// The bodies of the λ-terms that are directly in `e`.
    pub fn bodies_in(&self, e: ExpId) -> impl Iterator<Item = ExpId> + use<'p> {
        let program = self.program;
        self.exp(e)
            .lambdas()
            .into_iter()
            .flat_map(move |it| &program.lambdas[it].clauses)
            .map(|it| it.body)
    }

    /// The procedure that the call `e` names, if it is a known one.
    pub fn known_callee(&self, e: ExpId) -> Option<LambdaId> {
        let Exp::Call { f: Atom::Var(var), .. } = *self.exp(e) else { return None };
        self.outline.usage[var].known
    }

    /// The clause that the call `e` enters, if the text tells.
    pub fn clause(&self, e: ExpId) -> Option<&'p Clause> {
        let Exp::Call { operands, .. } = self.exp(e) else { return None };
        let count = operands.args.len();
        let accepts = |it: &&Clause| {
            it.params.len() == count || (it.rest.is_some() && it.params.len() < count)
        };
        let lambda = self.known_callee(e).filter(|_| operands.spread.is_none())?;
        self.program.lambdas[lambda].clauses.iter().find(accepts)
    }

    /// The datum that an atom is, or that it is bound to for good.
    pub fn constant(&self, atom: Atom) -> Option<&'p Datum> {
        let atom = match atom {
            Atom::Var(var) if !self.program.vars[var].assigned => {
                match *self.exp(self.binder[var]?) {
                    Exp::Bind { value, .. } => value,
                    _ => return None,
                }
            }
            atom => atom,
        };
        if let Atom::Const(constant) = atom {
            Some(&self.program.constants[constant])
        } else {
            None
        }
    }

    /// The index or size that an atom always is.
    pub fn index(&self, atom: Atom) -> Option<u32> {
        let Form::Number(Number::Fixnum(n)) = self.constant(atom)?.form else { return None };
        u32::try_from(n).ok().filter(|&n| n < u32::MAX / 2)
    }

    /// The kind of the one object that `e` makes.
    pub fn allocated(&self, e: ExpId) -> Option<Kind> {
        match self.primitive(e).filter(|p| p.class() == Class::Allocate)?.signature.transfer {
            Transfer::Make(kind) => Some(kind),
            Transfer::Vector | Transfer::MakeVector { .. } => Some(Kind::Vector),
            _ => None,
        }
    }
}

/// The variables that an expression evaluates or assigns.
pub fn variables(exp: &Exp) -> impl Iterator<Item = VarId> + use<> {
    exp.atoms()
        .into_iter()
        .filter_map(|atom| if let Atom::Var(var) = atom { Some(var) } else { None })
}
