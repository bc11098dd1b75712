//! The relation `under`: the calls from which the graph gets to a call, with no return on the way.

use std::rc::Rc;

use domain::Conf;
use engine::graph::Graph;
use engine::meter;
use fixedbitset::FixedBitSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::places::{Place, Places};
use crate::given;
use crate::view::View;

/// A set of calls. It is cheap to copy.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Calls(Rc<FixedBitSet>);

impl Calls {
    pub fn contains(&self, call: &Place) -> bool {
        self.0.contains(call.0 as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = Place> {
        self.0.ones().map(|bit| Place(bit as u32))
    }

    fn own(&mut self) -> &mut FixedBitSet {
        if Rc::strong_count(&self.0) > 1 {
            meter::tuple(self.0.len() / 8);
        }
        Rc::make_mut(&mut self.0)
    }

    fn insert(&mut self, call: Place) {
        if !self.contains(&call) {
            self.own().grow_and_insert(call.0 as usize);
        }
    }

    fn join(&mut self, other: &Calls) {
        if Rc::ptr_eq(&self.0, &other.0) || self.0.is_subset(&other.0) {
            self.clone_from(other);
        } else if !other.0.is_subset(&self.0) {
            self.own().union_with(&other.0);
        }
    }
}

/// Nearly all of a program is one cycle, and rules would send each call round it on its own. All of
/// a component has one set, so one pass over the components does it.
pub fn all(m: &View, graph: &Graph, places: &Places) -> Vec<(Place, Calls)> {
    let edges = edges(m, graph, places);
    let components = kosaraju_scc(&edges);
    let mut component_of = vec![0; edges.node_count()];
    for (number, members) in components.iter().enumerate() {
        members.iter().for_each(|it| component_of[it.index()] = number);
    }
    let none = Calls::default();
    let (mut sets, mut found) =
        (vec![none.clone(); components.len()], vec![none.clone(); places.calls.len()]);
    for (number, members) in
        components.iter().enumerate().rev().take_while(|_| !meter::is_stopped())
    {
        let mut calls = std::mem::replace(&mut sets[number], none.clone());
        let out = members.iter().flat_map(|&it| edges.edges(it));
        let out = out.map(|edge| (component_of[edge.target().index()], *edge.weight()));
        out.clone()
            .filter(|it| it.0 == number)
            .filter_map(|it| it.1)
            .for_each(|it| calls.insert(it));
        for (next, call) in out.filter(|it| it.0 != number) {
            sets[next].join(&calls);
            call.into_iter().for_each(|it| sets[next].insert(it));
        }
        for call in members.iter().filter_map(|it| places.call_at(m, Conf(it.index() as u32))) {
            found[call.0 as usize].join(&calls);
        }
    }
    places.calls.iter().map(|it| it.place).zip(found).collect()
}

/// Every edge that pops nothing, with the call that it begins.
fn edges(m: &View, graph: &Graph, places: &Places) -> DiGraph<(), Option<Place>> {
    let mut edges = DiGraph::with_capacity(m.confs.len(), graph.edges());
    m.confs.ids().for_each(|_| _ = edges.add_node(()));
    let spans = match m.policy.pushdown {
        true => &graph.shortcut,
        false => &[given::continues(m, graph, false), given::resumes(graph)].concat(),
    };
    let plain = spans.iter().copied().chain(graph.push.iter().map(|&(c, _, next)| (c, next)));
    let call = |c: Conf, next: Conf| {
        (m.is_entry(next) && !m.handles_failure(next)).then(|| places.call_at(m, c)).flatten()
    };
    let steps = graph.epsilon.iter().map(|&(c, next)| (c, next, call(c, next)));
    for (c, next, call) in steps.chain(plain.map(|(c, next)| (c, next, None))) {
        edges.add_edge(NodeIndex::from(c.0), NodeIndex::from(next.0), call);
    }
    edges
}
