//! The steps in which `auto` gives up precision. Every limit is a count, so results repeat.

use domain::{Refinement, Refinements};
use engine::machine::{Limits, Machine};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{LambdaId, Note, NoteKind, Program};
use syntax::source::{FileId, Span};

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

/// What an attempt at `adaptive` does without.
#[derive(Clone, Debug, Default)]
pub enum GivenUp {
    #[default]
    Nothing,
    /// Local stores and contexts in these procedures, dearest first.
    Some(Vec<LambdaId>),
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
        if let GivenUp::Refinements = self {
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

    /// The step after this one, which has run out in `machine`.
    pub fn next(&self, machine: &Machine<'_>) -> Option<GivenUp> {
        match self {
            GivenUp::Nothing => {
                let dearest = dearest(machine);
                Some(if dearest.is_empty() { GivenUp::All } else { GivenUp::Some(dearest) })
            }
            GivenUp::Some(_) => Some(GivenUp::All),
            GivenUp::All => Some(GivenUp::Refinements),
            GivenUp::Refinements => None,
        }
    }

    /// The procedures that have one configuration at each point and no contexts, unless all do.
    pub fn procedures(&self) -> FxHashSet<LambdaId> {
        if let GivenUp::Some(some) = self {
            some.iter().copied().collect()
        } else {
            FxHashSet::default()
        }
    }

    pub fn is_everywhere(&self) -> bool {
        matches!(self, GivenUp::All | GivenUp::Refinements)
    }

    /// What is left of the `asked` refinements.
    pub fn refinements(&self, asked: Refinements) -> Refinements {
        match self {
            GivenUp::Nothing | GivenUp::Some(_) => asked,
            GivenUp::All => asked.iter().filter(|&it| it != Refinement::Context).collect(),
            GivenUp::Refinements => Refinements::NONE,
        }
    }

    /// A note at each procedure that it concerns, or else at the start of the program.
    pub fn notes(&self, program: &Program) -> Vec<Note> {
        let start = vec![Span { file: FileId::MAIN, start: 0, end: 0 }];
        let (what, spans) = match self {
            GivenUp::Nothing => return Vec::new(),
            GivenUp::Some(some) => (
                "telling the calls of this procedure apart",
                some.iter().map(|&it| program.lambdas[it].span).collect(),
            ),
            GivenUp::All => ("telling the calls of any procedure apart", start),
            GivenUp::Refinements => {
                ("the refinements, and telling the calls of any procedure apart", start)
            }
        };
        let message = format!("to stay within the budget, `auto` gave up {what}");
        spans
            .into_iter()
            .map(|span| Note { kind: NoteKind::Coarse, span, message: message.clone() })
            .collect()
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
