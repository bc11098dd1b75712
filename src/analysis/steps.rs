//! The steps in which `auto` gives up precision. Every limit is a count, so results repeat.

use domain::{Policy, Refinement, Refinements, Stores};
use engine::graph::Graph;
use engine::machine::{Limits, MOST_CALLEES, Machine};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{LambdaId, Note, NoteKind, Program};
use syntax::source::Span;

use super::options::Budget;

/// `auto` gives up on `ssgcfa` once it keeps coming back to code that it has reached, or is large in
/// any case.
const EXACT: Limits =
    Limits { configurations: 10_000, repeats: Some(300), bytes: 2 << 20, tuples: u64::MAX };
/// An attempt that is not the last gets a quarter of the configurations, or this many for each
/// expression if that is more.
const PER_EXPRESSION: usize = 8;
/// It also gets this many tuples for each of those, as a measure of its time.
const TUPLES: u64 = 50;

/// Calls are where the cost is once they have this many callees for each configuration.
const CALLEES: usize = 4;

/// What an attempt at `adaptive` does without.
#[derive(Clone, Debug, Default)]
pub struct GivenUp {
    pub step: Step,
    /// Calling very many procedures other than through unknown code.
    pub wide_calls: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Step {
    #[default]
    Nothing,
    /// Local stores and contexts in these procedures, dearest first.
    Procedures(Vec<LambdaId>),
    /// Those everywhere.
    All,
    /// The refinements too.
    Refinements,
}

pub fn whole(budget: Budget) -> Limits {
    Limits {
        configurations: budget.configurations,
        repeats: None,
        bytes: budget.memory,
        tuples: u64::MAX,
    }
}

pub fn exact(budget: Budget) -> Limits {
    Limits {
        configurations: budget.configurations.min(EXACT.configurations),
        bytes: budget.memory.min(EXACT.bytes),
        ..EXACT
    }
}

impl GivenUp {
    /// The limits of this attempt. They leave time for the later ones, and memory for the clients.
    pub fn limits(&self, program: &Program, budget: Budget) -> Limits {
        if self.step == Step::Refinements {
            return whole(budget);
        }
        let usual = Budget::default().configurations.max(budget.configurations);
        let share = (usual / 4).max(program.exps.len().saturating_mul(PER_EXPRESSION));
        Limits {
            configurations: budget.configurations.min(share),
            repeats: None,
            bytes: budget.memory / 4 * 3,
            tuples: (share as u64).saturating_mul(TUPLES),
        }
    }

    /// What the next attempt does without, now that this one has run out.
    pub fn next(&self, m: &Machine<'_>, graph: &Graph) -> Option<GivenUp> {
        let can_spill = m.program.has_unknown_model();
        if can_spill && !self.wide_calls && graph.callee.len() > CALLEES * m.confs.len() {
            return Some(GivenUp { wide_calls: true, ..self.clone() });
        }
        let step = match self.step {
            Step::Nothing => {
                Some(dearest(m)).filter(|it| !it.is_empty()).map_or(Step::All, Step::Procedures)
            }
            Step::Procedures(_) => Step::All,
            Step::All => Step::Refinements,
            Step::Refinements => return None,
        };
        Some(GivenUp { step, wide_calls: self.wide_calls })
    }

    /// The procedures that have one configuration at each point and no contexts, unless all do.
    pub fn procedures(&self) -> &[LambdaId] {
        if let Step::Procedures(some) = &self.step { some } else { &[] }
    }

    /// What is left of a policy.
    pub fn coarsen(&self, policy: Policy) -> Policy {
        let policy = Policy { spills: self.wide_calls, ..policy };
        let global = Policy { k: 0, collects: false, stores: Stores::Split { cap: 0 }, ..policy };
        match self.step {
            Step::Nothing | Step::Procedures(_) => policy,
            Step::All => {
                let kept = policy.refinements.iter().filter(|&it| it != Refinement::Context);
                Policy { refinements: kept.collect(), ..global }
            }
            Step::Refinements => Policy { refinements: Refinements::NONE, ..global },
        }
    }

    /// A note at each procedure that it concerns, or else at the start of the program.
    pub fn notes(&self, program: &Program) -> Vec<Note> {
        let note = |span, what: &str| Note {
            kind: NoteKind::Coarse,
            span,
            message: format!("to stay within the budget, `auto` gave up {what}"),
        };
        // An edit may have removed one.
        let spans = self.procedures().iter().map(|&it| program.lambdas[it].span);
        let spans = spans.filter(|&it| !program.sources.is_builtin(it));
        let mut notes: Vec<Note> =
            spans.map(|it| note(it, "telling the calls of this procedure apart")).collect();
        let wide = format!(
            "following a call to over {MOST_CALLEES} procedures, which then count as escaped"
        );
        let everywhere = [
            (self.wide_calls, &*wide),
            (
                matches!(self.step, Step::All | Step::Refinements),
                "telling the calls of any procedure apart",
            ),
            (self.step == Step::Refinements, "the refinements"),
        ];
        notes.extend(everywhere.into_iter().filter(|it| it.0).map(|it| note(Span::START, it.1)));
        notes
    }
}

/// The fewest procedures that have three quarters of the configurations past the first at each point.
fn dearest(m: &Machine<'_>) -> Vec<LambdaId> {
    let (mut points, mut repeats) = (FxHashSet::default(), FxHashMap::<LambdaId, usize>::default());
    for conf in m.confs.ids().map(|c| m.confs[c]) {
        let running = m.on_behalf_of(conf.exp, conf.time);
        if !points.insert((conf.exp, running))
            && let Some(procedure) = m.outline.procedure(m.program, running)
        {
            *repeats.entry(procedure).or_default() += 1;
        }
    }
    let mut repeats: Vec<(LambdaId, usize)> = repeats.into_iter().collect();
    repeats.sort_unstable_by_key(|&(procedure, count)| (std::cmp::Reverse(count), procedure));
    let total: usize = repeats.iter().map(|it| it.1).sum();
    let (mut dearest, mut covered) = (Vec::new(), 0);
    for (procedure, count) in repeats {
        if covered * 4 < total * 3 {
            dearest.push(procedure);
        }
        covered += count;
    }
    dearest
}
