//! Runs an analysis and its later strata, and gives the result in the terms of the source.

mod answer;
mod answering;
mod client_runs;
mod crowds;
mod labels;
mod options;
mod run;
mod source_map;
mod stacks;
mod steps;
mod tables;

pub use answer::{
    Answer, Call, Merged, Note, Procedure, Relation, RuleCost, StackMarks, Stats, Variable,
};
pub use clients::{
    Allocation, Client, Effects, Explanation, Finding, FlowStep, RULES, Related, Rule, Severity,
    Subject,
};
pub use domain::{Refinement, Refinements, Values};
pub use engine::catalog::Catalog;
pub use engine::meter::{Cancel, Exhausted};
pub use options::{Analysis, Budget, Options, OptionsError, choose_summaries};
pub use run::Run;
pub use stacks::{BySummary, Holding, Spot, Stacks};
use syntax::program::Program;

/// Analyses a program.
pub fn analyze(
    program: &Program,
    options: &Options,
    catalog: &'static Catalog,
) -> Result<Answer, OptionsError> {
    let mut run = Run::of(program, options, catalog)?;
    let mut answer = run.answer();
    if options.source_map {
        answer.source_map = run.source_map();
    }
    let at_calls;
    [answer.stacks, at_calls] = run.stack_marks(options.relations);
    run.run_clients(&options.clients, &mut answer);
    if let Some(findings) = &mut answer.findings {
        run.find_later_faults(options, catalog, findings);
    }
    let is_cancelled = options.cancel.as_ref().is_some_and(Cancel::is_cancelled);
    if options.clients.contains(&Client::Check) && answer.findings.is_none() && !is_cancelled {
        answer.from_text = clients::check_text(&mut run.machine, &run.graph);
    }
    if options.relations {
        answer.relations = run.relations(&answer, &at_calls, options);
    }
    // Later strata have a cost too, and can use up what is left of the budget.
    Ok(Answer { incomplete: run.incomplete, profile: answering::profile(&run.costs), ..answer })
}
