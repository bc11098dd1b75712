//! Stack-summarizing control-flow analysis for R7RS Scheme: pushdown analysis, so returns never
//! merge, with abstract garbage collection, so arguments rarely do.
//!
//! A [`Loader`] turns text into a [`Program`], and [`analyze`] turns that into an [`Answer`].
//! [`Options`] choose the analysis and its [`Budget`]. A [`Session`] follows a program through its edits.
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

mod queries;
#[path = "../rules/queries.rs"]
mod query_rules;
#[path = "../rules/summaries.rs"]
mod rules;
mod session;
mod summaries;

// A user's rules name these from the root of the crate.
use ::{domain, syntax};
use analysis::query;
pub use analysis::{
    Allocation, Analysis, Answer, Budget, Call, Client, Effects, Exhausted, Finding, FlowStep,
    Merged, Note, Options, OptionsError, Procedure, QueryAnswer, Refinement, Refinements, Related,
    Relation, Reuse, RuleCost, Severity, StackMarks, Stats, Values, Variable,
};
pub use builtins::Loader;
pub use session::Session;
#[doc(hidden)]
pub use summaries::catalog;
pub use syntax::error::Error;
pub use syntax::program::{NoteKind, Program};
pub use syntax::scheme::Scheme;
pub use syntax::source::Position;

/// Analyses a program.
pub fn analyze(program: &Program, options: &Options) -> Result<Answer, OptionsError> {
    analyze_with_queries(program, options, &[])
}

/// Analyses a program, and runs the named [`queries`] on the result. They fill [`Answer::answers`].
///
/// ```
/// let program = sscfa::Loader::default().load_bytes("p.scm", b"(eval (read))")?;
/// let answer = sscfa::analyze_with_queries(&program, &Default::default(), &["tainted"])?;
/// assert_eq!(answer.answers.unwrap()[0].at.to_string(), "1:1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn analyze_with_queries(
    program: &Program,
    options: &Options,
    queries: &[&str],
) -> Result<Answer, OptionsError> {
    let queries = &queries::choose(queries)?;
    analysis::Request { options, catalog: catalog(), queries, flows: true }.answer(program)
}

/// The name and description of each query in `rules/queries.rs`, sorted.
pub fn queries() -> Vec<(&'static str, &'static str)> {
    queries::compiled().all.iter().map(|it| (it.name, it.description)).collect()
}

/// The name and description of each summary in `rules/summaries.rs`, sorted.
pub fn summaries() -> Vec<(&'static str, &'static str)> {
    catalog().summaries.clone()
}

/// Runs the `sscfa` command. It is public only so that the binary can call it.
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    engine::meter::bound_process();
    cli::command_line(cli::Build {
        id: env!("SSCFA_BUILD"),
        catalog: catalog(),
        queries: queries::compiled(),
    })
}
