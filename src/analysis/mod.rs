//! Composes the rule files into programs, runs them under a budget, and returns relations.

mod answer;
mod answering;
mod catalog;
mod clients;
mod collector;
mod datalog;
mod flows;
mod graph;
mod indices;
mod machine;
mod meter;
mod options;
mod run;
mod source_map;
mod stacks;
mod summarizer;
mod tables;

pub use answer::{
    Answer, Call, Exhausted, Note, Procedure, Relation, RuleCost, StackMarks, Stats, Values,
    Variable,
};
pub use catalog::{choose as choose_summaries, summaries};
pub use clients::{Allocation, Client, Effects, Explanation, Finding, FlowStep, Severity};
pub use options::{Analysis, Budget, Options};
pub use run::Run;
pub use stacks::{BySummary, Holding, Spot, Stacks};
pub use summarizer::Summarizer;

use crate::syntax::program::Program;

/// Options that make no sense together.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionsError {
    /// No summary has this name.
    #[error("there is no summary `{0}`; `sscfa summaries` lists them")]
    UnknownSummary(String),
    /// The analysis keeps its stack in the store.
    #[error("{0} is not a pushdown analysis, so it takes no summary")]
    NotPushdown(Analysis),
    /// This build's `rules/summaries.rs` has a mistake.
    #[error("rules/summaries.rs: {0}")]
    BadSummary(String),
}

/// Analyses a program.
pub fn analyze(program: &Program, options: &Options) -> Result<Answer, OptionsError> {
    let mut run = Run::of(program, options)?;
    let mut answer = run.answer();
    if options.source_map {
        answer.source_map = run.source_map();
    }
    let at_calls;
    [answer.stacks, at_calls] = run.stack_marks(options.relations);
    run.run_clients(&options.clients, &mut answer);
    if options.relations {
        answer.relations = run.relations(&answer, &at_calls, options);
    }
    // Later strata have a cost too, and can use up what is left of the budget.
    Ok(Answer { incomplete: run.incomplete, profile: answering::profile(&run.costs), ..answer })
}
