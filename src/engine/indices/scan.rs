//! How rules go through rows, and how a round ends.
//!
//! Most rules and indices have nothing to do in most rounds. Only the test for that is inlined into
//! the loop of rounds, so an idle rule costs a few instructions.

use std::iter::{Once, once};
use std::marker::PhantomData;
use std::slice;

/// What a total gives as its size, so that it is never the outer side of a join with a delta.
pub const SETTLED: usize = usize::MAX / 4;

/// The outer side of a join: each row with its key, in order.
pub struct Scan<'a, K, V>(pub slice::Iter<'a, (K, V)>);

impl<'a, K, V> Iterator for Scan<'a, K, V> {
    type Item = (&'a K, Once<&'a V>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, row)| (key, once(row)))
    }

    #[inline(always)]
    fn for_each<F: FnMut(Self::Item)>(self, body: F) {
        if self.0.len() > 0 {
            fire(self, body);
        }
    }
}

/// The rows of one key. If the key has no columns, they are the outer loop of a rule.
pub struct Group<'a, K, V>(slice::Iter<'a, V>, PhantomData<K>);

impl<'a, K, V> Group<'a, K, V> {
    #[inline]
    pub fn of(rows: &'a [V]) -> Option<Self> {
        (!rows.is_empty()).then(|| Group(rows.iter(), PhantomData))
    }
}

impl<K, V> Clone for Group<'_, K, V> {
    #[inline]
    fn clone(&self) -> Self {
        Group(self.0.clone(), PhantomData)
    }
}

impl<'a, K, V> Iterator for Group<'a, K, V> {
    type Item = &'a V;

    #[inline]
    fn next(&mut self) -> Option<&'a V> {
        self.0.next()
    }

    #[inline(always)]
    fn for_each<F: FnMut(&'a V)>(self, body: F) {
        if const { size_of::<K>() == 0 } { fire(self, body) } else { self.0.for_each(body) }
    }
}

/// Keeps a rule's body out of the loop of rounds.
#[inline(never)]
fn fire<I: Iterator>(rows: I, mut body: impl FnMut(I::Item)) {
    for row in rows {
        body(row);
    }
}

/// One of the three versions that Ascent keeps of an index.
pub trait Version: Sized {
    /// The number of its rows, or [`SETTLED`].
    fn size(&self) -> usize;

    /// Moves the delta into the total, and the new rows into the delta.
    fn shift(new: &mut Self, delta: &mut Self, total: &mut Self);
}

/// The methods of `RelIndexMerge` that follow from [`Version`].
macro_rules! merged_at_once {
    () => {
        fn move_index_contents(_: &mut Self, _: &mut Self) {
            unreachable!("the three versions are merged at once")
        }

        #[inline(always)]
        fn merge_delta_to_total_new_to_delta(new: &mut Self, delta: &mut Self, total: &mut Self) {
            if new.size() | delta.size() != 0 {
                Self::shift(new, delta, total);
            }
        }
    };
}
pub(crate) use merged_at_once;
