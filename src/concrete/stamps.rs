//! What the machine records for an observer: where and when things were made and bound.

use super::{Ref, Value};
use syntax::program::{ConstId, ExpId, VarId};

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

#[derive(Debug)]
pub(super) struct Births {
    /// The birth of whatever is allocated next.
    pub next: Birth,
    /// For a closure or a saved frame, also the time of each of its bindings.
    pub table: Vec<(Birth, Box<[Stamp]>)>,
}

impl Births {
    pub fn record(&mut self, place: Ref) {
        let entry = (self.next, Box::default());
        match self.table.get_mut(place.index()) {
            Some(old) => *old = entry,
            None => self.table.push(entry),
        }
    }
}
