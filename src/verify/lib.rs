//! Soundness, checked: runs a program on the concrete machine, and finds each step in an analysis.
//!
//! `claims` checks bindings, calls and the result against the reported answer, for any analysis.
//! `configurations` checks Theorem 1 against the graph, for the paper's pushdown analyses.
//! `propagated` checks the real stack against the summaries that were propagated over the graph.

mod abstraction;
mod claims;
mod configurations;
mod literals;
mod observed;
mod propagated;
mod unknown;

use std::fmt::Display;
use std::ops::ControlFlow;

use abstraction::{Abstraction, summary, time};
use claims::{Claims, Seen};
use configurations::Configurations;
pub use observed::observe;
use propagated::Propagated;
use unknown::Unknown;

use analysis::{Analysis, Answer, Exhausted, Run};
use concrete::{self, Event, Limits, Observer, Outcome, Sandbox, StackNote, Stamp, State, Value};
use domain::{Env, Time};
use syntax::program::{ExpId, LambdaId};
use syntax::source::Span;

/// A report lists no more of the analysis's values than this.
const MOST_LISTED: usize = 16;

#[derive(Debug)]
pub enum Verdict {
    /// Every step that was taken is covered.
    Covered {
        steps: u64,
        /// Whether whole configurations were checked, as well as the answer.
        configurations: bool,
        outcome: Outcome,
    },
    Uncovered(Uncovered),
    /// The analysis claims nothing, so the program was not run.
    Incomplete(Exhausted),
}

/// The first step that the analysis does not cover.
#[derive(Debug)]
pub struct Uncovered {
    /// From 1.
    pub step: u64,
    /// The expression or, if it is in the library, the user's call that led there.
    pub span: Span,
    pub gap: Gap,
}

/// How a run and an analysis differ.
#[derive(Debug)]
pub struct Gap {
    /// What the run did, such as "it calls builtin:car".
    pub run: String,
    /// What the analysis has instead, such as "{3, 4}".
    pub analysis: String,
}

impl Gap {
    fn new(run: String, values: &[impl Display]) -> Self {
        let mut listed: Vec<String> =
            values.iter().take(MOST_LISTED).map(ToString::to_string).collect();
        if values.len() > MOST_LISTED {
            listed.push(format!("and {} more", values.len() - MOST_LISTED));
        }
        Self { run, analysis: format!("{{{}}}", listed.join(", ")) }
    }
}

type Check = Result<(), Gap>;

/// Runs the program of `run` within `limits`, and checks it against `answer` and the graph.
pub fn verify(run: &mut Run, answer: &Answer, mut world: Sandbox, limits: Limits) -> Verdict {
    if let Some(exhausted) = &answer.incomplete {
        return Verdict::Incomplete(exhausted.clone());
    }
    let propagated = Propagated::of(run);
    if let Some(exhausted) = &run.incomplete {
        return Verdict::Incomplete(exhausted.clone());
    }
    let program = run.machine.program;
    let has_theorem = matches!(run.analysis, Analysis::Pdcfa | Analysis::Sscfa | Analysis::Ssgcfa);
    let mut verifier = Verifier {
        claims: Claims::of(program, answer, run.reached(), Unknown::of(run, answer)),
        configurations: has_theorem.then(|| Configurations::of(&run.machine)),
        abstraction: Abstraction::new(&run.machine, propagated.is_none()),
        propagated,
        run,
        steps: 0,
        failing: false,
        callee_made: Time::START,
        uncovered: None,
    };
    let outcome = concrete::observe(program, &mut world, limits, &mut verifier);
    match (verifier.uncovered, outcome) {
        (Some(uncovered), _) => Verdict::Uncovered(uncovered),
        (None, Some(outcome)) => {
            Verdict::Covered { steps: verifier.steps, configurations: has_theorem, outcome }
        }
        (None, None) => unreachable!("only an uncovered step stops the run"),
    }
}

struct Verifier<'r, 'p> {
    run: &'r mut Run<'p>,
    abstraction: Abstraction,
    claims: Claims,
    configurations: Option<Configurations>,
    propagated: Option<Propagated>,
    steps: u64,
    /// The current step has failed, so the call that it makes is not the one that the user wrote.
    failing: bool,
    /// When the closure that is being entered was made.
    callee_made: Time,
    uncovered: Option<Uncovered>,
}

impl Verifier<'_, '_> {
    fn record(&mut self, state: &State, check: Check) {
        if let Err(gap) = check {
            let span = self.run.machine.program.exps[state.users_exp()].span;
            self.uncovered.get_or_insert(Uncovered { step: state.step(), span, gap });
        }
    }
}

impl Observer for Verifier<'_, '_> {
    fn start(&mut self) -> Stamp {
        Stamp(Time::START.0)
    }

    fn tick(&mut self, now: Stamp, call: ExpId, lambda: LambdaId) -> Stamp {
        let callee = self.run.machine.close(lambda, Env::EMPTY, self.callee_made);
        Stamp(self.run.machine.tick(time(now), call, callee).0)
    }

    fn resume(&mut self, now: Stamp, then: Stamp) -> Stamp {
        Stamp(self.run.machine.resume(time(now), time(then)).0)
    }

    /// α_S: the summaries' own `push`, on α of the real frame.
    fn push(&mut self, state: &State) -> StackNote {
        if self.configurations.is_none() && self.propagated.is_none() {
            return StackNote::default();
        }
        let machine = &mut self.run.machine;
        let frame = self.abstraction.frame(&mut machine.domain, state);
        let summarizer =
            self.propagated.as_mut().map_or(&mut machine.summarizer, |p| &mut p.summarizer);
        StackNote(summarizer.push(&mut machine.domain, frame, summary(state.top_frame())).0)
    }

    fn step(&mut self, state: &State) -> ControlFlow<()> {
        (self.steps, self.failing) = (state.step(), false);
        let (domain, abstraction) = (&mut self.run.machine.domain, &mut self.abstraction);
        let check = self.claims.step(state.exp()).and_then(|()| match &mut self.configurations {
            Some(configurations) => configurations.step(Seen { domain, abstraction, state }),
            None => Ok(()),
        });
        let check = check.and_then(|()| match &mut self.propagated {
            Some(marks) => marks.step(
                &self.run.machine,
                &self.claims.unknown,
                state.exp(),
                summary(state.top_frame()),
            ),
            None => Ok(()),
        });
        self.record(state, check);
        if self.uncovered.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn event(&mut self, state: &State, event: Event) {
        if let Event::Call(Value::Closure(callee)) = event {
            self.callee_made = time(state.heap().birth(callee).time);
        }
        let (domain, abstraction) = (&mut self.run.machine.domain, &mut self.abstraction);
        let seen = Seen { domain, abstraction, state };
        let check = match event {
            Event::Bind(binding) | Event::Assign(binding) => self.claims.binding(seen, binding),
            Event::Call(callee) if !self.failing => self.claims.call(seen, callee),
            Event::Result(value) => self.claims.result(seen, value),
            Event::Fail => return self.failing = true,
            Event::Collection => return self.abstraction.forget_objects(),
            _ => return,
        };
        self.record(state, check);
    }
}
