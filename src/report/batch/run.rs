//! One row of a batch's table.

use std::collections::BTreeMap;

use analysis::{Analysis, Answer, Refinements, Severity, Values};
use serde::{Deserialize, Serialize};

/// One program under one analysis.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub program: String,
    /// The analysis that was asked for.
    pub analysis: Analysis,
    #[serde(default)]
    pub refine: Refinements,
    /// The heading of its column, and the name of its dump.
    #[serde(default)]
    pub label: String,
    #[serde(flatten)]
    pub outcome: Outcome,
    /// Whether an earlier batch computed it.
    #[serde(default)]
    pub reused: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Outcome {
    Complete(Figures),
    Incomplete {
        reason: String,
        #[serde(flatten)]
        figures: Figures,
    },
    Error {
        message: String,
        /// The message as a compiler shows it, with the source line.
        #[serde(skip_serializing_if = "Option::is_none")]
        diagnostic: Option<String>,
    },
}

/// The cost and precision of one answer.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Figures {
    pub answered: Analysis,
    pub configurations: usize,
    pub edges: usize,
    pub variables: usize,
    pub singleton_variables: usize,
    pub calls: usize,
    pub single_target_calls: usize,
    pub widened_procedures: usize,
    pub warnings: usize,
    pub seconds: f64,
    /// With the client `check`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub possible_faults: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observed: Option<Observed>,
    /// How many each query has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answers: Option<BTreeMap<String, usize>>,
}

impl Figures {
    pub fn all_answers(&self) -> Option<usize> {
        Some(self.answers.as_ref()?.values().sum())
    }
}

/// How the flows, calls, results and reached code of an answer compare with a run's.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Observed {
    /// The answer's.
    pub facts: usize,
    /// Those of them that the run showed.
    pub shown: usize,
    /// `shown` over `facts`, to four places.
    pub share: f64,
    /// Facts of the run that the answer lacks. It is unsound if there are any.
    pub missed: usize,
}

impl Observed {
    /// From the [totals](crate::diff::Diff::totals) of a comparison from the run to the answer.
    pub fn new([facts, surplus, missed]: [usize; 3]) -> Self {
        let shown = facts - surplus;
        let share =
            if facts == 0 { 1.0 } else { (shown as f64 / facts as f64 * 1e4).round() / 1e4 };
        Self { facts, shown, share, missed }
    }
}

impl Outcome {
    pub fn of(answer: &Answer, observed: Option<Observed>) -> Self {
        let single = |values: &Values| matches!(&values[..], [value] if &**value != "unknown");
        let figures = Figures {
            answered: answer.analysis,
            configurations: answer.stats.configurations,
            edges: answer.stats.edges,
            variables: answer.variables.len(),
            singleton_variables: answer.variables.iter().filter(|v| single(&v.values)).count(),
            calls: answer.calls.len(),
            single_target_calls: answer.calls.iter().filter(|call| single(&call.callees)).count(),
            widened_procedures: answer.procedures.iter().filter(|p| p.widened).count(),
            warnings: answer.notes.len(),
            // Whole microseconds are read back from JSON as they were written.
            seconds: (answer.stats.seconds * 1e6).round() / 1e6,
            possible_faults: (answer.findings.as_ref())
                .map(|all| all.iter().filter(|it| it.severity == Severity::Possible).count()),
            observed,
            answers: answer.answers.as_ref().map(|all| {
                let count = |query: &str| all.iter().filter(|it| it.query == query).count();
                answer.queries.iter().map(|&query| (query.into(), count(query))).collect()
            }),
        };
        match &answer.incomplete {
            None => Self::Complete(figures),
            Some(reason) => Self::Incomplete { reason: reason.to_string(), figures },
        }
    }

    pub fn error(message: impl ToString) -> Self {
        Self::Error { message: message.to_string(), diagnostic: None }
    }

    pub fn figures(&self) -> Option<&Figures> {
        match self {
            Self::Complete(figures) | Self::Incomplete { figures, .. } => Some(figures),
            Self::Error { .. } => None,
        }
    }

    pub(super) fn status(&self) -> &'static str {
        match self {
            Self::Complete(_) => "complete",
            Self::Incomplete { .. } => "incomplete",
            Self::Error { .. } => "error",
        }
    }

    /// What went wrong, if anything did.
    pub(super) fn message(&self) -> &str {
        match self {
            Self::Complete(_) => "",
            Self::Incomplete { reason, .. } => reason,
            Self::Error { message, .. } => message,
        }
    }
}
