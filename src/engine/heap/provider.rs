//! The heap as a data structure for Ascent: `relation heap(Addr, Vals)`, with one row an address.
//!
//! Ascent's own lattices hand a whole set to every rule each time that it grows. Here the delta of a
//! round has only what is new. Ascent keeps three copies of a relation: `new` gathers what the rules
//! derive, `delta` is what the next round joins with, and `total` has the [`Heap`].

use std::iter::{Map, Once, once};
use std::marker::PhantomData;
use std::slice;

use ascent::internal::{RelFullIndexRead, RelFullIndexWrite, RelIndexMerge, RelIndexRead};
use ascent::internal::{RelIndexReadAll, RelIndexWrite, ToRelIndex};
use domain::{Addr, Vals};
use smallvec::SmallVec;

use super::Heap;
use crate::indices::{SETTLED, Scan, Version, merged_at_once};
use crate::meter;

type Row = ((Addr,), (Vals,));

#[derive(Default)]
pub struct Stage {
    pub heap: Heap,
    rows: Vec<Row>,
    /// In `new`, the sets that have come to each address.
    gathered: Vec<(Addr, SmallVec<[Vals; 2]>)>,
    /// In `new`, one more than the place of each slot there, or 0.
    row_of: Vec<u32>,
    size: usize,
}

impl Version for Stage {
    #[inline(always)]
    fn size(&self) -> usize {
        self.size
    }

    #[inline(never)]
    fn shift(new: &mut Self, delta: &mut Self, total: &mut Self) {
        delta.rows.clear();
        total.heap.end_round();
        for (addr, sets) in new.gathered.drain(..) {
            let vals =
                if let [only] = &sets[..] { only.clone() } else { Vals::union_all(sets.iter()) };
            new.row_of[addr.slot()] = 0;
            total.heap.add(addr, &vals, &mut |addr, vals| delta.rows.push(((addr,), (vals,))));
        }
        (new.size, delta.size) = (0, delta.rows.len());
    }
}

impl RelIndexMerge for Stage {
    merged_at_once!();

    fn init(_: &mut Self, delta: &mut Self, total: &mut Self) {
        std::mem::swap(delta, total);
        total.size = SETTLED;
    }
}

/// An index with this key. It has nothing of its own.
pub struct By<K>(PhantomData<K>);
pub struct Reader<'a, K>(&'a Stage, PhantomData<K>);
pub struct Writer<'a, K>(&'a mut Stage, PhantomData<K>);

impl<K> Default for By<K> {
    fn default() -> Self {
        By(PhantomData)
    }
}

impl<K: 'static> ToRelIndex<Stage> for By<K> {
    type RelIndex<'a> = Reader<'a, K>;
    type RelIndexWrite<'a> = Writer<'a, K>;

    #[inline(always)]
    fn to_rel_index<'a>(&'a self, version: &'a Stage) -> Reader<'a, K> {
        Reader(version, PhantomData)
    }

    #[inline(always)]
    fn to_rel_index_write<'a>(&'a mut self, version: &'a mut Stage) -> Writer<'a, K> {
        Writer(version, PhantomData)
    }
}

impl<K> RelIndexMerge for Writer<'_, K> {
    fn move_index_contents(_: &mut Self, _: &mut Self) {}

    fn merge_delta_to_total_new_to_delta(_: &mut Self, _: &mut Self, _: &mut Self) {}
}

/// The whole row is the key.
type Full = (Addr, Vals);

macro_rules! writes_nothing {
    ($($key:ty => $value:ty),*) => {$(
        impl RelIndexWrite for Writer<'_, $key> {
            type Key = $key;
            type Value = $value;

            #[inline]
            fn index_insert(&mut self, _: $key, _: $value) {}
        }
    )*};
}

writes_nothing!(() => Full, (Addr,) => (Vals,), Full => ());

impl RelFullIndexRead<'_> for Reader<'_, Full> {
    type Key = Full;

    #[inline]
    fn contains_key(&self, (addr, vals): &Full) -> bool {
        vals.is_empty() || self.0.heap.covers(*addr, vals)
    }
}

impl RelFullIndexWrite for Writer<'_, Full> {
    type Key = Full;
    type Value = ();

    fn insert_if_not_present(&mut self, (addr, vals): &Full, (): ()) -> bool {
        let Stage { gathered, row_of, size, .. } = &mut *self.0;
        if meter::is_stopped() {
            return false;
        }
        row_of.resize(row_of.len().max(addr.slot() + 1), 0);
        if row_of[addr.slot()] == 0 {
            gathered.push((*addr, SmallVec::new()));
            *size += 1;
            row_of[addr.slot()] = gathered.len() as u32;
        }
        let sets = &mut gathered[row_of[addr.slot()] as usize - 1].1;
        if sets.last().map(Vals::identity) != Some(vals.identity()) {
            sets.push(vals.clone());
        }
        true
    }
}

/// A join goes through the rows of the delta, and looks up the total, which has the delta in it.
impl<'a> RelIndexRead<'a> for Reader<'_, (Addr,)> {
    type Key = (Addr,);
    type Value = (&'a Vals,);
    type IteratorType = Once<(&'a Vals,)>;

    #[inline]
    fn index_get(&'a self, &(addr,): &(Addr,)) -> Option<Self::IteratorType> {
        self.0.heap.passed(addr).map(|vals| once((vals,)))
    }

    #[inline(always)]
    fn len_estimate(&self) -> usize {
        if self.0.size == SETTLED { SETTLED } else { 0 }
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.0.rows.is_empty() && self.0.heap.shared.is_empty()
    }
}

impl<'a> RelIndexReadAll<'a> for Reader<'_, (Addr,)> {
    type Key = &'a (Addr,);
    type Value = &'a (Vals,);
    type ValueIteratorType = Once<&'a (Vals,)>;
    type AllIteratorType = Scan<'a, (Addr,), (Vals,)>;

    #[inline(always)]
    fn iter_all(&'a self) -> Self::AllIteratorType {
        debug_assert!(self.0.size != SETTLED, "a join starts from the delta");
        Scan(self.0.rows.iter())
    }
}

/// A rule with no other clause sees each delta.
impl<'a> RelIndexRead<'a> for Reader<'_, ()> {
    type Key = ();
    type Value = (&'a Addr, &'a Vals);
    type IteratorType = Map<slice::Iter<'a, Row>, fn(&'a Row) -> Self::Value>;

    #[inline(always)]
    fn index_get(&'a self, (): &()) -> Option<Self::IteratorType> {
        debug_assert!(self.0.size != SETTLED, "only the heap's own stratum can scan it");
        let columns: fn(&'a Row) -> Self::Value = |((addr,), (vals,))| (addr, vals);
        (self.0.size > 0).then(|| self.0.rows.iter().map(columns))
    }

    #[inline]
    fn len_estimate(&self) -> usize {
        self.0.size
    }
}

/// Ascent also keeps each relation's rows in a vector, which the heap does without.
#[derive(Default)]
pub struct NoRows;

impl NoRows {
    pub fn push(&mut self, _: Full) {}

    pub fn len(&self) -> usize {
        0
    }

    pub fn is_empty(&self) -> bool {
        true
    }

    pub fn iter(&self) -> slice::Iter<'_, Full> {
        [].iter()
    }
}

// What `#[ds(…)]` expects of a provider.
macro_rules! rel_codegen {
    ($($any:tt)*) => {};
}
macro_rules! rel {
    ($($any:tt)*) => {
        $crate::heap::provider::NoRows
    };
}
macro_rules! rel_ind_common {
    ($($any:tt)*) => {
        $crate::heap::provider::Stage
    };
}
macro_rules! rel_full_ind {
    ($name:ident, $columns:ty, $indices:expr, ser, (), $key:ty, $value:ty) => { $crate::heap::provider::By<$key> };
}
macro_rules! rel_ind {
    ($name:ident, $columns:ty, $indices:expr, ser, (), $index:expr, $key:ty, $value:ty) => { $crate::heap::provider::By<$key> };
}
pub(crate) use {rel, rel_codegen, rel_full_ind, rel_ind, rel_ind_common};
