//! Runs `rules/clients/dependence.rs`, and lists each procedure's effects.

use std::collections::BTreeMap;
use std::sync::Arc;

use ::ascent::Lattice;
use domain::{Class, Conf, Val, Vals, Values};
use engine::datalog::ascent;
use engine::graph::Graph;
use engine::meter;
use rustc_hash::FxHashMap;
use syntax::program::{LambdaId, LambdaKind};

use super::calls::Calls;
use super::locations::{self, Fields};
use super::reach::Reach;
use super::results::Effects;
use super::view::View;
use super::{given, sites};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Access {
    Read,
    Write,
}

pub fn run(
    m: &mut View,
    graph: &Graph,
    calls: &Calls,
    reach: &Reach,
    pushdown: bool,
) -> Vec<Effects> {
    let steps = given::within(m, graph).chain(given::pushes(m, graph));
    let local =
        steps.chain(given::continues(m, graph, pushdown)).chain(given::resumes(graph)).collect();
    machine!(m);
    let rules = ascent::ascent_run! {
        include_source!(client_rules::dependence::dependence);
        relation entering(Conf, Conf) = [given::entering(m, graph), given::interrupts(m, graph)].concat();
        relation local(Conf, Conf) = local;
        relation loads(Conf, Vals) = given::accesses(m, graph, Class::Load);
        relation merged(Val, Val) = given::merged(graph);
        relation reaches(Val, Vals) = reach.reaches.clone();
        relation global(Vals) = reach.global.clone();
        relation given(LambdaId, Vals) = reach.given.clone();
        relation changes(Conf, Vals) = reach.changes.clone();
    };

    // For each procedure in the source: a λ-term of it, its reads, its writes and what is visible.
    let program = m.program;
    let mut merged: BTreeMap<_, (LambdaId, [Vals; 3])> = BTreeMap::new();
    let entered =
        calls.calls.iter().filter_map(|(.., callee)| Some((callee.lambda?, 0, Vals::default())));
    let accesses =
        rules.depends.into_iter().map(|(id, access, found)| (id, access as usize, found));
    let visible = rules.visible.into_iter().map(|(id, old)| (id, 2, old));
    for (id, column, found) in entered.chain(accesses).chain(visible) {
        if program.lambdas[id].kind == LambdaKind::User {
            let entry = merged.entry(program.lambdas[id].span).or_insert((id, Default::default()));
            entry.1[column].join_mut(found);
        }
    }
    let mut names: FxHashMap<Val, Arc<str>> = FxHashMap::default();
    let mut lists: FxHashMap<Vals, Values> = FxHashMap::default();
    let mut list = |locations: Vals| {
        let labels = lists.entry(locations).or_insert_with_key(|locations| {
            let name = |val| {
                names.entry(val).or_insert_with(|| locations::label(m, val).into()).to_owned()
            };
            let mut labels: Vec<Arc<str>> = locations.iter().map(name).collect();
            labels.sort_unstable();
            labels.dedup();
            labels.into()
        });
        labels.clone()
    };
    let merged = merged.into_iter().take_while(|_| !meter::must_stop());
    let effects = merged.map(|(span, (id, [reads, writes, visible]))| {
        let (all, visible) = (list(reads.union(&writes)), list(visible));
        Effects {
            name: program.lambdas[id].name.map(|name| program.names.resolve(&name).to_owned()),
            at: program.sources.position(span),
            reads: list(reads),
            writes: list(writes),
            fresh: all
                .iter()
                .filter(|name| visible.binary_search(name).is_err())
                .cloned()
                .collect(),
            pure: visible.is_empty(),
        }
    });
    let mut effects: Vec<Effects> = effects.collect();
    effects.sort_by(|a, b| a.at.cmp(&b.at));
    effects
}
