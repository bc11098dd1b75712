//! Runs the clients as later strata, and puts what they find in answers and relations.

use clients::{Client, Explanation, Finding, Recovery, Subject};
use engine::catalog::Catalog;
use engine::meter::Cancel;

use super::Answer;
use super::options::Options;
use super::run::Run;

/// Runs past a fault can always have this many configurations and expressions, in all.
const RECOVERY: usize = 100_000;

impl Run<'_> {
    /// Fills the fields of `answer` that belong to the clients. An incomplete run has only what `check`
    /// finds in the text.
    pub fn run_clients(
        &mut self,
        options: &Options,
        catalog: &'static Catalog,
        answer: &mut Answer,
    ) {
        let clients = &options.clients;
        if !clients.is_empty() && self.incomplete.is_none() {
            let notes = self.given_up.notes(self.machine.program);
            let types = options.source_map.then_some(&mut answer.source_map.signatures);
            let results = self.stratum(|m, graph| clients::run(m, graph, clients, &notes, types));
            if self.incomplete.is_none() {
                (answer.findings, answer.allocations, answer.effects, answer.steps) = results;
            }
        }
        if let Some(findings) = &mut answer.findings {
            self.find_later_faults(options, catalog, findings);
        } else if clients.contains(&Client::Check)
            && !options.cancel.as_ref().is_some_and(Cancel::is_cancelled)
        {
            answer.from_text = clients::check_text(&mut self.machine, &self.graph);
        }
    }

    /// Adds the faults that an earlier one hides, by runs that leave out the statements that fail.
    /// Together they cost about as much as this one at most. One that is incomplete adds nothing.
    fn find_later_faults(
        &self,
        options: &Options,
        catalog: &'static Catalog,
        findings: &mut Vec<Finding>,
    ) {
        let program = self.machine.program;
        let cost = |run: &Run<'_>| run.machine.confs.len() + program.exps.len();
        let (mut recovery, mut left) = (Recovery::default(), RECOVERY.max(cost(self)));
        let mut plan = recovery.plan(&self.machine, findings);
        while let Some(bypass) = plan.take().filter(|_| left > 0) {
            let mut options = options.clone();
            options.budget.time = options.budget.time.saturating_sub(self.started.elapsed());
            let Ok(mut run) = Run::bypassing(program, &options, catalog, &bypass) else { return };
            if run.incomplete.is_some() {
                return;
            }
            let (more, ..) =
                run.stratum(|m, graph| clients::run(m, graph, &[Client::Check], &[], None));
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
