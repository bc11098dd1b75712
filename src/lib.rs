//! Stack-summarizing control-flow analysis for R7RS Scheme: pushdown analysis, so returns never
//! merge, with abstract garbage collection, so arguments rarely do.
//!
//! A [`Loader`] turns text into a [`Program`], and [`analyze`] turns that into an [`Answer`].
//! [`Options`] choose the analysis and its [`Budget`].
//!
//! ```
//! use sscfa::{Analysis, Loader, Options, analyze};
//!
//! let text = "(let* ((id (lambda (x) x)) (a (id 3)) (b (id 4))) b)";
//! let program = Loader::default().load_bytes("id.scm", text.as_bytes())?;
//!
//! let mut options = Options::default();
//! for (analysis, expected) in [(Analysis::Pdcfa, "3 4"), (Analysis::Ssgcfa, "4")] {
//!     options.analysis = analysis;
//!     let answer = analyze(&program, &options)?;
//!     // An incomplete answer is not sound, so look at this first.
//!     assert_eq!(answer.incomplete, None);
//!     assert_eq!(answer.result.join(" "), expected);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Analysis never runs the program, and does no I/O. A `Program` can be shared between threads,
//! and each call of `analyze` has a budget of its own.

#![warn(missing_docs)]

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
#[cfg(test)]
mod testing;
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
