//! How to watch a run. A run that nobody watches pays nothing for any of this.

use std::ops::ControlFlow;

use super::{Ref, State, Value};
use syntax::program::{ConstId, ExpId, LambdaId, VarId};

/// An observer's notion of time. The machine records it wherever it binds or allocates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stamp(pub u32);

/// An observer's note on a whole stack, kept in its top frame. The empty stack has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StackNote(pub u32);

/// The point of a program that made an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Exp(ExpId),
    Const(ConstId),
    /// The location of an assigned variable.
    Var(VarId),
    /// What a failure hands to the handler with this body. Its time is when that handler was made.
    Failure(ExpId),
}

/// Where and when an object was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Birth {
    /// Which of a constant's pairs and vectors it is, in preorder. Otherwise 0.
    pub node: u32,
    pub site: Site,
    pub time: Stamp,
    /// See [`part`](syntax::program::part).
    pub part: u8,
}

/// A variable in an environment.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub var: VarId,
    /// When it was bound.
    pub time: Stamp,
    /// What it holds now: `Undefined` if it is declared and has yet to be assigned.
    pub value: Value,
    /// Where the value is, if the variable can be assigned.
    pub location: Option<Ref>,
}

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
