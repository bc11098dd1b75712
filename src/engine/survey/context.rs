//! Runs `rules/graph/refinements/context.rs`.

use std::ops::Deref;

use domain::{Class, Survey};
use rustc_hash::FxHashSet;
use syntax::ids::IdVec;
use syntax::program::{Atom, Exp, ExpId, LambdaId, LambdaKind, VarId};

use super::layout::{Layout, Target, variables};
use crate::datalog::{ascent, expose};

/// A procedure with more expressions than this costs too much to analyse for each of its calls.
const SMALL: usize = 40;

struct Procedures<'a, 'p> {
    layout: &'a Layout<'p>,
    sizes: &'a IdVec<LambdaId, usize>,
    /// How many calls name each procedure from outside it.
    callers: IdVec<LambdaId, usize>,
}

pub fn survey(layout: &Layout<'_>, survey: &mut Survey) {
    let mut callers: IdVec<LambdaId, usize> = layout.program.lambdas.iter().map(|_| 0).collect();
    for &e in layout.all() {
        if let Exp::Fix { procedures, .. } = layout.exp(e) {
            survey.component.extend(procedures.iter().map(|&(_, lambda)| (lambda, e)));
        }
        if let (Some(callee), Some(clause)) = (layout.known_callee(e), layout.clause(e)) {
            callers[callee] += usize::from(!layout.is_within(e, clause.body));
        }
    }
    let procedures = Procedures { layout, sizes: &survey.sizes, callers };
    expose!(s = procedures);
    let rules = ascent::ascent_run! { include_source!(rules::refinements::context::choice); };

    // A procedure inside a chosen one has that one's context, and none of its own.
    let chosen: FxHashSet<(LambdaId,)> = rules.chosen.into_iter().collect();
    for lambda in layout.all().iter().flat_map(|&e| layout.exp(e).lambdas()) {
        let around = layout.outline.parent[lambda].and_then(|parent| survey.chosen[parent]);
        survey.chosen[lambda] = around.or(chosen.contains(&(lambda,)).then_some(lambda));
    }
}

impl Procedures<'_, '_> {
    fn is_small(&self, lambda: LambdaId) -> bool {
        self.program.lambdas[lambda].kind == LambdaKind::User && self.sizes[lambda] <= SMALL
    }

    fn returns_data(&self, e: ExpId) -> bool {
        let is_scalar = |e: ExpId| self.primitive(e).is_some_and(|p| p.class() == Class::Scalar);
        self.target[e] == Target::Body
            && match *self.exp(e) {
                Exp::Return(Atom::Var(var)) => !self.binder[var].is_some_and(is_scalar),
                Exp::Return(atom) => matches!(atom, Atom::Lambda(_)),
                Exp::Call { .. } => self.known_callee(e).is_none(),
                _ => false,
            }
    }

    /// Whether `e` uses a parameter of the procedure that it is directly in.
    fn has_parameter(&self, e: ExpId) -> bool {
        let is_own = |var: VarId| self.outline.usage[var].owner == self.outline.owner[e];
        variables(self.exp(e)).any(|var| self.binder[var].is_none() && is_own(var))
    }

    fn stores_or_calls(&self, e: ExpId) -> bool {
        match self.exp(e) {
            Exp::Call { .. } => self.known_callee(e).is_none(),
            _ => self.primitive(e).is_some_and(|p| p.class() == Class::Store),
        }
    }
}

impl<'p> Deref for Procedures<'_, 'p> {
    type Target = Layout<'p>;

    fn deref(&self) -> &Layout<'p> {
        self.layout
    }
}
