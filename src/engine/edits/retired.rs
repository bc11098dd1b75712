//! What leads into retired configurations is derived again, and what is retired is not shown.

use domain::{Conf, Domain, Site, Val, Vals};
use rustc_hash::FxHashSet;
use syntax::program::ExpId;
use syntax::versions::Numbering;

use super::description::Changed;
use crate::graph::Graph;
use crate::machine::{Again, Hooks};

/// Takes out of the graph the tuples that must fire again. Control gets into a procedure only by these.
pub fn leading_in(m: &Domain<'_>, graph: &mut Graph, changed: &Changed) -> Again {
    let edges = graph.epsilon.iter().copied().chain(graph.push.iter().map(|it| (it.0, it.2)));
    let edges = edges.chain(graph.throw.iter().map(|it| (it.0, it.2)));
    let sources: FxHashSet<Conf> =
        edges.filter(|&(c, next)| !m.is_live(next) && m.is_live(c)).map(|it| it.0).collect();
    // A call with the wrong number of operands has no edge.
    let has_changed = |f: Val| m.procedure(f).is_some_and(|it| changed.procedures[it.lambda]);
    let calls = |&mut (c, f): &mut _| m.is_live(c) && (has_changed(f) || sources.contains(&c));
    let Hooks { finds, interrupted, blames_through } = &mut graph.hooks;
    let hooks = Hooks {
        finds: finds.extract_if(.., |it| sources.contains(&it.0)).collect(),
        interrupted: interrupted.extract_if(.., |it| sources.contains(&it.0)).collect(),
        blames_through: blames_through.extract_if(.., |it| sources.contains(&it.1)).collect(),
    };
    Again { callee: graph.callee.extract_if(.., calls).collect(), hooks }
}

/// Leaves later strata a graph without retired configurations, or the values of retired code.
pub fn drop_from(graph: &mut Graph, m: &mut Domain<'_>, ids: &Numbering) {
    let retired = values(m, ids);
    let (live, stays) = (|c: Conf| m.is_live(c), |val: Val| !retired.contains(val));
    for pairs in [&mut graph.epsilon, &mut graph.shortcut, &mut graph.path, &mut graph.enters] {
        pairs.retain(|&(c, next)| live(c) && live(next));
    }
    for edges in [&mut graph.push, &mut graph.pop, &mut graph.pred] {
        edges.retain(|&(c, _, next)| live(c) && live(next));
    }
    for rows in [&mut graph.capture, &mut graph.callee, &mut graph.hooks.finds] {
        rows.retain(|&(c, val)| live(c) && stays(val));
    }
    graph.throw.retain(|&(c, _, next)| live(c) && live(next));
    graph.halts.retain(|it| live(it.0));
    graph.hooks.interrupted.retain(|it| live(it.0));
    graph.crowded.retain(|it| stays(it.0));
    graph.escaped = graph.escaped.difference(&retired);
    graph.retired = retired;
}

fn values(m: &mut Domain<'_>, ids: &Numbering) -> Vals {
    let all = m.made_values();
    let is_gone = |site: Option<ExpId>| site.is_some_and(|it| ids.has_retired(it));
    let is_retired = |&val: &Val| match m.closure(val) {
        Some(closure) => ids.has_retired_lambda(closure.lambda) || is_gone(closure.site),
        None => match m.object(val).site {
            Site::Allocated(e, time) | Site::Read(e, time) => {
                ids.has_retired(e) || is_gone(m.times[time].site)
            }
            Site::Constant(it) => ids.has_retired_constant(it),
            Site::Crowd => false,
        },
    };
    all.filter(is_retired).collect()
}
