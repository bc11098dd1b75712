//! All the runs of a batch, and their JSON and CSV.

use std::io::{self, Write};

use analysis::Analysis;
use serde::Serialize;

use super::run::{Figures, Run};
use crate::layout::{count, grouped};
use crate::{FORMAT, cell, json};

/// How `summary.csv` starts. Later columns may be added after these.
pub const CSV_START: &str = "program,analysis,status,answered,";

/// The runs of a batch. Those of one program are next to each other.
#[derive(Debug)]
pub struct Table {
    /// Each analysis that was asked for, after its label.
    pub analyses: Vec<(String, Analysis)>,
    pub runs: Vec<Run>,
    /// How many files in the folders were not taken for programs.
    pub passed_over: usize,
}

impl Table {
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Document<'a> {
            format: u32,
            status: &'static str,
            analyses: Vec<Analysis>,
            passed_over: usize,
            runs: &'a [Run],
        }
        let status =
            if self.with_status("complete") == self.runs.len() { "complete" } else { "incomplete" };
        let analyses = self.analyses.iter().map(|&(_, analysis)| analysis).collect();
        let (passed_over, runs) = (self.passed_over, &self.runs);
        json::line(out, &Document { format: FORMAT, status, analyses, passed_over, runs })
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        type Column = (&'static str, fn(&Figures) -> String);
        const FIGURES: [Column; 10] = [
            ("answered", |f| f.answered.to_string()),
            ("configurations", |f| f.configurations.to_string()),
            ("edges", |f| f.edges.to_string()),
            ("variables", |f| f.variables.to_string()),
            ("singleton_variables", |f| f.singleton_variables.to_string()),
            ("calls", |f| f.calls.to_string()),
            ("single_target_calls", |f| f.single_target_calls.to_string()),
            ("widened_procedures", |f| f.widened_procedures.to_string()),
            ("warnings", |f| f.warnings.to_string()),
            ("seconds", |f| format!("{:.6}", f.seconds)),
        ];
        type Optional = (&'static str, fn(&Figures) -> Option<String>);
        const OPTIONAL: [Optional; 6] = [
            ("possible_faults", |f| Some(f.possible_faults?.to_string())),
            ("observed_facts", |f| Some(f.observed?.facts.to_string())),
            ("observed_shown", |f| Some(f.observed?.shown.to_string())),
            ("observed_share", |f| Some(f.observed?.share.to_string())),
            ("observed_missed", |f| Some(f.observed?.missed.to_string())),
            ("answers", |f| Some(f.all_answers()?.to_string())),
        ];
        // Through a buffer, because the CSV writer would hide the kind of an I/O error.
        let mut bytes = Vec::new();
        let mut csv = csv::Writer::from_writer(&mut bytes);
        let (names, later) = (FIGURES.map(|(name, _)| name), OPTIONAL.map(|(name, _)| name));
        csv.write_record(
            [&["program", "analysis", "status"], &names[..], &["message", "refine"], &later]
                .concat(),
        )?;
        for Run { program, analysis, refine, outcome, .. } in &self.runs {
            for text in [&cell::escape(program), analysis.name(), outcome.status()] {
                csv.write_field(text)?;
            }
            for (_, figure) in FIGURES {
                csv.write_field(outcome.figures().map(figure).unwrap_or_default())?;
            }
            csv.write_field(&*cell::escape(outcome.message()))?;
            csv.write_field(refine.to_string())?;
            csv.write_record(
                OPTIONAL.map(|(_, figure)| outcome.figures().and_then(figure).unwrap_or_default()),
            )?;
        }
        drop(csv);
        out.write_all(&bytes)
    }

    /// The runs of each program.
    pub(super) fn programs(&self) -> impl Iterator<Item = &[Run]> {
        self.runs.chunk_by(|a, b| a.program == b.program)
    }

    fn with_status(&self, status: &str) -> usize {
        self.runs.iter().filter(|run| run.outcome.status() == status).count()
    }

    /// The sentence that opens every table with an incomplete run.
    pub(super) fn caveat(&self) -> Option<String> {
        let stopped = self.with_status("incomplete");
        let runs = count(self.runs.len(), "run");
        (stopped > 0).then(|| {
            format!("incomplete: a budget stopped {stopped} of {runs}; a stopped run is not sound")
        })
    }

    /// The sentence about the files that were passed over, if there were any.
    pub fn omission(&self) -> Option<String> {
        let files = count(self.passed_over, "file");
        (self.passed_over > 0).then(|| format!("passed over {files} with no Scheme extension"))
    }

    /// `3 programs, 6 runs: 5 complete, 1 error`.
    pub(super) fn tally(&self) -> String {
        let mut parts = vec![format!("{} complete", grouped(self.with_status("complete") as u64))];
        let [stopped, errors] = ["incomplete", "error"].map(|status| self.with_status(status));
        parts.extend((stopped > 0).then(|| format!("{} incomplete", grouped(stopped as u64))));
        parts.extend((errors > 0).then(|| count(errors, "error")));
        let (programs, runs) =
            (count(self.programs().count(), "program"), count(self.runs.len(), "run"));
        format!("{programs}, {runs}: {}", parts.join(", "))
    }
}
