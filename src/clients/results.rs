//! What the clients find, in the terms of the source.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use domain::Values;
use syntax::source::{Position, Sources, Span};

/// A use of the finished graph. `docs/clients.md` describes each.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Client {
    /// Calls that fail, unbound names, and code that is never reached
    Check,
    /// Which closures and objects can outlive the call that made them
    Escape,
    /// What each procedure may read and write, and which are pure
    Dependence,
    /// The steps by which values flow
    Why,
}

/// Something that `check` found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// How sure and how grave it is.
    pub severity: Severity,
    /// What was found, such as `wrong-type` or `unreached-branch`.
    pub rule: &'static str,
    /// Where the form starts.
    pub at: Position,
    /// Just past its end.
    pub end: Position,
    /// One sentence.
    pub message: String,
    /// For a call that fails further down: the calls that it leads to, ending at the one that fails.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub calls: Vec<Related>,
    /// The other places that have the same fault, such as the other uses of an unbound name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<Related>,
    #[serde(skip)]
    #[doc(hidden)]
    pub span: Span,
}

/// A further place that belongs to a [`Finding`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Related {
    /// Where the form starts.
    pub at: Position,
    /// Just past its end.
    pub end: Position,
    /// What happens there.
    pub message: String,
    #[serde(skip)]
    #[doc(hidden)]
    pub span: Span,
}

fn extent(sources: &Sources, span: Span) -> [Position; 2] {
    [span, Span { start: span.end, ..span }].map(|span| sources.position(span))
}

impl Finding {
    pub(crate) fn new(
        sources: &Sources,
        severity: Severity,
        rule: &'static str,
        span: Span,
        message: String,
    ) -> Self {
        let [at, end] = extent(sources, span);
        Finding { severity, rule, at, end, message, calls: Vec::new(), others: Vec::new(), span }
    }
}

/// By place, and the gravest first.
pub fn in_order(a: &Finding, b: &Finding) -> std::cmp::Ordering {
    (&a.at, a.severity, &a.message).cmp(&(&b.at, b.severity, &b.message))
}

impl Related {
    pub(crate) fn new(sources: &Sources, span: Span, message: String) -> Self {
        let [at, end] = extent(sources, span);
        Related { at, end, message, span }
    }
}

/// The weight of a [`Finding`], gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// It fails whenever it is reached.
    Certain,
    /// The analysis cannot rule out that it fails.
    Possible,
    /// It never runs or is never used, or it would fail if it did run.
    Warning,
    /// It limits what can be found.
    Note,
}

impl Severity {
    /// Its name in JSON and dumps.
    pub fn name(self) -> &'static str {
        match self {
            Self::Certain => "certain",
            Self::Possible => "possible",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// A closure or an object that some procedure makes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Allocation {
    /// Its name as a value: `lambda@3:5`, `pair@4:7`.
    pub value: Arc<str>,
    /// The form that makes it.
    pub at: Position,
    /// The procedure that makes it, as a value.
    pub maker: Arc<str>,
    /// The ways in which it can outlive that procedure's call. With none, it is local.
    pub escapes: Vec<&'static str>,
}

/// What can happen while a procedure is on the stack.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Effects {
    /// The variable that the procedure is defined as, if any.
    pub name: Option<String>,
    /// Its opening parenthesis.
    pub at: Position,
    /// The mutable locations that it may read: `count@2:9`, `pair@4:7.car`, `world`.
    pub reads: Values,
    /// Those that it may write.
    pub writes: Values,
    /// Those among both that never exist before the call.
    pub fresh: Values,
    /// Whether all that it reads and writes is fresh.
    pub pure: bool,
}

/// What a query of `rules/queries.rs` says of one place.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct QueryAnswer {
    /// The query's name.
    pub query: &'static str,
    /// Where the form starts.
    pub at: Position,
    /// What the query says.
    pub text: String,
    #[serde(skip)]
    #[doc(hidden)]
    pub span: Span,
}

/// One move of a value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct FlowStep {
    /// The form that moves it.
    pub at: Position,
    /// How it moves, such as `argument`, `return` or `store`.
    pub kind: &'static str,
    /// Where it was: `x@1:21`, `result:lambda@1:12`, `pair@4:7.car`.
    pub from: Arc<str>,
    /// Where it goes.
    pub to: Arc<str>,
}
