//! Runs the survey of `rules/graph/refinements/narrow.rs`, on a program or on what an edit concerns.

use std::collections::BTreeMap;
use std::iter::repeat;
use std::ops::Deref;

use domain::{AtUses, Class, Filter, Interner, Shape, Survey};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ids::IdVec;
use syntax::outline::Unit;
use syntax::program::{Exp, ExpId, Origin, VarId};
use syntax::versions::Redone;

use super::changes::Disturbance;
use super::facts::Facts;
use super::layout::{Target, variables};
use super::prover::{Point, Prover};
use super::units::{Changed, ClauseId, clauses, kept_clause, replace, users};
use crate::datalog::{ascent, expose};

/// What the survey found, in the form from which it can go on to the next version.
#[derive(Clone, Default)]
pub struct Proofs {
    found: BTreeMap<Unit, Found>,
    /// For each clause of a unit's λ-term: what holds at its start, and what it proves.
    starts: FxHashMap<ClauseId, Facts>,
    proves: FxHashMap<ClauseId, Facts>,
    /// The units that have been surveyed as part of a caller too.
    apart: FxHashSet<Unit>,
}

#[derive(Clone, Default)]
struct Found {
    narrowed: Vec<(ExpId, VarId, Filter)>,
    impossible: Vec<ExpId>,
}

/// What the rules call `s!()`.
struct Round<'a, 'p> {
    prover: &'a Prover<'a, 'p>,
    before: &'a Proofs,
    redone: Redone<'a>,
}

pub fn survey<'a, 'p>(
    disturbance: &'a Disturbance<'a, 'p>,
    survey: &mut Survey,
    proofs: &mut Proofs,
    changed: &Changed,
) {
    let prover = Prover::new(disturbance, &survey.sizes, std::mem::take(&mut survey.literals));
    changed.spread(disturbance, |redone| proofs.prove(&prover, &mut survey.filters, redone));
    proofs.found.retain(|&unit, _| !changed.is_gone(unit));
    let found = || proofs.found.values();
    survey.narrowed = AtUses::new(found().flat_map(|it| &it.narrowed).copied().collect());
    survey.impossible = found().flat_map(|it| &it.impossible).copied().collect();
    survey.literals = prover.literals.into_inner();
}

impl Proofs {
    /// Gives the units that start with other facts now, or whose callees prove others.
    fn prove(
        &mut self,
        prover: &Prover<'_, '_>,
        filters: &mut Interner<Filter, Shape>,
        redone: Redone,
    ) -> FxHashSet<Unit> {
        let (program, outline) = (prover.program, &prover.outline);
        let round = Round { prover, before: self, redone };
        expose!(s = &round);
        let rules = ascent::ascent_run! { include_source!(rules::refinements::narrow::proofs); };

        let mut holds: IdVec<ExpId, Option<&Facts>> = program.exps.iter().map(|_| None).collect();
        for (p, facts) in &rules.holds {
            match p.call {
                None => holds[p.exp] = Some(facts),
                Some(_) => _ = self.apart.insert(outline.unit(p.exp)),
            }
        }
        self.found.retain(|&unit, _| !redone.has(unit));
        for (e, facts) in holds.iter().filter_map(|(e, facts)| Some((e, (*facts)?))) {
            let found = self.found.entry(outline.unit(e)).or_default();
            if let Exp::If { then, otherwise, .. } = *prover.exp(e) {
                let arms = [then, otherwise].into_iter();
                found.impossible.extend(arms.filter(|&arm| holds[arm].is_none()));
                continue;
            }
            let assigned_here = usize::from(matches!(prover.exp(e), Exp::Set { .. }));
            let used =
                variables(prover.exp(e)).skip(assigned_here).map(|var| (var, facts.shape(var)));
            // Any other variable shows only where it is used.
            let load = prover
                .primitive(e)
                .filter(|p| p.class() == Class::Load && program.vars[p.var].origin == Origin::User);
            let loaded = load.and_then(|p| Some((p.var, holds[p.body]?.shape(p.var))));
            for (var, shape) in used.chain(loaded).filter(|(_, shape)| !shape.is_any()) {
                found.narrowed.push((e, var, filters.intern(shape.with_one_tag())));
            }
        }

        let general = rules.proves.iter().filter(|it| it.0.call.is_none());
        let proves: FxHashMap<ExpId, &Facts> = general.map(|(p, facts)| (p.exp, facts)).collect();
        let mut concerned = FxHashSet::default();
        for (unit, exps) in outline.by_unit().filter(|it| redone.has(it.0)) {
            let Some(lambda) = unit else {
                let made =
                    exps.iter().flat_map(|&e| prover.exp(e).lambdas().into_iter().zip(repeat(e)));
                for (lambda, e) in made {
                    for (key, body) in clauses(program, lambda) {
                        let start = holds[e].map(|facts| prover.inside(facts, body));
                        concerned
                            .extend(replace(&mut self.starts, key, start).then_some(Some(lambda)));
                    }
                }
                continue;
            };
            let mut differs = self.apart.contains(&unit);
            for (key, body) in clauses(program, lambda) {
                differs |= replace(&mut self.proves, key, proves.get(&body).map(|&it| it.clone()));
            }
            concerned.extend(users(prover.disturbance, lambda).take_while(|_| differs));
        }
        concerned
    }
}

impl Round<'_, '_> {
    fn starts(&self) -> Vec<(Point, Facts)> {
        let at = |exp| Point { exp, call: None };
        let Some(units) = self.redone.some().filter(|it| !it.contains(&None)) else {
            return vec![(at(self.program.root), Facts::default())];
        };
        let all = units.iter().flatten().flat_map(|&it| clauses(self.program, it));
        all.filter_map(|(key, body)| Some((at(body), self.before.starts.get(&key)?.clone())))
            .collect()
    }

    fn bodies_to_survey(&self, e: ExpId) -> impl Iterator<Item = ExpId> {
        self.bodies_in(e).filter(|&it| self.redone.has(self.outline.unit(it)))
    }

    fn proved_before(&self, Point { exp, call }: Point) -> Option<Facts> {
        let clause = kept_clause(self.disturbance, self.redone, exp).filter(|_| call.is_none())?;
        self.before.proves.get(&clause).cloned()
    }
}

impl<'a, 'p> Deref for Round<'a, 'p> {
    type Target = Prover<'a, 'p>;

    fn deref(&self) -> &Prover<'a, 'p> {
        self.prover
    }
}
