//! Composes the rule files into programs, runs them under a budget, and returns relations.

mod answer;
mod options;

pub use answer::{
    Answer, Call, Exhausted, Note, Procedure, Relation, RuleCost, Stats, Values, Variable,
};
pub use options::{Analysis, Budget, Options};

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
}

/// Analyses a program.
pub fn analyze(_program: &Program, _options: &Options) -> Result<Answer, OptionsError> {
    todo!()
}

/// The name and description of each summary in `rules/summaries.rs`, sorted.
pub fn summaries() -> Vec<(&'static str, &'static str)> {
    todo!()
}
