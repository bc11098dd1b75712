//! One analysis run to its fixed point, or to the end of its budget.

use std::rc::Rc;
use std::time::Instant;

use super::ahead::Ahead;
use super::options::{Analysis, Options, OptionsError, choose_summaries};
use super::steps::{self, GivenUp};
use clients::Bypass;
use domain::{Policy, REACHABLE_ADDRESSES, Refinements, Stores, Survey};
use engine::catalog::Catalog;
use engine::flows;
use engine::graph::Graph;
use engine::machine::{Limits, Machine};
use engine::meter::{self, Allowance, Costs, Exhausted, Spent};
use engine::survey::{Surveys, survey};
use syntax::program::{Note, NoteKind, Program};
use syntax::source::Span;

/// A graph, with the tables that give its ids their meaning.
pub struct Run<'p> {
    /// The analysis that answered.
    pub analysis: Analysis,
    pub machine: Machine<'p>,
    pub graph: Graph,
    /// The summaries that were asked for.
    pub summaries: Vec<&'static str>,
    pub incomplete: Option<Exhausted>,
    pub(crate) given_up: GivenUp,
    pub costs: Costs,
    pub started: Instant,
    /// What later strata may spend.
    pub allowance: Allowance,
    /// What the graph took.
    pub(crate) spent: Spent,
    /// Whether the graph may hold facts of an earlier text.
    pub is_provisional: bool,
    pub(crate) ahead: Ahead<'p>,
    /// Only a run that a session keeps has any.
    pub(crate) surveys: Surveys,
}

/// What a run is for, beside its own answer.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    Answer,
    /// It leaves out some statements of the top level.
    Bypassing(&'a Bypass),
    /// A session keeps it.
    Keeping,
}

impl<'p> Run<'p> {
    pub fn of(
        program: &'p Program,
        options: &Options,
        catalog: &'static Catalog,
    ) -> Result<Run<'p>, OptionsError> {
        Run::with(program, options, catalog, Purpose::Answer)
    }

    pub(crate) fn with(
        program: &'p Program,
        options: &Options,
        catalog: &'static Catalog,
        purpose: Purpose,
    ) -> Result<Run<'p>, OptionsError> {
        let summaries = chosen_summaries(options, catalog)?;
        let started = Instant::now();
        let (budget, asked) = (options.budget, options.refinements());
        let allowance = options.allowance(started);
        let surveyed = |refinements| {
            meter::metered(&allowance, || {
                let mut surveys = Surveys::default();
                let kept = matches!(purpose, Purpose::Keeping).then_some(&mut surveys);
                (Rc::new(survey(program, refinements, Survey::empty(program), kept)), surveys)
            })
        };
        let whole_survey = surveyed(asked);

        // A summary inside configurations cannot wait for the graph to say what a call invokes.
        let has_them_inside =
            matches!(options.analysis, Analysis::Sscfa | Analysis::Ssgcfa | Analysis::Auto);
        let mut invoked = None;
        if catalog.needs_callees && has_them_inside && !summaries.is_empty() {
            let (analysis, refine) = (Analysis::Global, Some(Refinements::ALL));
            let first = Options { analysis, refine, k: 0, ..options.clone() };
            let first = Run::with(program, &first, catalog, purpose)?;
            if first.incomplete.is_some() {
                return Ok(first);
            }
            invoked = Some(flows::invoked(&first.machine, &first.graph));
        }

        let attempt = |analysis: Analysis, limits: Limits, given_up: GivenUp| {
            let policy = given_up.coarsen(policy(analysis, options));
            let lesser = (policy.refinements != asked).then(|| surveyed(policy.refinements));
            let ((survey, surveys), cut_short, survey_costs) =
                lesser.as_ref().unwrap_or(&whole_survey);
            let within = limits.within(&allowance);
            let ((machine, graph, spent), incomplete, mut costs) = meter::metered(&within, || {
                cut_short.clone().into_iter().for_each(meter::stop);
                let kept = kept_summaries(analysis, &summaries);
                let mut machine =
                    Machine::new(program, policy, catalog, &kept, survey.clone(), limits);
                match purpose {
                    Purpose::Answer => {}
                    Purpose::Bypassing(bypass) => machine.bypass.clone_from(bypass),
                    Purpose::Keeping => machine.is_kept = policy.has_heap(),
                }
                machine.domain.invoked.clone_from(&invoked);
                machine.coarse = given_up.procedures().iter().copied().collect();
                let graph = Graph::of(&mut machine);
                (machine, graph, meter::spent())
            });
            meter::add(&mut costs, survey_costs);
            let (summaries, allowance) = (summaries.clone(), allowance.clone());
            Run {
                analysis,
                machine,
                graph,
                summaries,
                incomplete,
                given_up,
                costs,
                started,
                allowance,
                spent,
                is_provisional: program.is_provisional,
                ahead: Ahead::default(),
                surveys: surveys.clone(),
            }
        };
        if options.analysis != Analysis::Auto {
            return Ok(attempt(options.analysis, steps::whole(budget), GivenUp::default())
                .blaming_a_summary());
        }
        let mut run = attempt(Analysis::Ssgcfa, steps::exact(budget), GivenUp::default());
        while !matches!(run.incomplete, None | Some(Exhausted::Time)) {
            let is_exact = run.analysis == Analysis::Ssgcfa;
            let next = if is_exact {
                Some(GivenUp::default())
            } else {
                run.given_up.next(&run.machine, &run.graph)
            };
            let Some(next) = next else { break };
            drop(run);
            run = attempt(Analysis::Adaptive, next.limits(program, budget), next);
        }
        Ok(run.blaming_a_summary())
    }

    /// What the run has to say of itself.
    pub(crate) fn notes(&self) -> Vec<Note> {
        let mut notes = self.given_up.notes(self.machine.program);
        notes.extend(self.is_provisional.then(|| Note {
            kind: NoteKind::Provisional,
            span: Span::START,
            message: "this answer is sound, but may still hold facts of earlier text".into(),
        }));
        notes
    }

    /// If a budget ran out while a summary was still growing, that is the reason.
    fn blaming_a_summary(mut self) -> Self {
        if matches!(
            self.incomplete,
            Some(Exhausted::Configurations | Exhausted::Time | Exhausted::Memory)
        ) && let Some(name) = self.machine.summarizer.growing(&self.machine)
        {
            self.incomplete = Some(Exhausted::Summary(name.into()));
        }
        self
    }

    /// Runs a later stratum within the budget. If that runs out, the whole run is incomplete.
    pub fn stratum<T>(&mut self, rules: impl FnOnce(&mut Machine<'p>, &Graph) -> T) -> T {
        let (result, exhausted, costs) =
            meter::metered(&self.allowance, || rules(&mut self.machine, &self.graph));
        self.incomplete = self.incomplete.take().or(exhausted);
        meter::add(&mut self.costs, &costs);
        result
    }
}

fn policy(analysis: Analysis, options: &Options) -> Policy {
    let stores = match analysis {
        Analysis::Adaptive => Stores::Split { cap: options.cap },
        Analysis::Global => Stores::Split { cap: 0 },
        _ => Stores::PerState,
    };
    let collects = matches!(analysis, Analysis::Gcfa | Analysis::Ssgcfa | Analysis::Adaptive);
    let (pushdown, rations) = (analysis.is_pushdown(), options.analysis == Analysis::Auto);
    let (k, refinements) = (options.k, options.refinements());
    Policy { k, collects, stores, pushdown, refinements, rations, spills: false }
}

/// The summaries that an analysis keeps inside its configurations.
fn kept_summaries(analysis: Analysis, chosen: &[&'static str]) -> Vec<&'static str> {
    let mut kept = match analysis {
        Analysis::Sscfa if chosen.is_empty() => vec!["frame-set"],
        Analysis::Sscfa => chosen.to_vec(),
        Analysis::Ssgcfa => [chosen, &[REACHABLE_ADDRESSES]].concat(),
        _ => Vec::new(),
    };
    kept.sort_unstable();
    kept.dedup();
    kept
}

pub(crate) fn chosen_summaries(
    options: &Options,
    catalog: &Catalog,
) -> Result<Vec<&'static str>, OptionsError> {
    if !options.summaries.is_empty() && !options.analysis.is_pushdown() {
        return Err(OptionsError::NotPushdown(options.analysis));
    }
    choose_summaries(catalog, &options.summaries)
}
