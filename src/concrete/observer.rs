//! How to watch a run. A run that nobody watches pays nothing for any of this.

use std::ops::ControlFlow;

use super::{Binding, Ref, StackNote, Stamp, State, Value};
use syntax::program::{ExpId, LambdaId};

/// Something that happens within a step. [`State::exp`] is still the step's expression.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    Bind(Binding),
    Assign(Binding),
    /// A procedure accepts its operands, and is about to be entered or thrown to.
    Call(Value),
    /// The top frame has gone, and is about to receive this value.
    Pop(Value),
    /// A continuation's stack has replaced the current one.
    Throw,
    /// A primitive or a call has failed.
    Fail,
    /// The contents of an object or a location are read.
    Read(Ref),
    Write(Ref),
    /// Garbage was collected, so a [`Ref`] from before may now be another object's.
    Collection,
    /// The value of the whole program.
    Result(Value),
}

pub trait Observer {
    /// Whether the machine keeps stamps and births, and reports events.
    const WATCHES: bool = true;

    /// The time at which the run starts.
    fn start(&mut self) -> Stamp {
        Stamp::default()
    }

    /// The time on entering a clause of `lambda` from `call`.
    fn tick(&mut self, now: Stamp, _call: ExpId, _lambda: LambdaId) -> Stamp {
        now
    }

    /// The time on going back to a frame that was pushed, or a continuation captured, at `then`.
    fn resume(&mut self, now: Stamp, _then: Stamp) -> Stamp {
        now
    }

    /// The `Let` at [`State::exp`] is about to push its frame. Gives the new stack's note.
    fn push(&mut self, _state: &State) -> StackNote {
        StackNote::default()
    }

    /// The machine is about to step from `state`. Breaking ends the run.
    fn step(&mut self, _state: &State) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn event(&mut self, _state: &State, _event: Event) {}
}

/// The observer of a plain run.
pub(super) struct Nobody;

impl Observer for Nobody {
    const WATCHES: bool = false;
}
