//! What an analysis found, in the terms of the source. Nothing here refers to the engine's tables.

use std::sync::Arc;

use serde::Serialize;

use clients::{Allocation, Effects, Finding, FlowStep, QueryAnswer};
use domain::Values;
use engine::meter::Exhausted;

use super::Analysis;
use syntax::program::NoteKind;
use syntax::source::Position;

/// The result of analysing one program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The analysis that answered: never `auto`.
    pub analysis: Analysis,
    /// The budget that ran out, if one did. The rest is then not sound.
    pub incomplete: Option<Exhausted>,
    /// What the program can return.
    pub result: Values,
    /// The variables that the user wrote, reached or not, by position.
    pub variables: Vec<Variable>,
    /// The calls that the user wrote, reached or not, by position.
    pub calls: Vec<Call>,
    /// The procedures that the user wrote, by position.
    pub procedures: Vec<Procedure>,
    /// The program's objects and procedures that unknown code can hold. `unknown` stands for each of
    /// these too, and a set that has `unknown` does not list them.
    pub escaped: Values,
    /// What each `pair@*` and `vector@*` stands for. [`Variable::merged`] refers to these.
    pub merged: Vec<Merged>,
    /// The marks of each of [`Options::summaries`](super::Options::summaries) on entry to each
    /// procedure that is reached, by summary and position. The relation `stacks` has calls too.
    pub stacks: Vec<StackMarks>,
    /// Unbound names, missing libraries and places where soundness cannot be kept, by position.
    pub notes: Vec<Note>,
    /// From [`Client::Check`](super::Client::Check), by position. Like the next three, it is `None`
    /// unless its client was asked for and the run is complete.
    pub findings: Option<Vec<Finding>>,
    /// The findings that need no graph, if `check` was asked for and the run is incomplete.
    #[doc(hidden)]
    pub from_text: Vec<Finding>,
    /// From [`Client::Escape`](super::Client::Escape), by position.
    pub allocations: Option<Vec<Allocation>>,
    /// From [`Client::Dependence`](super::Client::Dependence), for each procedure that is reached.
    pub effects: Option<Vec<Effects>>,
    /// From [`Client::Why`](super::Client::Why), by position.
    pub steps: Option<Vec<FlowStep>>,
    /// The names of the queries that were asked for, sorted.
    pub queries: Vec<&'static str>,
    /// Their answers, by position. It is `None` unless some were asked for and the run is complete.
    pub answers: Option<Vec<QueryAnswer>>,
    /// The size of the graph, and the time taken.
    pub stats: Stats,
    /// Each rule's cost, dearest first, if [`Options::profile`](super::Options::profile) is set.
    pub profile: Vec<RuleCost>,
    /// In a session, what it took over from the answer before.
    pub reuse: Option<Reuse>,
    /// Every relation, by name, if [`Options::relations`](super::Options::relations) is set.
    pub relations: Vec<Relation>,
    /// Empty unless `Options::source_map` is set.
    #[doc(hidden)]
    pub source_map: super::source_map::SourceMap,
}

impl Answer {
    /// Whether it may still hold facts of earlier text. A note says so too.
    pub fn is_provisional(&self) -> bool {
        self.notes.iter().any(|it| it.kind == NoteKind::Provisional)
    }
}

/// How a session came by an answer.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Reuse {
    /// Why it started again, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub afresh: Option<&'static str>,
    /// The tuples of the graph that it had already.
    pub kept: u64,
    /// Those that it added.
    pub derived: u64,
}

/// A variable and its flow set.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Variable {
    /// As written.
    pub name: String,
    /// The identifier that binds it.
    pub at: Position,
    /// Everything that it can be bound to.
    pub values: Values,
    /// Which of [`Answer::merged`] its `pair@*` and `vector@*` are.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub merged: Vec<usize>,
}

/// Allocation sites that met in such numbers that one value stands for them all.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Merged {
    /// `pair@*` or `vector@*`.
    pub value: Arc<str>,
    /// The sites, as values.
    pub sites: Values,
}

/// A call and its targets.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Call {
    /// The opening parenthesis.
    pub at: Position,
    /// The procedures that it can invoke.
    pub callees: Values,
    /// Whether control can get here.
    pub reached: bool,
}

/// A procedure, and what the analysis spent on it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Procedure {
    /// The variable that it is defined as, if any.
    pub name: Option<String>,
    /// The opening parenthesis.
    pub at: Position,
    /// Whether it can be entered.
    pub reached: bool,
    /// Whether `adaptive` passed its cap at some point in it.
    pub widened: bool,
    /// Whether `auto` found the k that was asked for too costly here, and entered it with k = 0 too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lowered: bool,
    /// Configurations in its body, and in built-in procedures on behalf of its calls.
    pub configurations: usize,
}

/// The marks of one summary, over every stack that can be in force at one place.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StackMarks {
    /// The summary's name.
    pub summary: String,
    /// The opening parenthesis.
    pub at: Position,
    /// In source terms: `frame@3:7`, `x@1:12`, `privileged`. A stack with no mark counts as `empty`.
    pub marks: Values,
}

/// Something to know before trusting the result.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// What it is about.
    pub kind: NoteKind,
    /// Where.
    pub at: Position,
    /// One sentence.
    pub message: String,
    /// The other places of the same missing library, unknown macro or loss of precision.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<Position>,
}

impl Note {
    #[doc(hidden)]
    pub fn places(&self) -> impl Iterator<Item = &Position> {
        std::iter::once(&self.at).chain(&self.others)
    }
}

/// The cost of a run.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes of the graph.
    pub configurations: usize,
    /// Push, pop, ε and continuation edges.
    pub edges: usize,
    /// From the normalized program to the fixed point. For `auto`, both attempts.
    pub seconds: f64,
}

/// The cost of one rule.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RuleCost {
    /// The rule's head and body relations.
    pub rule: String,
    /// Time spent in it, helpers included.
    pub seconds: f64,
    /// New tuples that it derived.
    pub tuples: u64,
}

/// A relation as text. Its rows are sorted and distinct, and identifiers follow from content.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relation {
    /// Its name, and the stem of its file in a dump.
    pub name: String,
    /// Column names.
    pub columns: Vec<String>,
    /// Whether it speaks of the source alone, and so compares across analyses.
    pub source: bool,
    /// Cells, unescaped.
    pub rows: Vec<Box<[Arc<str>]>>,
}
