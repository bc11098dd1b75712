//! Runs the clients as later strata, and puts what they find in answers and relations.

use std::cell::{OnceCell, RefCell};

use clients::query::Asked;
use clients::{Client, Explanation, Finding, Found, Reading, Recovery, Subject};
use engine::meter::{self, Cancel};

use super::Answer;
use super::options::Options;
use super::queries::Chosen;
use super::run::{Purpose, Run};

/// Runs past a fault can always have this many configurations and expressions, in all.
const RECOVERY: usize = 100_000;

impl<'p> Run<'p> {
    /// Fills the fields of `answer` that belong to the clients and the queries. An incomplete run has
    /// only what `check` finds in the text.
    pub fn run_clients(&mut self, options: &Options, chosen: &Chosen, answer: &mut Answer) {
        let (clients, Chosen { queries, known }) = (&options.clients, chosen);
        answer.queries = chosen.names();
        let asked = Asked { queries, known, marks: self.marks_at_calls(&chosen.summaries()) };
        let (program, checks) = (self.machine.program, clients.contains(&Client::Check));
        let (ahead, reading) = (RefCell::new(std::mem::take(&mut self.ahead)), OnceCell::new());
        let outline = &self.machine.outline.clone();
        let read = || &reading.get_or_init(|| ahead.borrow_mut().reading(program, outline)).0;
        if !(clients.is_empty() && queries.is_empty()) && self.incomplete.is_none() {
            let notes = self.notes();
            let types = options.source_map.then_some(&mut answer.source_map.signatures);
            let found = self
                .stratum(|m, graph| clients::run(m, &read, graph, clients, &asked, &notes, types));
            if self.incomplete.is_none() {
                Found {
                    findings: answer.findings,
                    allocations: answer.allocations,
                    effects: answer.effects,
                    steps: answer.steps,
                    answers: answer.answers,
                } = found;
            }
        }
        self.ahead = ahead.into_inner();
        let mut reading = reading.into_inner().filter(|it| it.1).map(|it| it.0);
        if let Some((findings, reading)) = answer.findings.as_mut().zip(reading.as_ref()) {
            // Each takes a fresh run, and the code behind a new fault mostly has its old configurations.
            if !self.is_provisional {
                self.find_later_faults(options, reading, findings);
            }
        } else if checks && !options.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            let reading = reading.get_or_insert_with(|| self.ahead.reading(program, outline).0);
            answer.from_text = clients::check_text(&mut self.machine, reading, &self.graph, known);
        }
        meter::add(&mut self.costs, &std::mem::take(&mut self.ahead.costs));
        reading.into_iter().for_each(|it| self.ahead.earlier = Some(it.into_earlier()));
    }

    /// Adds the faults that an earlier one hides, by runs that leave out the statements that fail.
    /// Together they cost about as much as this one at most. One that is incomplete adds nothing.
    fn find_later_faults(
        &self,
        options: &Options,
        reading: &Reading<'p>,
        findings: &mut Vec<Finding>,
    ) {
        let (program, catalog) = (self.machine.program, self.machine.summarizer.catalog);
        let cost = |run: &Run<'_>| run.machine.confs.len() + program.exps.len();
        let (mut recovery, mut left) = (Recovery::default(), RECOVERY.max(cost(self)));
        let mut plan = recovery.plan(&self.machine, findings);
        while let Some(bypass) = plan.take().filter(|_| left > 0) {
            let mut options = options.clone();
            options.budget.time = options.budget.time.saturating_sub(self.started.elapsed());
            let Ok(mut run) = Run::with(program, &options, catalog, Purpose::Bypassing(&bypass))
            else {
                return;
            };
            if run.incomplete.is_some() {
                return;
            }
            let more = run.stratum(|m, graph| {
                clients::run(m, &|| reading, graph, &[Client::Check], &Asked::default(), &[], None)
                    .findings
            });
            let Some(more) = more.filter(|_| run.incomplete.is_none()) else { return };
            recovery.merge(findings, more);
            left = left.saturating_sub(cost(&run));
            plan = recovery.plan(&run.machine, findings);
        }
    }

    /// How each value gets to each subject. `None` if the run is incomplete.
    pub fn explain(&mut self, subjects: &[Subject]) -> Option<Vec<Explanation>> {
        if self.incomplete.is_some() {
            return None;
        }
        let explanations = self.stratum(|m, graph| clients::explain(m, graph, subjects));
        self.incomplete.is_none().then_some(explanations)
    }
}
