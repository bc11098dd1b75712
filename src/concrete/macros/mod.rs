//! The machine as the expander's evaluator, for the code of procedural macros.

mod objects;
mod world;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use rustc_hash::FxHashMap;
use syntax::cancel::Cancel;
use syntax::evaluator::{Allowance, Evaluator, Folders, Object as Wired, Stop};
use syntax::ids::IdVec;
use syntax::limits::{MAX_MACRO_BYTES, MAX_MACRO_NUMBER_BITS};
use syntax::program::{Atom, ConstId, ExpId, LambdaId, Program, VarId};

use self::objects::Wire;
use self::world::ReadOnly;
use super::compile::Compilation;
use super::machine::Machine;
use super::observer::Nobody;
use super::runtime::Resting;
use super::{Heap, Object, Outcome, Ref, Runtime, State, Value};

/// Steps between two looks at the clock. One step can walk the whole heap.
const STRIDE: u64 = 32;

pub fn evaluator() -> Box<dyn Evaluator> {
    Box::new(Session {
        compilation: Compilation::default(),
        runtime: None,
        constants: IdVec::default(),
        globals: FxHashMap::default(),
        wire: Wire::default(),
        world: ReadOnly::default(),
    })
}

/// Processor time is what counts, so that a busy machine refuses nothing. Wall time is quicker to ask.
#[derive(Clone, Copy)]
struct Clock {
    wall: Instant,
    thread: ThreadTime,
}

impl Clock {
    fn has_run(&self, time: Duration) -> bool {
        self.wall.elapsed() >= time && self.thread.elapsed() >= time
    }
}

struct Session {
    compilation: Compilation,
    runtime: Option<Resting>,
    constants: IdVec<ConstId, Value>,
    globals: FxHashMap<VarId, Ref>,
    wire: Wire,
    world: ReadOnly,
}

impl Evaluator for Session {
    fn call(
        &mut self,
        program: &Program,
        procedure: LambdaId,
        operands: &[Wired],
        allowance: &mut Allowance,
        cancel: &Cancel,
    ) -> Result<Wired, Stop> {
        let started = Clock { wall: Instant::now(), thread: ThreadTime::now() };
        let Session { compilation, constants, globals, wire, world, .. } = self;
        let mut runtime = match self.runtime.take() {
            Some(resting) => Runtime::resume(program, resting, world),
            None => Runtime::new(program, Heap::new(MAX_MACRO_BYTES), world),
        };
        let heap = &mut runtime.heap;
        make_constants(program, compilation.code.points.len(), constants, heap);
        let mut location = |var| {
            let empty = || heap.allocate(Object::Location(Value::Undefined));
            Value::Location(*globals.entry(var).or_insert_with(empty))
        };
        let on_failure = program.on_failure.map(&mut location);
        let free = compilation.add(program, procedure).iter().copied().map(location).collect();
        let closure = Value::Closure(heap.allocate(Object::Closure(procedure, free)));
        let slots = operands.iter().map(|operand| wire.value(operand, heap)).collect();

        let start = program.lambdas[procedure].clauses[0].body;
        let state = State::new(&compilation.code, runtime, std::mem::take(constants), start);
        let state = State { slots, on_failure, ..state };
        let mut machine = Machine { state, observer: &mut Nobody, operands: Vec::new() };
        machine.call(closure, 0).expect("the expander gives its own λ-term the right operands");
        let pinned = || globals.values().copied().chain(wire.roots()).collect();
        let result = machine.run_within(*allowance, started, cancel, &pinned);
        let result = result.and_then(|value| wire.result(value, machine.state.heap()));

        let State { runtime, constants, steps, .. } = machine.state;
        (self.runtime, self.constants) = (Some(runtime.rest()), constants);
        allowance.steps = allowance.steps.saturating_sub(steps);
        allowance.time = allowance.time.saturating_sub(started.thread.elapsed());
        result
    }

    fn let_read(&mut self, folders: Folders) {
        self.world.folders = folders;
    }

    fn finish(&mut self) -> Vec<PathBuf> {
        self.wire.forget_places();
        std::mem::take(&mut self.world.read)
    }
}

/// Builds the constants of the expressions from `first` on. The others are not macros' code.
fn make_constants(
    program: &Program,
    first: usize,
    constants: &mut IdVec<ConstId, Value>,
    heap: &mut Heap,
) {
    while constants.len() < program.constants.len() {
        constants.push(Value::Undefined);
    }
    let added = (first..program.exps.len()).map(|index| &program.exps[ExpId(index as u32)]);
    for atom in added.flat_map(|node| node.exp.atoms()) {
        if let Atom::Const(id) = atom {
            constants[id] = heap.make_datum(&program.constants[id], false);
        }
    }
}

impl Machine<'_, Nobody> {
    fn run_within(
        &mut self,
        allowance: Allowance,
        started: Clock,
        cancel: &Cancel,
        pinned: &dyn Fn() -> Vec<Ref>,
    ) -> Result<Value, Stop> {
        let mut live_bytes = 0;
        loop {
            if self.state.heap().collection_is_due() {
                let roots = [self.state.roots(), pinned()].concat();
                live_bytes = self.state.runtime.heap.collect(roots);
            }
            if live_bytes + self.state.stack_bytes() > MAX_MACRO_BYTES {
                return Err(Stop::Limit("memory"));
            } else if self.state.steps >= allowance.steps {
                return Err(Stop::Limit("steps"));
            } else if self.state.steps.is_multiple_of(STRIDE)
                && (cancel.is_cancelled() || started.has_run(allowance.time))
            {
                return Err(Stop::Limit("time"));
            }
            self.state.steps += 1;
            let is_primitive = self.state.is_at_primitive();
            match self.step().map_err(|failure| self.fail(failure)) {
                Ok(ControlFlow::Break(value)) => return Ok(value),
                Ok(_) if is_primitive && self.made_a_huge_number() => {
                    return Err(Stop::Limit("the size of a number"));
                }
                Ok(_) | Err(ControlFlow::Continue(())) => {}
                Err(ControlFlow::Break(Outcome::Error(error))) => return Err(Stop::Error(error)),
                Err(ControlFlow::Break(_)) => {
                    return Err(Stop::Error(self.error("a macro cannot exit".into())));
                }
            }
        }
    }

    /// Nothing can interrupt a primitive, and some take minutes over such a number.
    fn made_a_huge_number(&self) -> bool {
        let made = self.state.slots.last().map(|&held| self.state.contents(held));
        let Some(Value::Number(place)) = made else { return false };
        matches!(&self.state.heap()[place], Object::Number(it) if it.bits() > MAX_MACRO_NUMBER_BITS)
    }
}
