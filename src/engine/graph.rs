//! The rule files composed into the program that builds a graph, and the graph that results.

use std::any::Any;
use std::mem;

use ::ascent::Lattice;
use domain::{
    Addr, Class, Conf, Filter, Frame, Home, OBJECTS, Place, Primitive, Seen, Set, Stack, Tag, Val,
    Vals, Writes,
};
use syntax::program::{Exp, ExpId};
use syntax::signature::Kinds;

use super::datalog::{ascent, expose};
use super::heap::{Heap, provider};
use super::indices::{hand_over, take_over};
use super::machine::{Again, HANDLERS, Hooks, Machine, PORTS, Question};

/// The relations that later strata read. Each is described where `rules/` declares it.
#[derive(Default)]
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

    // And only a graph that outlives an edit needs these.
    pub(crate) hooks: Hooks,
    /// The objects and procedures of retired code. No run has them, though the heap may.
    pub(crate) retired: Vals,
    /// Ascent's state, with the indices and the other relations.
    rest: Option<Box<dyn Any>>,
}

/// Exchanges the relations of a graph with those of Ascent's state.
macro_rules! swap {
    ($graph:ident, $rules:ident, $($more:ident)*) => {
        swap!($graph, $rules; epsilon push pop throw capture callee seen halts bound shortcut path pred enters crowded);
        $(mem::swap(&mut $graph.hooks.$more, &mut $rules.$more);)*
        mem::swap(&mut $graph.heap, &mut $rules.__heap_ind_common.heap);
    };
    ($graph:ident, $rules:ident; $($relation:ident)*) => {
        $(mem::swap(&mut $graph.$relation, &mut $rules.$relation);)*
    };
}

/// Runs some blocks of rules, from the graph that was handed over if there is one. A relation that
/// can fire again is named with its set of tuples, which must forget those first.
macro_rules! run {
    ($machine:ident, [$($more:ident: $tuples:ident),*], $($blocks:tt)*) => {{
        let mut rules = ascent::ascent_run! {
            struct Rules;
            $($blocks)*
            // Ascent starts from `Rules::default()`, and only code in a rule can name that type.
            halts(c) <-- for c in {
                #[expect(non_local_definitions)]
                impl Rules {
                    fn default() -> Rules {
                        let Some((mut graph, again)) = take_over::<(Graph, Again)>() else {
                            return Default::default();
                        };
                        let rest = graph.rest.take().and_then(|it| it.downcast::<Rules>().ok());
                        let mut rules = *rest.expect("a graph is resumed by the rules that kept it");
                        swap!(graph, rules, $($more)*);
                        again.callee.iter().for_each(|it| rules.callee_indices_0_1.forget(it));
                        $(again.hooks.$more.iter().for_each(|it| rules.$tuples.forget(it));)*
                        rules
                    }
                }
                std::iter::empty::<Conf>()
            };
        };
        let mut graph = Graph::default();
        swap!(graph, rules, $($more)*);
        graph.escaped = escaped($machine, &graph.bound, &graph.heap);
        graph.root = rules.root.last().map(|&(root,)| root);
        graph.rest = $machine.is_kept.then(|| Box::new(rules) as Box<dyn Any>);
        graph
    }};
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

    /// Goes on from a graph that was kept, with what the machine has to fire again.
    pub(crate) fn resume(self, machine: &mut Machine<'_>) -> Graph {
        hand_over(Box::new((self, machine.again.clone())));
        Graph::of(machine)
    }

    #[inline(never)]
    fn of_plain(machine: &mut Machine<'_>) -> Graph {
        expose!(m = machine);
        run! { machine, [],
            include_source!(rules::transitions::transitions);
            include_source!(rules::primitives::primitives);
            include_source!(rules::classical::classical);
            include_source!(rules::pushdown::pushdown);
            include_source!(rules::entries::entries);
            include_source!(rules::heap::heap);
            include_source!(rules::crowds::crowds);
            include_source!(rules::refinements::narrow::views);
            include_source!(rules::edits::calls);
        }
    }

    #[inline(never)]
    fn of_any(machine: &mut Machine<'_>) -> Graph {
        expose!(m = machine);
        run! { machine, [finds: finds_indices_0_1, interrupted: interrupted_indices_0,
            blames_through: blames_through_indices_0_1_2_3],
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
            include_source!(rules::edits::calls);
            include_source!(rules::edits::hooks);
        }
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
        self.current(&resolved)
    }

    /// `vals` without those of retired code.
    pub fn current(&self, vals: &Vals) -> Vals {
        if self.retired.is_empty() { vals.clone() } else { vals.difference(&self.retired) }
    }
}
