//! Runs `rules/clients/doom.rs`, and follows each doomed call down to its fault.

use std::collections::BTreeMap;

use ::ascent::Dual;
use domain::Conf;
use engine::datalog::ascent;
use engine::graph::Graph;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::ExpId;
use syntax::signature::Effect;

use super::fault::{Form, Witness};
use super::shape::primitive_name;
use crate::calls::Calls;
use crate::given;
use crate::view::{Routine, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Event {
    /// A jump, an `exit`, or a loop that may be meant never to end.
    Leaves,
    /// An error that nothing catches.
    Error,
    /// Input or output.
    World,
}

impl Event {
    fn at(m: &View, c: Conf) -> Option<Event> {
        let effect = m.primitive(c)?.signature.effect;
        match primitive_name(m.program, m.confs[c].exp) {
            Some("%abort") => Some(Event::Error),
            _ if m.ends_run(c) => Some(Event::Leaves),
            _ => (effect == Effect::World).then_some(Event::World),
        }
    }
}

/// What earlier rules have found.
pub struct Known {
    pub stuck: FxHashMap<Conf, Witness>,
    pub answers: Vec<(Routine,)>,
    pub completes: Vec<(ExpId,)>,
    pub certain: Vec<(ExpId,)>,
}

#[derive(Default)]
pub struct Doom {
    /// One for each form that always fails further down.
    pub witnesses: Vec<Witness>,
    /// What would run but for a fault.
    pub pending: FxHashSet<ExpId>,
}

pub fn run(m: &View, graph: &Graph, calls: &Calls, pushdown: bool, known: Known) -> Doom {
    let Known { stuck, answers, completes, certain } = known;
    if stuck.is_empty() {
        return Doom::default();
    }
    let entering =
        given::entering(m, graph).into_iter().filter(|&(_, next)| !m.handles_failure(next));
    let steps = given::within(m, graph).chain(entering).chain(given::resumes(graph));
    let unknown = m.confs.ids().filter(|&c| Some(m.confs[c].exp) == m.unknown_site());
    machine!(m);
    let rules = ascent::ascent_run! {
        include_source!(client_rules::doom::doom);
        relation stuck(Conf, ExpId) = stuck.iter().map(|(&c, witness)| (c, witness.blame())).collect();
        relation goes(Conf, Conf) = steps.filter(|(c, _)| !stuck.contains_key(c)).collect();
        relation pushes(Conf, Conf) = given::pushes(m, graph).collect();
        relation continues(Conf, Conf) = given::continues(m, graph, pushdown);
        relation throws(Conf) = graph.throw.iter().map(|&(c, ..)| c).chain(unknown).map(|c| (c,)).collect();
        relation loops(Routine) = on_cycles(&calls.tail_calls);
        relation answers(Routine) = answers;
        relation completes(ExpId) = completes;
        relation certain(ExpId) = certain;
    };

    let ways: FxHashMap<Conf, (u32, Conf)> =
        rules.dies.into_iter().map(|(c, Dual(way))| (c, way)).collect();
    let mut nearest: BTreeMap<Form, (u32, Conf)> = BTreeMap::new();
    for (c, form) in rules.doomed {
        let start = (ways[&c].0, c);
        nearest.entry(form).and_modify(|it| *it = start.min(*it)).or_insert(start);
    }
    let witness = |(_, start): (u32, Conf)| {
        let path: Vec<Conf> =
            std::iter::successors(Some(start), |c| Some(ways[c].1).filter(|next| next != c))
                .collect();
        let calls = path.iter().filter(|&&c| Form::called(m, c).is_some()).map(|&c| m.confs[c].exp);
        stuck[&path[path.len() - 1]].clone().under(calls)
    };
    Doom {
        witnesses: nearest.into_values().map(witness).collect(),
        pending: rules.pending.into_iter().map(|(e,)| e).collect(),
    }
}

fn on_cycles(edges: &[(Routine, Routine)]) -> Vec<(Routine,)> {
    let (mut graph, mut nodes) = (DiGraph::<Routine, ()>::new(), FxHashMap::default());
    for &(from, to) in edges {
        let [from, to] =
            [from, to].map(|it| *nodes.entry(it).or_insert_with(|| graph.add_node(it)));
        graph.add_edge(from, to, ());
    }
    let cycles = kosaraju_scc(&graph)
        .into_iter()
        .filter(|it| it.len() > 1 || graph.contains_edge(it[0], it[0]));
    cycles.flatten().map(|node| (graph[node],)).collect()
}
