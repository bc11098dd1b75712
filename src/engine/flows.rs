//! Runs `rules/graph/flows.rs`: flow sets by variable and by call.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::datalog::{ascent, expose};
use super::graph::Graph;
use super::machine::Machine;
use domain::{Domain, Home, Invoked, Vals, callee_name};
use syntax::program::{ExpId, VarId};

pub struct Flows {
    pub variables: FxHashMap<VarId, Vals>,
    pub targets: FxHashMap<ExpId, Vals>,
    pub result: Vals,
}

impl Flows {
    pub fn of(machine: &mut Machine<'_>, graph: &Graph) -> Flows {
        expose!(m = machine);
        expose!(graph = graph);
        let mut rules = ascent::ascent_run! { include_source!(rules::flows::flows); };
        Flows {
            variables: rules.flows.into_iter().collect(),
            targets: rules.targets.into_iter().collect(),
            result: rules.result.pop().unwrap_or_default().0,
        }
    }
}

/// The names of what each of the user's calls can invoke.
pub fn invoked(m: &Domain<'_>, graph: &Graph) -> Rc<Invoked> {
    let mut invoked = Invoked::default();
    for &(c, f) in graph.callee.iter().filter(|it| m.times[m.confs[it.0].time].site.is_none()) {
        let Some(closure) = m.procedure(f) else { continue };
        let name = m.program.lambdas[closure.lambda].name;
        let name = callee_name(name.map_or("lambda", |it| m.program.names.resolve(&it)));
        invoked.entry(m.confs[c].exp).or_default().insert(name.unwrap_or("unknown").into());
    }
    invoked.into()
}
