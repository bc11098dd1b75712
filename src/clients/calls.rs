//! Runs `rules/clients/calls.rs`, once for all the clients.

use domain::Conf;
use engine::datalog::ascent;
use engine::graph::Graph;
use syntax::program::ExpId;

use super::given;
use super::view::{Routine, View};

/// Its relations. Each is described where it is declared.
pub struct Calls {
    pub point: Vec<(Conf, ExpId)>,
    pub calls: Vec<(Conf, ExpId, Routine)>,
    pub fails: Vec<(Conf, ExpId, Routine)>,
    pub jumps: Vec<(Conf, ExpId, Conf)>,
    pub invokes: Vec<(Routine, Routine)>,
    pub tail_calls: Vec<(Routine, Routine)>,
}

impl Calls {
    pub fn of(m: &View, graph: &Graph) -> Calls {
        machine!(m);
        let rules = ascent::ascent_run! {
            include_source!(client_rules::calls::calls);
            relation entering(Conf, Conf) = given::entering(m, graph);
            relation interrupts(Conf, Conf) = given::interrupts(m, graph);
            relation throw(Conf, Conf) = given::throw(graph);
        };
        Calls {
            point: rules.point,
            calls: rules.calls,
            fails: rules.fails,
            jumps: rules.jumps,
            invokes: rules.invokes,
            tail_calls: rules.tail_calls,
        }
    }
}
