//! The rule files composed into the program that builds a graph, and the graph that results.

use ::ascent::Lattice;
use domain::{
    Addr, Class, Conf, Filter, Frame, Home, OBJECTS, Place, Primitive, Seen, Set, Stack, Tag, Val,
    Vals, Writes,
};
use syntax::program::{Exp, ExpId};
use syntax::signature::Kinds;

use super::datalog::{ascent, expose};
use super::heap::{Heap, provider};
use super::machine::{HANDLERS, Machine, PORTS, Question};

/// The relations that later strata read. Each is described where `rules/` declares it.
pub struct Graph {
    pub root: Option<Conf>,
    pub epsilon: Vec<(Conf, Conf)>,
    pub push: Vec<(Conf, Frame, Conf)>,
    pub pop: Vec<(Conf, Frame, Conf)>,
    pub throw: Vec<(Conf, Val, Conf)>,
    pub capture: Vec<(Conf, Val)>,
    pub callee: Vec<(Conf, Val)>,
    pub seen: Vec<(Conf, Seen)>,
    pub halts: Vec<(Conf,)>,
    pub bound: Vec<(Addr, Set)>,
    /// The objects and procedures for which `unknown` stands.
    pub escaped: Vals,

    // Pushdown analyses alone have the rest.
    pub shortcut: Vec<(Conf, Conf)>,
    pub path: Vec<(Conf, Conf)>,
    pub pred: Vec<(Conf, Frame, Conf)>,
    pub enters: Vec<(Conf, Conf)>,
    pub heap: Heap,
    pub crowded: Vec<(Val, Val)>,
}

/// The graph in the finished `rules` of a machine.
macro_rules! finished {
    ($rules:ident, $machine:ident) => {
        Graph {
            escaped: escaped($machine, &$rules.bound, &$rules.__heap_ind_common.heap),
            root: $rules.root.first().map(|&(root,)| root),
            epsilon: $rules.epsilon,
            push: $rules.push,
            pop: $rules.pop,
            throw: $rules.throw,
            capture: $rules.capture,
            callee: $rules.callee,
            seen: $rules.seen,
            halts: $rules.halts,
            bound: $rules.bound,
            shortcut: $rules.shortcut,
            path: $rules.path,
            pred: $rules.pred,
            enters: $rules.enters,
            crowded: $rules.crowded,
            heap: $rules.__heap_ind_common.heap,
        }
    };
}

fn escaped(machine: &Machine<'_>, bound: &[(Addr, Set)], heap: &Heap) -> Vals {
    if machine.policy.has_heap() || machine.on_unknown.is_none() {
        return heap.escaped().clone();
    }
    let stored = bound.iter().filter(|&&(addr, _)| addr.twin() == Addr::ESCAPED);
    Vals::union_all(stored.map(|&(_, set)| &machine.sets[set])).escaping()
}

impl Graph {
    /// The graph that the machine's policy gives. Every round visits every rule, so a closed program
    /// that binds no fluid goes without those that could derive nothing for it.
    pub fn of(machine: &mut Machine<'_>) -> Graph {
        let is_plain = machine.on_unknown.is_none() && machine.survey.fluids.is_empty();
        if is_plain { Graph::of_plain(machine) } else { Graph::of_any(machine) }
    }

    #[inline(never)]
    fn of_plain(machine: &mut Machine<'_>) -> Graph {
        expose!(m = machine);
        let rules = ascent::ascent_run! {
            include_source!(rules::transitions::transitions);
            include_source!(rules::primitives::primitives);
            include_source!(rules::classical::classical);
            include_source!(rules::pushdown::pushdown);
            include_source!(rules::entries::entries);
            include_source!(rules::heap::heap);
            include_source!(rules::crowds::crowds);
            include_source!(rules::refinements::narrow::views);
        };
        finished!(rules, machine)
    }

    #[inline(never)]
    fn of_any(machine: &mut Machine<'_>) -> Graph {
        expose!(m = machine);
        let rules = ascent::ascent_run! {
            include_source!(rules::transitions::transitions);
            include_source!(rules::primitives::primitives);
            include_source!(rules::classical::classical);
            include_source!(rules::pushdown::pushdown);
            include_source!(rules::entries::entries);
            include_source!(rules::heap::heap);
            include_source!(rules::crowds::crowds);
            include_source!(rules::fluids::fluids);
            include_source!(rules::failures::failures);
            include_source!(rules::unknown::unknown);
            include_source!(rules::refinements::narrow::views);
        };
        finished!(rules, machine)
    }

    pub fn edges(&self) -> usize {
        self.epsilon.len() + self.push.len() + self.pop.len() + self.throw.len()
    }

    /// `vals` with each reference replaced by what the heap has there.
    pub fn resolve(&self, vals: &Vals) -> Vals {
        let mut resolved = vals.without(Tag::Reference);
        for held in vals.references().filter_map(|addr| self.heap.passed(addr)) {
            resolved.join_mut(held.clone());
        }
        resolved
    }
}
