//! The group of columns that an analysis has in a table for people.

use analysis::Analysis;

use super::run::{Figures, Outcome, Run};
use super::table::Table;
use crate::layout::{duration, grouped};

/// The name of the last row of a table that compares refinements or has observed runs.
const TOTAL: &str = "(all)";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Answered,
    Configurations,
    Edges,
    Singletons,
    SingleTargets,
    Possible,
    Answers,
    Observed,
    Time,
}

impl Column {
    fn heading(self) -> &'static str {
        match self {
            Self::Answered => "answered",
            Self::Configurations => "configs",
            Self::Edges => "edges",
            Self::Singletons => "singleton",
            Self::SingleTargets => "1-target",
            Self::Possible => "possible",
            Self::Answers => "answers",
            Self::Observed => "observed",
            Self::Time => "time",
        }
    }

    /// Its cell for some runs together: the sum, or for a share the mean.
    fn cell(self, runs: &[&Figures]) -> Option<String> {
        let sum = |figure: fn(&Figures) -> usize| runs.iter().map(|&f| figure(f)).sum::<usize>();
        let first = runs.first()?;
        Some(match self {
            Self::Answered => runs
                .iter()
                .all(|f| f.answered == first.answered)
                .then(|| first.answered.to_string())?,
            Self::Configurations => grouped(sum(|f| f.configurations) as u64),
            Self::Edges => grouped(sum(|f| f.edges) as u64),
            Self::Singletons => {
                format!("{}/{}", sum(|f| f.singleton_variables), sum(|f| f.variables))
            }
            Self::SingleTargets => {
                format!("{}/{}", sum(|f| f.single_target_calls), sum(|f| f.calls))
            }
            Self::Possible => {
                grouped(runs.iter().map(|f| f.possible_faults).sum::<Option<usize>>()? as u64)
            }
            Self::Answers => {
                grouped(runs.iter().map(|f| f.all_answers()).sum::<Option<usize>>()? as u64)
            }
            Self::Observed => {
                let shares: Option<f64> = runs.iter().map(|f| Some(f.observed?.share)).sum();
                format!("{:.1}%", 100.0 * shares? / runs.len() as f64)
            }
            Self::Time => duration(runs.iter().map(|f| f.seconds).sum()),
        })
    }

    /// An incomplete run has no precision to show.
    fn of(self, outcome: &Outcome) -> Option<String> {
        match (self, outcome) {
            (_, Outcome::Complete(figures)) => self.cell(&[figures]),
            (Self::Singletons, _) => Some(outcome.status().into()),
            (Self::SingleTargets | Self::Possible | Self::Answers | Self::Observed, _) => None,
            _ => self.cell(&[outcome.figures()?]),
        }
    }
}

pub struct Group<'a> {
    pub label: &'a str,
    pub headings: Vec<&'static str>,
    /// For each of [`Table::row_names`], its cells, and its outcome if it is one run.
    pub rows: Vec<(Vec<String>, Option<&'a Outcome>)>,
}

impl Table {
    fn any(&self, has: fn(&Figures) -> bool) -> bool {
        self.runs.iter().filter_map(|run| run.outcome.figures()).any(has)
    }

    fn has_total(&self) -> bool {
        let refined = self.analyses.iter().any(|(label, analysis)| label != analysis.name());
        refined || self.any(|f| f.observed.is_some())
    }

    pub(super) fn row_names(&self) -> impl Iterator<Item = &str> {
        self.programs().map(|runs| &*runs[0].program).chain(self.has_total().then_some(TOTAL))
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.analyses.iter().map(|(label, analysis)| self.group(label, *analysis))
    }

    fn group<'a>(&'a self, label: &'a str, analysis: Analysis) -> Group<'a> {
        let columns = [
            (Column::Answered, analysis == Analysis::Auto),
            (Column::Configurations, true),
            (Column::Edges, true),
            (Column::Singletons, true),
            (Column::SingleTargets, true),
            (Column::Possible, self.any(|f| f.possible_faults.is_some())),
            (Column::Answers, self.any(|f| f.answers.is_some())),
            (Column::Observed, self.any(|f| f.observed.is_some())),
            (Column::Time, true),
        ];
        let columns = || columns.iter().filter(|(_, shown)| *shown).map(|&(column, _)| column);
        let cells = |cell: &dyn Fn(Column) -> Option<String>| {
            columns().map(|column| cell(column).unwrap_or("-".into())).collect()
        };
        let outcome =
            |runs: &'a [Run]| runs.iter().find(|run| run.label == label).map(|run| &run.outcome);
        let mut rows: Vec<_> = (self.programs().map(outcome))
            .map(|outcome| (cells(&|column| column.of(outcome?)), outcome))
            .collect();
        if self.has_total() {
            let complete = |runs: &&[Run]| {
                let complete =
                    runs.iter().filter(|run| matches!(run.outcome, Outcome::Complete(_)));
                complete.count() == self.analyses.len()
            };
            let all: Vec<_> = self
                .programs()
                .filter(complete)
                .filter_map(|runs| outcome(runs)?.figures())
                .collect();
            rows.push((cells(&|column| column.cell(&all)), None));
        }
        Group { label, headings: columns().map(Column::heading).collect(), rows }
    }

    /// Lines that explain the headings.
    pub(super) fn legend(&self) -> impl Iterator<Item = &'static str> {
        let lines = [
            (true, "singleton: variables with one value; 1-target: calls with one callee"),
            (
                self.any(|f| f.possible_faults.is_some()),
                "possible: faults that `check` cannot rule out",
            ),
            (self.any(|f| f.answers.is_some()), "answers: those of all the queries together"),
            (
                self.any(|f| f.observed.is_some()),
                "observed: the share of the facts that a run showed",
            ),
            (
                self.has_total(),
                "(all): sums and mean shares, over the programs that every analysis completed",
            ),
        ];
        lines.into_iter().filter_map(|(applies, line)| applies.then_some(line))
    }
}
