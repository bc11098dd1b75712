//! Stack-summarizing control-flow analysis for Scheme.

mod analysis;
mod builtins;
mod concrete;
mod domain;
mod ids;
mod number;
#[path = "../rules/mod.rs"]
mod rules;
mod syntax;

pub use analysis::{
    Analysis, Answer, Budget, Call, Exhausted, Note, Options, OptionsError, Procedure, Relation,
    RuleCost, Stats, Values, Variable, analyze, summaries,
};
pub use syntax::error::Error;
pub use syntax::loader::Loader;
pub use syntax::program::{NoteKind, Program};
pub use syntax::source::Position;
