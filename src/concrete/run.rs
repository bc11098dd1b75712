//! A whole run: injection, the loop of steps within its limits, and how it ends.

use std::fmt;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::code::Code;
use super::compile::compile;
use super::datum::spine;
use super::failure::Cause;
use super::machine::Machine;
use super::observer::Nobody;
use super::{Birth, Event, Failure, Heap, Object, Observer, Runtime, Site, Stamp, State};
use super::{Value, World};
use syntax::error::{Error, Problem};
use syntax::program::{Program, part};

/// Steps between two looks at the clock and at the size of the stack.
const STRIDE: u64 = 4096;

/// The program's value is cut short after this many bytes of text.
const LONGEST_RESULT: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: Option<u64>,
    pub time: Option<Duration>,
    /// Bytes of live heap and stack.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: None, time: None, memory: 2 << 30 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Time,
    /// Most of the memory was in the heap.
    Heap,
    /// Most of the memory was in the stack.
    Stack,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::Steps => "the limit on steps was reached",
            Limit::Time => "the limit on time was reached",
            Limit::Heap => "the limit on memory was reached",
            Limit::Stack => "the limit on memory was reached: the recursion is too deep",
        })
    }
}

/// How a run ended.
#[derive(Debug)]
pub enum Outcome {
    /// The program's value, as `write` shows it.
    Value(String),
    Exit(u8),
    /// An error that the program did not handle, at the user's expression or call.
    Error(Error),
    /// A limit was reached. The error says which, and where the program was.
    Limit(Limit, Error),
}

pub fn run(program: &Program, world: &mut dyn World, limits: Limits) -> Outcome {
    observe(program, world, limits, &mut Nobody).expect("nobody stops the run")
}

/// Runs under the eyes of `observer`. There is no outcome if the observer ends the run.
pub fn observe<O: Observer>(
    program: &Program,
    world: &mut dyn World,
    limits: Limits,
    observer: &mut O,
) -> Option<Outcome> {
    let code = compile(program);
    let mut machine = Machine::inject(program, &code, world, limits.memory, observer);
    let outcome = machine.run(limits);
    match (machine.state.runtime.heap.flush_ports(), outcome) {
        (Err(error), Some(Outcome::Value(_) | Outcome::Exit(0))) => {
            Some(Outcome::Error(machine.error(format!("output could not be written: {error}"))))
        }
        (_, outcome) => outcome,
    }
}

/// What a run has used so far.
struct Meter {
    limits: Limits,
    started: Instant,
    /// As of the last collection.
    live_bytes: usize,
    /// The step at which to look again.
    next: u64,
}

impl<'a, O: Observer> Machine<'a, O> {
    fn inject(
        program: &'a Program,
        code: &'a Code,
        world: &'a mut dyn World,
        memory: usize,
        observer: &'a mut O,
    ) -> Self {
        let time = observer.start();
        let mut heap = Heap::new(memory);
        let constants = program.constants.iter().map(|(id, datum)| {
            if !O::WATCHES {
                return heap.make_datum(datum, false);
            }
            let site = Site::Const(id);
            heap.expect_births(Birth { site, time: Stamp::default(), part: part::NESTED, node: 0 });
            let constant = heap.make_datum(datum, false);
            heap.number_spine(constant, spine(datum));
            heap.number_nodes(constant);
            constant
        });
        let constants = constants.collect();
        if O::WATCHES {
            heap.expect_births(Birth { site: Site::Exp(program.root), time, part: 0, node: 0 });
        }
        let runtime = Runtime::new(program, heap, world);
        let state = State { time, ..State::new(code, runtime, constants, program.root) };
        Machine { state, observer, operands: Vec::new() }
    }

    fn run(&mut self, limits: Limits) -> Option<Outcome> {
        let mut meter = Meter { limits, started: Instant::now(), live_bytes: 0, next: 0 };
        loop {
            if (self.state.steps >= meter.next || self.state.heap().collection_is_due())
                && let Some(limit) = self.maintain(&mut meter)
            {
                return Some(Outcome::Limit(limit, self.error(limit.to_string())));
            }
            self.state.steps += 1;
            self.observer.step(&self.state).continue_value()?;
            match self.step() {
                Ok(ControlFlow::Continue(())) => {}
                Ok(ControlFlow::Break(value)) => {
                    self.report(Event::Result(value));
                    return Some(Outcome::Value(self.state.runtime.abridge(value, LONGEST_RESULT)));
                }
                Err(failure) => {
                    if let ControlFlow::Break(outcome) = self.fail(failure) {
                        return Some(outcome);
                    }
                }
            }
        }
    }

    /// Collects garbage if that is due, and finds the limit that has been reached, if any.
    #[cold]
    fn maintain(&mut self, meter: &mut Meter) -> Option<Limit> {
        let Limits { steps, time, memory } = meter.limits;
        let stack = self.state.stack_bytes();
        if self.state.heap().collection_is_due() || meter.live_bytes + stack > memory {
            let roots = self.state.roots();
            meter.live_bytes = self.state.runtime.heap.collect(roots);
            self.report(Event::Collection);
        }
        let last = steps.unwrap_or(u64::MAX);
        meter.next = (self.state.steps + STRIDE).min(last);
        if meter.live_bytes + stack > memory {
            Some(if stack > meter.live_bytes { Limit::Stack } else { Limit::Heap })
        } else if self.state.steps >= last {
            Some(Limit::Steps)
        } else {
            time.is_some_and(|time| meter.started.elapsed() >= time).then_some(Limit::Time)
        }
    }

    /// Hands an error to the program's handlers if it has one, and otherwise ends the run.
    #[cold]
    pub(super) fn fail(&mut self, failure: Failure) -> ControlFlow<Outcome> {
        let (kind, message, irritants) = match *failure.0 {
            Cause::Error { kind, message, irritants } => (kind, message, irritants),
            Cause::Abort(message) => {
                return ControlFlow::Break(Outcome::Error(self.error(message)));
            }
            Cause::Exit(code) => return ControlFlow::Break(Outcome::Exit(code)),
        };
        self.report(Event::Fail);
        self.state.blame = self.state.users_exp();
        if let Some(handler @ Value::Closure(closure)) =
            self.state.on_failure.map(|held| self.state.contents(held))
        {
            let State { runtime, slots, .. } = &mut self.state;
            if O::WATCHES
                && let Object::Closure(lambda, _) = runtime.heap[closure]
                && let Some(clause) = runtime.program.lambdas[lambda].on_failure()
            {
                let (site, time) = (Site::Failure(clause.body), runtime.heap.birth(closure).time);
                runtime.heap.expect_births(Birth { site, time, part: part::NESTED, node: 0 });
            }
            let first = slots.len();
            slots.push(runtime.heap.intern(kind.name()));
            slots.push(runtime.heap.make_string(message.chars()));
            slots.push(runtime.copy_as_data(&irritants));
            if let Ok(body) = self.call(handler, first) {
                self.state.exp = body;
                return ControlFlow::Continue(());
            }
        }
        let message = self.state.runtime.complaint(&message, &irritants);
        ControlFlow::Break(Outcome::Error(self.error(message)))
    }

    pub(super) fn error(&self, message: String) -> Error {
        let program = self.state.runtime.program;
        let span = program.exps[self.state.users_exp()].span;
        Error::at(Problem::new(span, message), &program.sources)
    }
}
