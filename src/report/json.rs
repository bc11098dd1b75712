//! One answer, for a script.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::{FORMAT, Status, dearest_procedures};
use analysis::{
    Allocation, Analysis, Answer, Call, Effects, Explanation, Finding, FlowStep, Merged, Note,
    Options, Procedure, QueryAnswer, Refinements, Reuse, RuleCost, StackMarks, Stats, Values,
    Variable,
};

/// The first fields of every document about one answer.
#[derive(Serialize)]
pub struct Header {
    format: u32,
    analysis: Analysis,
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl Header {
    pub fn of(answer: &Answer) -> Self {
        let reason = answer.incomplete.as_ref().map(ToString::to_string);
        Self { format: FORMAT, analysis: answer.analysis, status: Status::of(answer), reason }
    }
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    header: Header,
    requested: Analysis,
    k: usize,
    refine: Refinements,
    summaries: &'a [String],
    notes: &'a [Note],
    result: &'a Values,
    variables: &'a [Variable],
    calls: &'a [Call],
    procedures: &'a [Procedure],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    escaped: &'a [Arc<str>],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    merged: &'a [Merged],
    stacks: &'a [StackMarks],
    widened: Vec<&'a Procedure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    findings: Option<&'a [Finding]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    allocations: Option<&'a [Allocation]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    effects: Option<&'a [Effects]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<&'a [FlowStep]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    answers: Option<&'a [QueryAnswer]>,
    stats: Stats,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<Profile<'a>>,
}

#[derive(Serialize)]
struct Profile<'a> {
    rules: &'a [RuleCost],
    procedures: Vec<&'a Procedure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reuse: Option<Reuse>,
}

impl<'a> Profile<'a> {
    fn of(options: &Options, answer: &'a Answer) -> Option<Self> {
        let (rules, reuse) = (&answer.profile, answer.reuse);
        options.profile.then(|| Profile { rules, procedures: dearest_procedures(answer), reuse })
    }
}

/// Writes the answer that `options` gave.
pub fn write(out: &mut dyn Write, options: &Options, answer: &Answer) -> io::Result<()> {
    let document = Document {
        header: Header::of(answer),
        requested: options.analysis,
        k: options.k,
        refine: options.refinements(),
        summaries: &options.summaries,
        notes: &answer.notes,
        result: &answer.result,
        variables: &answer.variables,
        calls: &answer.calls,
        procedures: &answer.procedures,
        escaped: &answer.escaped,
        merged: &answer.merged,
        stacks: &answer.stacks,
        widened: answer.procedures.iter().filter(|procedure| procedure.widened).collect(),
        findings: answer.findings.as_deref(),
        allocations: answer.allocations.as_deref(),
        effects: answer.effects.as_deref(),
        steps: answer.steps.as_deref(),
        answers: answer.answers.as_deref(),
        stats: answer.stats,
        profile: Profile::of(options, answer),
    };
    line(out, &document)
}

/// Writes the `changes` that an answer brings under `--watch`, and what it says of itself.
pub fn update(
    out: &mut dyn Write,
    options: &Options,
    answer: &Answer,
    changes: impl Serialize,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a, T> {
        #[serde(flatten)]
        changes: T,
        provisional: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        profile: Option<Profile<'a>>,
    }
    let (provisional, profile) = (answer.is_provisional(), Profile::of(options, answer));
    line(out, &Document { changes, provisional, profile })
}

/// Writes how values reach some variables.
pub fn chains(out: &mut dyn Write, answer: &Answer, variables: &[Explanation]) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        #[serde(flatten)]
        header: Header,
        notes: &'a [Note],
        variables: &'a [Explanation],
    }
    line(out, &Document { header: Header::of(answer), notes: &answer.notes, variables })
}

/// Writes a document on a line of its own.
pub fn line(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}
