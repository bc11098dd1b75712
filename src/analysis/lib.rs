//! Runs an analysis and its later strata, and gives the result in the terms of the source.

mod answer;
mod answering;
mod client_runs;
mod crowds;
mod labels;
mod options;
mod queries;
mod run;
mod source_map;
mod stacks;
mod steps;
mod tables;

pub use answer::{
    Answer, Call, Merged, Note, Procedure, Relation, RuleCost, StackMarks, Stats, Variable,
};
pub use clients::{
    Allocation, Client, Effects, Explanation, Finding, FlowStep, QueryAnswer, RULES, Related, Rule,
    Severity, Subject, query,
};
pub use domain::{Refinement, Refinements, Values};
pub use engine::catalog::Catalog;
pub use engine::meter::{Cancel, Exhausted};
pub use options::{Analysis, Budget, Options, OptionsError, choose_summaries};
pub use queries::{Chosen, Queries};
pub use run::Run;
pub use stacks::{BySummary, Holding, Spot, Stacks};
use syntax::program::Program;

/// Analyses a program.
pub fn analyze(
    program: &Program,
    options: &Options,
    catalog: &'static Catalog,
    queries: &Chosen,
) -> Result<Answer, OptionsError> {
    queries.suit(options.analysis)?;
    let mut run = Run::of(program, options, catalog)?;
    let mut answer = run.answer();
    if options.source_map {
        answer.source_map = run.source_map();
    }
    let at_calls;
    [answer.stacks, at_calls] = run.stack_marks(options.relations);
    run.run_clients(options, queries, &mut answer);
    if options.relations {
        answer.relations = run.relations(&answer, &at_calls, options);
    }
    // Later strata have a cost too, and can use up what is left of the budget.
    Ok(Answer { incomplete: run.incomplete, profile: answering::profile(&run.costs), ..answer })
}

/// The same for a caller that wants only the findings of the clients. No flow set is worked out.
pub fn findings(
    program: &Program,
    options: &Options,
    catalog: &'static Catalog,
    queries: &Chosen,
) -> Result<Answer, OptionsError> {
    queries.suit(options.analysis)?;
    let mut run = Run::of(program, options, catalog)?;
    let mut answer = run.blank_answer();
    run.run_clients(options, queries, &mut answer);
    Ok(Answer { incomplete: run.incomplete, ..answer })
}
