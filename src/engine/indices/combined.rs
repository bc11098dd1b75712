//! A total and its delta, read as one.

use std::iter::Empty;

use ascent::internal::{RelIndexRead, RelIndexReadAll};

pub struct Combined<'a, I>([&'a I; 2]);

impl<'a, I> Combined<'a, I> {
    #[inline(always)]
    pub fn new(total: &'a I, delta: &'a I) -> Self {
        Combined([total, delta])
    }
}

impl<'a, I: RelIndexRead<'a>> RelIndexRead<'a> for Combined<'a, I> {
    type Key = I::Key;
    type Value = I::Value;
    type IteratorType = Both<I::IteratorType>;

    #[inline]
    fn index_get(&'a self, key: &I::Key) -> Option<Self::IteratorType> {
        match (self.0[0].index_get(key), self.0[1].index_get(key)) {
            (Some(rows), more) => Some(Both(rows, more)),
            (None, rows) => Some(Both(rows?, None)),
        }
    }

    /// It is always joined with a delta. A constant lets the compiler drop the join's other order.
    #[inline(always)]
    fn len_estimate(&self) -> usize {
        usize::MAX
    }

    #[inline]
    fn is_empty(&'a self) -> bool {
        self.0.iter().all(|index| index.is_empty())
    }
}

impl<'a, I: RelIndexReadAll<'a>> RelIndexReadAll<'a> for Combined<'a, I> {
    type Key = I::Key;
    type Value = I::Value;
    type ValueIteratorType = I::ValueIteratorType;
    type AllIteratorType = Empty<(I::Key, I::ValueIteratorType)>;

    fn iter_all(&'a self) -> Self::AllIteratorType {
        unreachable!("a join starts from the delta")
    }
}

/// Some rows, and perhaps some more. With `Chain`, a rule's body would be compiled for each.
#[derive(Clone)]
pub struct Both<I>(I, Option<I>);

impl<I: Iterator> Iterator for Both<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.0.next().or_else(|| self.1.as_mut()?.next())
    }
}
