//! The top level as a sequence of statements: its steps, each with all the code inside it.

use syntax::ids::IdVec;
use syntax::outline::Outline;
use syntax::program::{Atom, Exp, ExpId, Program, VarId};

pub struct Statements {
    /// The statement that each expression is in.
    pub of: IdVec<ExpId, ExpId>,
    /// There is at least one.
    pub order: Vec<ExpId>,
}

impl Statements {
    pub fn of(program: &Program, outline: &Outline) -> Statements {
        let next = |&e: &ExpId| match &program.exps[e].exp {
            Exp::If { .. } | Exp::Capture { .. } => None,
            exp => exp.children().last().copied(),
        };
        let order: Vec<ExpId> = std::iter::successors(Some(program.root), next).collect();
        let mut of: IdVec<ExpId, ExpId> = program.exps.iter().map(|(e, _)| e).collect();
        for &e in &outline.preorder {
            let (exp, following) = (&program.exps[e].exp, next(&e).filter(|_| of[e] == e));
            let clauses = exp.lambdas().into_iter().flat_map(|id| &program.lambdas[id].clauses);
            for inner in
                clauses.map(|it| it.body).chain(exp.children()).filter(|&it| Some(it) != following)
            {
                of[inner] = of[e];
            }
        }
        Statements { of, order }
    }
}

/// The variables that an expression reads or assigns.
pub fn variables(exp: &Exp) -> impl Iterator<Item = VarId> + use<> {
    exp.atoms()
        .into_iter()
        .filter_map(|atom| if let Atom::Var(var) = atom { Some(var) } else { None })
}
