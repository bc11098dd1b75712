//! An index on some of a lattice's key. A row comes to it again each time that it grows.

use std::hash::Hash;
use std::iter::Once;

use ascent::internal::{RelIndexMerge, RelIndexRead, RelIndexReadAll, RelIndexWrite};
use fixedbitset::FixedBitSet;

use super::index::Index;
use super::scan::{Group, Scan, Version, merged_at_once};
use crate::meter;

pub struct Grown<K, V> {
    index: Index<K, V>,
    /// The numbers of its rows.
    has: FixedBitSet,
}

impl<K> Default for Grown<K, usize> {
    fn default() -> Self {
        Self { index: Index::default(), has: FixedBitSet::new() }
    }
}

/// Adds a row's number, and says whether it is new.
fn add(has: &mut FixedBitSet, row: usize) -> bool {
    if row >= has.len() {
        has.grow(2 * row + 64);
    }
    !has.put(row)
}

impl<K: Clone + Eq + Hash> RelIndexWrite for Grown<K, usize> {
    type Key = K;
    type Value = usize;

    #[inline(always)]
    fn index_insert(&mut self, key: K, row: usize) {
        if add(&mut self.has, row) {
            self.index.push(key, row);
        }
    }
}

impl<K: Clone + Eq + Hash> Version for Grown<K, usize> {
    #[inline(always)]
    fn size(&self) -> usize {
        self.index.size()
    }

    #[inline(never)]
    fn shift(new: &mut Self, delta: &mut Self, total: &mut Self) {
        delta.index.retain(|&row| {
            delta.has.remove(row);
            add(&mut total.has, row)
        });
        meter::index_entry(delta.size() * size_of::<(K, usize)>() * 2);
        Index::shift(&mut new.index, &mut delta.index, &mut total.index);
        std::mem::swap(&mut new.has, &mut delta.has);
    }
}

impl<K: Clone + Eq + Hash> RelIndexMerge for Grown<K, usize> {
    merged_at_once!();

    fn init(new: &mut Self, delta: &mut Self, total: &mut Self) {
        Index::init(&mut new.index, &mut delta.index, &mut total.index);
        if total.index.age.is_resumed {
            std::mem::swap(&mut delta.has, &mut total.has);
        }
    }
}

impl<'a, K: Clone + Eq + Hash + 'a, V: Clone + 'a> RelIndexRead<'a> for Grown<K, V> {
    type Key = K;
    type Value = &'a V;
    type IteratorType = Group<'a, K, V>;

    #[inline(always)]
    fn index_get(&'a self, key: &K) -> Option<Group<'a, K, V>> {
        self.index.index_get(key)
    }

    #[inline(always)]
    fn len_estimate(&self) -> usize {
        RelIndexRead::len_estimate(&self.index)
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        RelIndexRead::is_empty(&self.index)
    }
}

impl<'a, K: Clone + Eq + Hash + 'a, V: Clone + 'a> RelIndexReadAll<'a> for Grown<K, V> {
    type Key = &'a K;
    type Value = &'a V;
    type ValueIteratorType = Once<&'a V>;
    type AllIteratorType = Scan<'a, K, V>;

    #[inline(always)]
    fn iter_all(&'a self) -> Self::AllIteratorType {
        self.index.iter_all()
    }
}
