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
pub mod query;
mod reach;
mod results;
mod sites;
mod text;
mod view;
mod why;

pub use chains::{Explanation, Subject, run as explain};
pub use check::catalog::{RULES, Rule};
pub use check::reading::Reading;
pub use check::recovery::{Bypass, Recovery};
pub use check::success::Earlier;
pub use results::{Allocation, Client, Effects, Finding, FlowStep, QueryAnswer, Related, Severity};

use calls::Calls;
use engine::graph::Graph;
use engine::machine::Machine;
use query::{Asked, Query};
use reach::Reach;
use syntax::program::Note;
use syntax::source::Span;
use view::View;

/// What the clients and the queries found, if they were asked.
#[derive(Default)]
pub struct Found {
    pub findings: Option<Vec<Finding>>,
    pub allocations: Option<Vec<Allocation>>,
    pub effects: Option<Vec<Effects>>,
    pub steps: Option<Vec<FlowStep>>,
    pub answers: Option<Vec<QueryAnswer>>,
}

/// `check` reports the answers of the queries and the run's own `notes` too, and can give the type
/// of each procedure's clauses. It asks for its `reading` as late as it can.
pub fn run<'r, 'p: 'r>(
    m: &mut Machine<'p>,
    reading: &dyn Fn() -> &'r Reading<'p>,
    graph: &Graph,
    clients: &[Client],
    asked: &Asked,
    notes: &[Note],
    signatures: Option<&mut Vec<(Span, String)>>,
) -> Found {
    let pushdown = m.policy.pushdown;
    let wants = |client| clients.contains(&client);
    let m = &mut View::new(m, graph);
    let calls = &Calls::of(m, graph);
    let answers = (!asked.queries.is_empty()).then(|| query::run(m, graph, calls, asked));
    let more = check::More {
        notes,
        answers: answers.as_deref().unwrap_or_default(),
        queries: asked.known,
    };
    let findings = wants(Client::Check)
        .then(|| check::run(m, reading(), graph, calls, pushdown, more, signatures));
    let (mut allocations, mut effects) = (None, None);
    if wants(Client::Escape) || wants(Client::Dependence) {
        let reach = &Reach::of(m, graph, calls);
        allocations = wants(Client::Escape).then(|| escape::run(m, graph, calls, reach));
        effects =
            wants(Client::Dependence).then(|| dependence::run(m, graph, calls, reach, pushdown));
    }
    let steps = wants(Client::Why).then(|| why::run(m, graph, calls));
    Found { findings, allocations, effects, steps, answers }
}

/// The findings of `check` that need no graph.
pub fn check_text<'p>(
    m: &mut Machine<'p>,
    reading: &Reading<'p>,
    graph: &Graph,
    queries: &[Query],
) -> Vec<Finding> {
    check::without_graph(
        &mut View::new(m, graph),
        reading,
        check::More { queries, ..Default::default() },
    )
}
