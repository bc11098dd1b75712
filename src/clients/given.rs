//! The graph's relations, in the form in which the clients' rules are given them.

use std::hash::Hash;

use domain::{Class, Conf, OBJECTS, Val, Vals};
use engine::graph::Graph;
use rustc_hash::FxHashMap;
use syntax::program::{Exp, VarId};

use super::view::View;

/// The ε edges into the body of a procedure.
pub fn entering(m: &View, graph: &Graph) -> Vec<(Conf, Conf)> {
    graph.epsilon.iter().copied().filter(|&(_, next)| m.is_entry(next)).collect()
}

pub fn throw(graph: &Graph) -> Vec<(Conf, Conf)> {
    graph.throw.iter().map(|&(c, _, next)| (c, next)).collect()
}

/// The ε edges that stay in one body.
pub fn within(m: &View, graph: &Graph) -> impl Iterator<Item = (Conf, Conf)> {
    graph.epsilon.iter().copied().filter(|&(_, next)| !m.is_entry(next))
}

/// Each `let` that pushes a frame, and the start of what it waits for.
pub fn pushes(m: &View, graph: &Graph) -> impl Iterator<Item = (Conf, Conf)> {
    graph.push.iter().map(|&(c, _, next)| (c, next)).filter(|&(_, next)| !m.is_entry(next))
}

/// Each primitive whose port runs unknown code, and the entry of that.
pub fn interrupts(m: &View, graph: &Graph) -> Vec<(Conf, Conf)> {
    graph.push.iter().map(|&(c, _, next)| (c, next)).filter(|&(_, next)| m.is_entry(next)).collect()
}

/// Each such `let`, and where it goes on once it has a value.
pub fn continues(m: &View, graph: &Graph, pushdown: bool) -> Vec<(Conf, Conf)> {
    if pushdown {
        let is_let = |&(c, _): &(Conf, Conf)| matches!(m.exp(c), Some(Exp::Let { .. }));
        return graph.shortcut.iter().copied().filter(is_let).collect();
    }
    // With the stack in the store there are no shortcuts: it goes on wherever its frame is popped.
    let pushes = graph.push.iter().map(|&(c, frame, _)| (c, frame));
    matched(pushes, graph.pop.iter().map(|&(_, frame, next)| (frame, next)))
}

/// Each capture, and where a throw puts its procedure back on the stack.
pub fn resumes(graph: &Graph) -> Vec<(Conf, Conf)> {
    matched(graph.capture.iter().copied(), graph.throw.iter().map(|&(_, k, next)| (k, next)))
}

fn matched<K: Eq + Hash>(
    starts: impl Iterator<Item = (Conf, K)>,
    ends: impl Iterator<Item = (K, Conf)>,
) -> Vec<(Conf, Conf)> {
    let mut by_key: FxHashMap<K, Vec<Conf>> = FxHashMap::default();
    ends.for_each(|(key, end)| by_key.entry(key).or_default().push(end));
    for ends in by_key.values_mut() {
        ends.sort_unstable();
        ends.dedup();
    }
    let ends_of = |key: K| by_key.get(&key).into_iter().flatten();
    starts.flat_map(|(start, key)| ends_of(key).map(move |&end| (start, end))).collect()
}

/// Each load or each store, and what its first operand can be.
pub fn accesses(m: &mut View, graph: &Graph, class: Class) -> Vec<(Conf, Vals)> {
    let subject = |&(c, _): &(Conf, _)| {
        let p = m.primitive(c).filter(|p| p.class() == class)?;
        Some((c, m.resolved(c, *p.operands.args.first()?).only(OBJECTS)))
    };
    graph.seen.iter().filter_map(subject).collect()
}

/// Each site that the heap has merged with others, and the value that stands for them.
pub fn merged(graph: &Graph) -> Vec<(Val, Val)> {
    graph.crowded.clone()
}

/// What unknown code holds.
pub fn escaped(graph: &Graph) -> Vec<(Val,)> {
    graph.escaped.iter().map(|val| (val,)).collect()
}

/// All that each of the `wanted` variables can be bound to.
pub fn flows(m: &View, graph: &Graph, wanted: impl Fn(VarId) -> bool) -> FxHashMap<VarId, Vals> {
    let mut flows: FxHashMap<VarId, Vals> = FxHashMap::default();
    for &(addr, set) in &graph.bound {
        if let Some(var) = m.variable(addr).filter(|&var| wanted(var)) {
            let vals = flows.entry(var).or_default();
            *vals = vals.union(&graph.resolve(&m.sets[set]));
        }
    }
    flows
}
