//! The clients: rule files in later strata, which put a finished graph to use.

/// Lets rules name the machine. An `ascent_source!` block cannot see a local variable, but it can
/// see a macro. A relation that a block is given is declared again after it, with its rows.
macro_rules! machine {
    ($machine:ident) => {
        macro_rules! m {
            () => {
                $machine
            };
        }
    };
}

mod calls;
mod chains;
mod check;
mod dependence;
mod escape;
mod given;
mod holders;
mod locations;
mod reach;
mod results;
mod sites;
mod view;
mod why;

pub use chains::{Explanation, Subject, run as explain};
pub use check::catalog::{RULES, Rule};
pub use check::recovery::{Bypass, Recovery};
pub use results::{Allocation, Client, Effects, Finding, FlowStep, Related, Severity};

use calls::Calls;
use engine::graph::Graph;
use engine::machine::Machine;
use reach::Reach;
use syntax::program::Note;
use syntax::source::Span;
use view::View;

/// What `check`, `escape`, `dependence` and `why` found, if they were asked.
pub type Found =
    (Option<Vec<Finding>>, Option<Vec<Allocation>>, Option<Vec<Effects>>, Option<Vec<FlowStep>>);

/// `check` reports the run's own `notes` too, and can give the type of each procedure's clauses.
pub fn run(
    m: &mut Machine<'_>,
    graph: &Graph,
    clients: &[Client],
    notes: &[Note],
    signatures: Option<&mut Vec<(Span, String)>>,
) -> Found {
    let pushdown = m.policy.pushdown;
    let wants = |client| clients.contains(&client);
    let m = &mut View::new(m, graph);
    let calls = &Calls::of(m, graph);
    let findings =
        wants(Client::Check).then(|| check::run(m, graph, calls, pushdown, notes, signatures));
    let (mut allocations, mut effects) = (None, None);
    if wants(Client::Escape) || wants(Client::Dependence) {
        let reach = &Reach::of(m, graph, calls);
        allocations = wants(Client::Escape).then(|| escape::run(m, graph, calls, reach));
        effects =
            wants(Client::Dependence).then(|| dependence::run(m, graph, calls, reach, pushdown));
    }
    (findings, allocations, effects, wants(Client::Why).then(|| why::run(m, graph, calls)))
}

/// The findings of `check` that need no graph.
pub fn check_text(m: &mut Machine<'_>, graph: &Graph) -> Vec<Finding> {
    check::without_graph(&mut View::new(m, graph))
}
