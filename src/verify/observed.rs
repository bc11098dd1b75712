//! The source relations that a run shows, with its values named as an analysis names them.
//!
//! They are a floor under every sound analysis.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use concrete::{Event, Limits, Observer, Outcome, Stamp, State, Value, World};
use domain::{Domain, Env, Policy, Primitive, Refinements, Stores, Survey, Time, Val, Vals};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ids::IdVec;
use syntax::program::{Exp, ExpId, LambdaId, LambdaKind, Operator, Origin, Program, VarId};

use crate::abstraction::{Abstraction, time};

/// A relation's name, its columns, and its rows in order.
pub type Relation = (&'static str, &'static [&'static str], Vec<Box<[Arc<str>]>>);

/// Runs a program, and gives the relations `calls`, `flows`, `reached` and `result`.
pub fn observe(
    program: &Program,
    world: &mut dyn World,
    limits: Limits,
) -> (Outcome, [Relation; 4]) {
    // No name shows a context or an environment, so the cheapest policy will do.
    let policy = Policy {
        k: 0,
        collects: false,
        stores: Stores::Split { cap: 0 },
        pushdown: true,
        refinements: Refinements::NONE,
        rations: false,
        spills: false,
    };
    let (mut domain, _) = Domain::new(program, policy, Rc::new(Survey::empty(program)), usize::MAX);
    program.constants.iter().for_each(|(id, _)| _ = domain.constant(id));
    let mut recorder = Recorder {
        abstraction: Abstraction::new(&domain, false),
        domain,
        reached: program.exps.iter().map(|_| false).collect(),
        seen: FxHashSet::default(),
        failing: false,
        callee_made: Time::START,
    };
    let outcome = concrete::observe(program, world, limits, &mut recorder);
    (outcome.expect("the recorder never stops the run"), recorder.relations())
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Variable(VarId),
    Call(ExpId),
    Result,
}

struct Recorder<'p> {
    domain: Domain<'p>,
    abstraction: Abstraction,
    reached: IdVec<ExpId, bool>,
    seen: FxHashSet<(Subject, Val)>,
    /// The current step has failed, so the call that it makes is not the one that the user wrote.
    failing: bool,
    /// When the closure that is being entered was made.
    callee_made: Time,
}

impl Observer for Recorder<'_> {
    fn start(&mut self) -> Stamp {
        Stamp(Time::START.0)
    }

    fn tick(&mut self, now: Stamp, call: ExpId, lambda: LambdaId) -> Stamp {
        let callee = self.domain.close(lambda, Env::EMPTY, self.callee_made);
        Stamp(self.domain.tick(time(now), call, callee).0)
    }

    fn resume(&mut self, now: Stamp, then: Stamp) -> Stamp {
        Stamp(self.domain.resume(time(now), time(then)).0)
    }

    fn step(&mut self, state: &State) -> ControlFlow<()> {
        (self.reached[state.exp()], self.failing) = (true, false);
        ControlFlow::Continue(())
    }

    fn event(&mut self, state: &State, event: Event) {
        if let Event::Call(Value::Closure(callee)) = event {
            self.callee_made = time(state.heap().birth(callee).time);
        }
        let program = self.domain.program;
        let is_computed = || program.exps[state.exp()].written == Some(Operator::Computed);
        // `fields` can know a length, so a run must not be vaguer about it.
        let node = &program.exps[state.exp()];
        if let Event::Bind(it) = event
            && let Value::Fixnum(length) = it.value
            && Primitive::of(&node.exp).is_some_and(|p| p.is("vector-length"))
        {
            self.abstraction.literals.admit(&mut self.domain, length);
        }
        let (subject, value) = match event {
            Event::Bind(it) | Event::Assign(it) if program.vars[it.var].origin == Origin::User => {
                (Subject::Variable(it.var), it.value)
            }
            Event::Call(callee) if !self.failing && is_computed() => {
                (Subject::Call(state.exp()), callee)
            }
            Event::Result(value) => (Subject::Result, value),
            Event::Fail => return self.failing = true,
            _ => return,
        };
        self.seen.insert((subject, self.abstraction.outline(&mut self.domain, state, value)));
    }
}

type Rows = BTreeSet<Vec<String>>;

impl Recorder<'_> {
    fn relations(&self) -> [Relation; 4] {
        let (domain, program) = (&self.domain, self.domain.program);
        // A macro can copy a form. The copies' values go in one set, where a type absorbs its literals.
        let mut sets: FxHashMap<Vec<String>, Vec<Val>> = FxHashMap::default();
        for &(subject, val) in &self.seen {
            let cells = match subject {
                Subject::Result => Vec::new(),
                Subject::Call(exp) => vec![domain.at(program.exps[exp].span)],
                Subject::Variable(var) => {
                    let var = &program.vars[var];
                    vec![program.names.resolve(&var.name).into(), domain.at(var.span)]
                }
            };
            sets.entry(cells).or_default().push(val);
        }
        let mut by_width: [Rows; 3] = Default::default();
        for (cells, vals) in sets {
            let vals: Vals = vals.into_iter().collect();
            by_width[cells.len()]
                .extend(vals.iter().map(|val| [&cells[..], &[domain.label(val)]].concat()));
        }
        let [result, mut calls, flows] = by_width;
        for (_, node) in program.exps.iter().filter(|&(id, _)| self.reached[id]) {
            if let Some(Operator::Builtin(name)) = node.written {
                calls.insert(vec![
                    domain.at(node.span),
                    format!("builtin:{}", program.names.resolve(&name)),
                ]);
            }
        }
        let rows = |rows: Rows| {
            rows.into_iter().map(|row| row.into_iter().map(Arc::from).collect()).collect()
        };
        [
            ("calls", &["at", "callee"], rows(calls)),
            ("flows", &["variable", "at", "value"], rows(flows)),
            ("reached", &["at", "kind"], rows(self.reached_forms())),
            ("result", &["value"], rows(result)),
        ]
    }

    fn reached_forms(&self) -> Rows {
        let (program, mut forms) = (self.domain.program, Vec::new());
        for (id, node) in program.exps.iter() {
            forms.extend(node.written.map(|_| (id, node.span, "call")));
            if let Exp::If { then, otherwise, arms, .. } = node.exp {
                let arms = [then, otherwise].into_iter().zip(arms);
                forms.extend(arms.filter_map(|(arm, span)| Some((arm, span?, "branch"))));
            }
        }
        for (_, lambda) in program.lambdas.iter().filter(|(_, it)| it.kind == LambdaKind::User) {
            forms.extend(
                lambda.clauses.iter().map(|clause| (clause.body, lambda.span, "procedure")),
            );
        }
        forms.retain(|&(exp, span, _)| self.reached[exp] && !program.sources.is_builtin(span));
        forms.into_iter().map(|(_, span, kind)| vec![self.domain.at(span), kind.into()]).collect()
    }
}
