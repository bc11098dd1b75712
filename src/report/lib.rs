//! Results as text, JSON, dumps, diffs and tables. Nothing here knows how an analysis works.

pub mod batch;
pub mod cell;
pub mod check;
pub mod clients;
pub mod diff;
pub mod dump;
pub mod graph;
pub mod json;
pub mod layout;
pub mod markup;
pub mod page;
pub mod sarif;
pub mod skeleton;
pub mod stack;
pub mod text;
pub mod why;

use serde::{Deserialize, Serialize};

use analysis::{Analysis, Answer, Procedure, Refinements};

/// The version of the JSON, dump and batch formats.
pub const FORMAT: u32 = 1;

/// Whether an analysis reached its fixed point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Complete,
    Incomplete,
}

impl Status {
    pub fn of(answer: &Answer) -> Self {
        if answer.incomplete.is_some() { Self::Incomplete } else { Self::Complete }
    }
}

/// What tells some analyses apart, in headings and as folders: each one's name, followed by its
/// refinements if the name alone would not do, as in `adaptive+narrow+fields`.
pub fn labels(all: impl Iterator<Item = (Analysis, Refinements)> + Clone) -> Vec<String> {
    let label = |(analysis, refine): (Analysis, Refinements)| match all
        .clone()
        .filter(|&(other, _)| other == analysis)
        .count()
    {
        1 => analysis.to_string(),
        _ => format!("{analysis}+{}", refine.to_string().replace(',', "+")),
    };
    all.clone().map(label).collect()
}

/// The procedures with the most configurations, most first.
fn dearest_procedures(answer: &Answer) -> Vec<&Procedure> {
    const SHOWN: usize = 15;
    let mut procedures: Vec<_> =
        answer.procedures.iter().filter(|p| p.configurations > 0).collect();
    procedures.sort_by_key(|procedure| std::cmp::Reverse(procedure.configurations));
    procedures.truncate(SHOWN);
    procedures
}
