//! Stack-summarizing control-flow analysis for Scheme.

mod analysis;
mod builtins;
mod cli;
mod concrete;
mod domain;
mod ids;
mod number;
mod report;
#[path = "../rules/mod.rs"]
mod rules;
mod syntax;
mod verify;

pub use analysis::{
    Allocation, Analysis, Answer, Budget, Call, Client, Effects, Exhausted, Finding, FlowStep,
    Note, Options, OptionsError, Procedure, Relation, RuleCost, Severity, StackMarks, Stats,
    Values, Variable, analyze, summaries,
};
#[doc(hidden)]
pub use cli::command_line;
pub use syntax::error::Error;
pub use syntax::loader::Loader;
pub use syntax::program::{NoteKind, Program};
pub use syntax::source::Position;
