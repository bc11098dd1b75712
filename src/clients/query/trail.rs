//! Following a value along steps, so that it returns only from the calls that it went into.

use std::cmp::Ordering;

use ascent::Lattice;
use smallvec::{SmallVec, smallvec};
use syntax::program::ExpId;

use super::places::Place;

/// A trail remembers this many nested calls, and this many alternatives for each.
const DEPTH: usize = 4;
const WIDTH: usize = 4;

/// What the value at the end of a step is to that at its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Same,
    /// It is an object that has it in a field.
    Wraps,
    /// It depends on the value itself, and not on what that has in its fields.
    Selects,
    /// It depends on the value or on any part of it.
    Computes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Crossing {
    Stays,
    Enters(ExpId),
    Returns(ExpId),
}

/// How a value gets from one place to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub(super) relation: Relation,
    pub(super) crossing: Crossing,
    /// Its end can be read in another call than this one.
    pub(super) is_shared: bool,
}

impl Step {
    /// Whether the very value arrives, and not something that is made from it.
    pub fn is_move(&self) -> bool {
        self.relation == Relation::Same
    }
}

/// How values have come to a place. It is a lattice, so a place needs only one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Trail {
    start: Place,
    /// The value here is such a one, and does not merely have one in a field.
    is_whole: bool,
    /// The calls that they are in, innermost first. Beyond these, they can be in any.
    calls: SmallVec<[SmallVec<[ExpId; WIDTH]>; DEPTH]>,
}

impl From<Place> for Trail {
    fn from(start: Place) -> Trail {
        Trail { start, is_whole: true, calls: SmallVec::new() }
    }
}

impl Trail {
    /// Where the first of them set out.
    pub fn start(&self) -> Place {
        self.start
    }

    /// The trail after a step, unless the value cannot take it.
    pub fn then(&self, step: &Step) -> Option<Trail> {
        let is_whole = match step.relation {
            Relation::Same => self.is_whole,
            Relation::Wraps => false,
            Relation::Selects => self.is_whole.then_some(true)?,
            Relation::Computes => true,
        };
        let calls = match (step.crossing, self.calls.first()) {
            (Crossing::Returns(call), Some(entered)) if !entered.contains(&call) => return None,
            _ if step.is_shared => SmallVec::new(),
            (Crossing::Stays, _) => self.calls.clone(),
            (Crossing::Returns(_), _) => self.calls.iter().skip(1).cloned().collect(),
            (Crossing::Enters(call), _) => [smallvec![call]]
                .into_iter()
                .chain(self.calls.iter().cloned())
                .take(DEPTH)
                .collect(),
        };
        Some(Trail { start: self.start, is_whole, calls })
    }

    fn covers(&self, other: &Trail) -> bool {
        let mut levels = self.calls.iter().zip(&other.calls);
        self.is_whole >= other.is_whole
            && self.calls.len() <= other.calls.len()
            && levels.all(|(ours, theirs)| theirs.iter().all(|call| ours.contains(call)))
    }
}

impl PartialOrd for Trail {
    fn partial_cmp(&self, other: &Trail) -> Option<Ordering> {
        domain::order(other.covers(self), self.covers(other))
    }
}

impl Lattice for Trail {
    fn join_mut(&mut self, other: Trail) -> bool {
        if self.covers(&other) {
            return false;
        }
        self.is_whole |= other.is_whole;
        self.calls.truncate(other.calls.len());
        for (ours, theirs) in self.calls.iter_mut().zip(other.calls) {
            ours.extend(theirs);
            ours.sort_unstable();
            ours.dedup();
        }
        self.calls.truncate(self.calls.iter().take_while(|it| it.len() <= WIDTH).count());
        true
    }

    /// Rules only ever join.
    fn meet_mut(&mut self, other: Trail) -> bool {
        let is_lower = self.covers(&other) && !other.covers(self);
        if is_lower {
            *self = other;
        }
        is_lower
    }
}
