//! Which units the surveys that follow control must look at again after an edit.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::outline::Unit;
use syntax::program::{Atom, Exp, ExpId, LambdaId, Program};
use syntax::versions::{Bytes, Redone, spread};

use super::changes::Disturbance;

/// A digest of all that they have read of each unit.
#[derive(Clone, Default)]
pub struct Read(FxHashMap<Unit, u64>);

/// The units of which they would read something else now. With nothing kept there is no list.
pub struct Changed<'a>(pub Option<(FxHashSet<Unit>, &'a Read)>);

impl Read {
    pub fn update(&mut self, disturbance: &Disturbance<'_, '_>) -> Changed<'_> {
        let before = std::mem::replace(&mut self.0, digests(disturbance));
        let changed = self.0.iter().filter(|(unit, it)| before.get(unit) != Some(it));
        Changed(Some((changed.map(|it| *it.0).collect(), self)))
    }
}

impl Changed<'_> {
    /// `redo` gives the units whose inputs it has altered.
    pub fn spread(&self, s: &Disturbance<'_, '_>, mut redo: impl FnMut(Redone) -> FxHashSet<Unit>) {
        match &self.0 {
            Some((changed, _)) => spread(&s.outline, changed.clone(), redo),
            None => drop(redo(Redone::ALL)),
        }
    }

    pub fn is_gone(&self, unit: Unit) -> bool {
        self.0.as_ref().is_some_and(|(_, read)| !read.0.contains_key(&unit))
    }
}

/// The ids of a step and of a variable say what it does, and what it is bound to.
fn digests(s: &Disturbance<'_, '_>) -> FxHashMap<Unit, u64> {
    let (mut all, mut out) = (FxHashMap::default(), Bytes::default());
    let heading = |lambda: LambdaId, out: &mut Bytes| {
        let clauses = s.program.lambdas[lambda].clauses.iter();
        clauses.for_each(|it| (lambda, &it.params, it.rest).hash(out));
    };
    for (unit, exps) in s.outline.by_unit() {
        (all.get(&unit), s.ever, s.program.on_failure, s.program.on_unknown).hash(&mut out);
        for &e in exps {
            let exp = s.exp(e);
            (e, &exp.children()[..], &exp.binds()[..]).hash(&mut out);
            exp.atoms().into_iter().for_each(|it: Atom| it.hash(&mut out));
            for lambda in exp.lambdas() {
                (lambda, s.program.lambdas[lambda].clauses.len()).hash(&mut out);
                unit.into_iter().for_each(|_| heading(lambda, &mut out));
            }
            s.known_callee(e).into_iter().for_each(|it| heading(it, &mut out));
            match exp {
                Exp::Call { .. } => s.across(e).hash(&mut out),
                Exp::Prim { .. } => s.may_run_unknown_code(e).hash(&mut out),
                _ => {}
            }
        }
        unit.into_iter().for_each(|it| heading(it, &mut out));
        all.insert(unit, out.take_digest());
    }
    all
}

/// A clause of a unit's λ-term, which keeps this name when its body changes.
pub type ClauseId = (LambdaId, usize);

/// Each with its body.
pub fn clauses(program: &Program, lambda: LambdaId) -> impl Iterator<Item = (ClauseId, ExpId)> {
    program.lambdas[lambda].clauses.iter().enumerate().map(move |(at, it)| ((lambda, at), it.body))
}

/// The clause with this body, if that is a unit's and is not to be looked at.
pub fn kept_clause(s: &Disturbance<'_, '_>, redone: Redone, body: ExpId) -> Option<ClauseId> {
    let unit = s.outline.unit(body).filter(|&it| !redone.has(Some(it)))?;
    clauses(s.program, unit).find(|it| it.1 == body).map(|it| it.0)
}

/// Gives whether that was a change.
pub fn replace<T: PartialEq>(
    all: &mut FxHashMap<ClauseId, T>,
    clause: ClauseId,
    now: Option<T>,
) -> bool {
    let differs = all.remove(&clause) != now;
    all.extend(now.map(|it| (clause, it)));
    differs
}

/// The units that name a unit's λ-term.
pub fn users(s: &Disturbance<'_, '_>, lambda: LambdaId) -> impl Iterator<Item = Unit> {
    s.names.get(&lambda).into_iter().flat_map(|&it| &s.uses[it]).map(|&e| s.outline.unit(e))
}
