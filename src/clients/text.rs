//! Questions about a program that need no graph.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::ids::IdVec;
use syntax::outline::Outline;
use syntax::program::{Exp, ExpId, LambdaKind, Program, VarId};

pub struct Text<'p> {
    pub program: &'p Program,
    pub outline: Rc<Outline>,
    /// The `let` that waits for an expression's value. In tail position there is none.
    pub waiting: IdVec<ExpId, Option<ExpId>>,
    /// The variables that exist before they have a value.
    pub declared: FxHashSet<VarId>,
    pub is_parameter: IdVec<VarId, bool>,
}

impl<'p> Text<'p> {
    pub fn new(program: &'p Program, outline: Rc<Outline>) -> Self {
        let mut waiting: IdVec<ExpId, Option<ExpId>> = program.exps.iter().map(|_| None).collect();
        let mut declared = FxHashSet::default();
        for &e in &outline.preorder {
            let exp = &program.exps[e].exp;
            exp.children().into_iter().for_each(|child| waiting[child] = waiting[e]);
            match *exp {
                Exp::Let { call, .. } => waiting[call] = Some(e),
                Exp::Declare { ref vars, .. } => declared.extend(vars),
                _ => {}
            }
        }
        let mut is_parameter: IdVec<VarId, bool> = program.vars.iter().map(|_| false).collect();
        let clauses = program.lambdas.iter().flat_map(|(_, lambda)| &lambda.clauses);
        for &var in clauses.flat_map(|clause| clause.params.iter().chain(&clause.rest)) {
            is_parameter[var] = true;
        }
        Text { program, outline, waiting, declared, is_parameter }
    }

    /// The variable that gets an expression's value, unless it is in tail position.
    pub fn receiver(&self, e: ExpId) -> Option<VarId> {
        self.program.exps[self.waiting[e]?].exp.binds().first().copied()
    }

    /// Whether `e` is the user's code, or what a built-in macro made of it.
    pub fn is_written(&self, e: ExpId) -> bool {
        let owner = self.outline.owner[e].map(|lambda| self.program.lambdas[lambda].kind);
        owner.is_none_or(LambdaKind::is_user_code)
            && !self.program.sources.is_builtin(self.program.exps[e].span)
    }
}
