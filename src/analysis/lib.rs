//! Runs an analysis and its later strata, and gives the result in the terms of the source.

mod ahead;
mod answer;
mod answering;
mod client_runs;
mod crowds;
mod labels;
mod options;
mod queries;
mod run;
mod session;
mod source_map;
mod stacks;
mod steps;
mod tables;

use ahead::Ahead;
pub use answer::{
    Answer, Call, Merged, Note, Procedure, Relation, Reuse, RuleCost, StackMarks, Stats, Variable,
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
pub use session::{Session, Sessions, Update};
pub use stacks::{BySummary, Holding, Spot, Stacks};
use syntax::program::Program;

/// What is asked of a program.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub options: &'a Options,
    pub catalog: &'static Catalog,
    pub queries: &'a Chosen,
    /// Without them the answer has only what the clients find, and is quicker.
    pub flows: bool,
}

impl Request<'_> {
    /// Analyses a program.
    pub fn answer(self, program: &Program) -> Result<Answer, OptionsError> {
        self.queries.suit(self.options.analysis)?;
        Ahead::during(program, self.options, None, |ahead| {
            Ok(self.read(&mut Run { ahead, ..Run::of(program, self.options, self.catalog)? }))
        })
    }

    /// Runs the later strata.
    pub fn read(self, run: &mut Run<'_>) -> Answer {
        let Request { options, queries, flows, .. } = self;
        let mut answer = if flows { run.answer() } else { run.blank_answer() };
        if options.source_map {
            answer.source_map = run.source_map();
        }
        let mut at_calls = Vec::new();
        if flows {
            [answer.stacks, at_calls] = run.stack_marks(options.relations);
        }
        run.run_clients(options, queries, &mut answer);
        if options.relations {
            answer.relations = run.relations(&answer, &at_calls, options);
        }
        // Later strata have a cost too, and can use up what is left of the budget.
        Answer {
            incomplete: run.incomplete.clone(),
            profile: answering::profile(&run.costs),
            ..answer
        }
    }
}
