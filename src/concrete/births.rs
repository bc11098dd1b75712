//! The side table of an observed heap: where and when each object was made.

use super::stamps::Births;
use super::{Birth, Heap, Ref, Stamp, Value};
use rustc_hash::FxHashSet;
use syntax::program::part;

impl Heap {
    /// Says where and when the next objects are made. An observed run does so before any is.
    pub(super) fn expect_births(&mut self, next: Birth) {
        self.births.get_or_insert_with(|| Births { next, table: Vec::new() }).next = next;
    }

    fn entry(&self, place: Ref) -> &(Birth, Box<[Stamp]>) {
        &self.births.as_ref().expect("the run is observed").table[place.index()]
    }

    fn entry_mut(&mut self, place: Ref) -> &mut (Birth, Box<[Stamp]>) {
        &mut self.births.as_mut().expect("the run is observed").table[place.index()]
    }

    pub fn birth(&self, place: Ref) -> Birth {
        self.entry(place).0
    }

    pub(super) fn binding_times(&self, place: Ref) -> &[Stamp] {
        &self.entry(place).1
    }

    pub(super) fn set_binding_times(&mut self, place: Ref, times: Box<[Stamp]>) {
        self.entry_mut(place).1 = times;
    }

    /// Numbers the pairs and vectors of a constant that was just made.
    pub(super) fn number_nodes(&mut self, constant: Value) {
        let (mut pending, mut seen) = (vec![constant], FxHashSet::default());
        while let Some(value) = pending.pop() {
            if let Value::Pair(place) | Value::Vector(place) = value
                && seen.insert(place)
            {
                self.entry_mut(place).0.node = seen.len() as u32 - 1;
                pending.extend(self[place].fields().iter().rev());
            }
        }
    }

    /// Gives each of the first `length` pairs of a list that was just made its own part.
    pub(super) fn number_spine(&mut self, list: Value, length: usize) {
        let mut rest = list;
        for position in 0..length {
            let Value::Pair(pair) = rest else { break };
            self.entry_mut(pair).0.part = part::along(position);
            rest = self[pair].fields()[1];
        }
    }
}
