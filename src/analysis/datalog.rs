//! Ascent, with indices of our own and a hook around each rule.
//!
//! The code that Ascent generates names its run-time support as `ascent::…`. A module that imports
//! [`ascent`] from here therefore gets these definitions in place of the stock ones. They put every
//! rule under the run's budget and profile, and make a round with little to do cheap: the stock
//! indices read the clock and clear their whole capacity in each of thousands of rounds.
//! `Cargo.toml` pins Ascent's version for this reason.

use std::hash::Hash;

use ::ascent::internal::{RelFullIndexRead, RelFullIndexWrite, RelIndexMerge, RelIndexRead};
use ::ascent::internal::{RelIndexReadAll, RelIndexWrite, ToRelIndex};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::meter;

pub mod ascent {
    #[allow(
        unused_imports,
        reason = "for rules that name `ascent::aggregators::count` and its kin"
    )]
    pub use ::ascent::{Dual, aggregators, lattice};
    pub use ::ascent::{ascent, ascent_run};

    pub mod internal {
        pub use ::ascent::internal::*;

        pub use crate::analysis::datalog::Rows as RelFullIndexType;
        pub use crate::analysis::meter::{name_rule as comment, run_rule};
    }

    pub mod rel {
        pub use crate::analysis::datalog::Index as ToRelIndexType;
    }
}

/// Each key has one row: a relation's set of tuples, or a lattice's rows by key.
pub struct Rows<K, V>(FxHashMap<K, V>);

/// Each key has some rows.
pub struct Index<K, V>(FxHashMap<K, SmallVec<[V; 2]>>);

/// Moves a round's delta into the total. Draining and iterating cost a table's capacity, so a delta
/// that was once large does not keep its room.
fn drain_into<K: Eq + Hash, V>(from: &mut FxHashMap<K, V>, insert: impl FnMut((K, V))) {
    let roomy = from.capacity() > 64 && from.capacity() > 8 * from.len();
    if !from.is_empty() {
        from.drain().for_each(insert);
    }
    if roomy {
        *from = FxHashMap::default();
    }
}

impl<K: Eq + Hash, V> RelIndexMerge for Rows<K, V> {
    fn move_index_contents(from: &mut Self, to: &mut Self) {
        drain_into(&mut from.0, |(key, row)| drop(to.0.insert(key, row)));
    }

    #[inline]
    fn merge_delta_to_total_new_to_delta(new: &mut Self, delta: &mut Self, total: &mut Self) {
        if !(new.0.is_empty() && delta.0.is_empty()) {
            Self::move_index_contents(delta, total);
            std::mem::swap(new, delta);
        }
    }
}

impl<K: Eq + Hash, V> RelIndexMerge for Index<K, V> {
    fn move_index_contents(from: &mut Self, to: &mut Self) {
        drain_into(&mut from.0, |(key, rows)| to.0.entry(key).or_default().extend(rows));
    }

    #[inline]
    fn merge_delta_to_total_new_to_delta(new: &mut Self, delta: &mut Self, total: &mut Self) {
        if !(new.0.is_empty() && delta.0.is_empty()) {
            Self::move_index_contents(delta, total);
            std::mem::swap(new, delta);
        }
    }
}

impl<K: Clone + Eq + Hash, V> RelFullIndexWrite for Rows<K, V> {
    type Key = K;
    type Value = V;

    /// A stopped run takes no more tuples, so that it ends within the round.
    #[inline]
    fn insert_if_not_present(&mut self, key: &K, row: V) -> bool {
        let new = !meter::is_stopped() && self.0.insert(key.clone(), row).is_none();
        if new {
            // Once in the relation's vector and once here, both with room to grow.
            meter::tuple(4 * size_of::<K>());
        }
        new
    }
}

impl<K: Eq + Hash, V> RelIndexWrite for Rows<K, V> {
    type Key = K;
    type Value = V;

    #[inline]
    fn index_insert(&mut self, key: K, row: V) {
        self.0.insert(key, row);
        meter::tuple(0);
    }
}

impl<K: Eq + Hash, V> RelIndexWrite for Index<K, V> {
    type Key = K;
    type Value = V;

    #[inline]
    fn index_insert(&mut self, key: K, row: V) {
        self.0.entry(key).or_default().push(row);
        // Most keys have one row, which then pays for a whole slot. A scan has just the one key.
        let slot =
            if size_of::<K>() == 0 { size_of::<V>() } else { size_of::<(K, SmallVec<[V; 2]>)>() };
        meter::index_entry(slot * 3 / 2);
    }
}

impl<K: Eq + Hash, V> RelFullIndexRead<'_> for Rows<K, V> {
    type Key = K;

    #[inline]
    fn contains_key(&self, key: &K) -> bool {
        self.0.contains_key(key)
    }
}

/// The reading side, which is the same for both once a key's rows are seen as a slice.
macro_rules! readable {
    ($index:ident, $stored:ty, $rows:expr) => {
        impl<K, V> Default for $index<K, V> {
            fn default() -> Self {
                Self(FxHashMap::default())
            }
        }

        impl<'a, K: Eq + Hash + 'a, V: 'a> RelIndexRead<'a> for $index<K, V> {
            type Key = K;
            type Value = &'a V;
            type IteratorType = std::slice::Iter<'a, V>;

            #[inline]
            fn index_get(&'a self, key: &K) -> Option<Self::IteratorType> {
                self.0.get(key).map(|stored| $rows(stored).iter())
            }

            #[inline]
            fn len_estimate(&self) -> usize {
                self.0.len()
            }

            #[inline]
            fn is_empty(&self) -> bool {
                self.0.is_empty()
            }
        }

        impl<'a, K: 'a, V: 'a> RelIndexReadAll<'a> for $index<K, V> {
            type Key = &'a K;
            type Value = &'a V;
            type ValueIteratorType = std::slice::Iter<'a, V>;
            type AllIteratorType = std::iter::Map<
                std::collections::hash_map::Iter<'a, K, $stored>,
                fn((&'a K, &'a $stored)) -> (&'a K, std::slice::Iter<'a, V>),
            >;

            #[inline]
            fn iter_all(&'a self) -> Self::AllIteratorType {
                self.0.iter().map(|(key, stored)| (key, $rows(stored).iter()))
            }
        }

        impl<K, V, Common> ToRelIndex<Common> for $index<K, V> {
            type RelIndex<'a>
                = &'a Self
            where
                Self: 'a,
                Common: 'a;
            type RelIndexWrite<'a>
                = &'a mut Self
            where
                Self: 'a,
                Common: 'a;

            #[inline]
            fn to_rel_index<'a>(&'a self, _: &'a Common) -> &'a Self {
                self
            }

            #[inline]
            fn to_rel_index_write<'a>(&'a mut self, _: &'a mut Common) -> &'a mut Self {
                self
            }
        }
    };
}

readable!(Rows, V, std::slice::from_ref);
readable!(Index, SmallVec<[V; 2]>, SmallVec::as_slice);
