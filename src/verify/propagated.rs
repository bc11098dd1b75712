//! Propagated summaries: each mark of α_S of the real stack is among those of the expression.

use rustc_hash::FxHashSet;

use super::unknown::Unknown;
use super::{Check, Gap};
use analysis::{Holding, Run};
use domain::{Domain, Summary};
use engine::summarizer::Summarizer;
use syntax::program::ExpId;

pub struct Propagated {
    pub summarizer: Summarizer,
    holding: Holding,
    checked: FxHashSet<(ExpId, Summary)>,
}

impl Propagated {
    /// `None` if the run propagates no summary.
    pub fn of(run: &mut Run) -> Option<Self> {
        let holding = run.propagate_everywhere()?;
        let catalog = run.machine.summarizer.catalog;
        let summarizer = Summarizer::new(&mut run.machine, catalog, &run.summaries);
        Some(Self { summarizer, holding, checked: FxHashSet::default() })
    }

    pub fn step(
        &mut self,
        domain: &Domain,
        unknown: &Unknown,
        exp: ExpId,
        stack: Summary,
    ) -> Check {
        if !self.checked.insert((exp, stack)) {
            return Ok(());
        }
        let marks = self.summarizer.befores(domain, stack);
        let is_covered =
            |mark| self.holding.has(exp, mark) || unknown.hides(domain, &domain.marks[mark].1);
        let Some(&missed) = marks.iter().find(|&&mark| !is_covered(mark)) else {
            return Ok(());
        };
        let name = domain.marks[missed].0;
        let run = format!("its stack has the mark {} of {name}", domain.mark_label(missed));
        Err(Gap::new(run, &self.holding.labels(domain, exp, name)))
    }
}
