//! Rows by key. Most keys have one row, which then takes little more room than itself.

use std::hash::Hash;
use std::{mem, slice};

use super::map::Map;

pub struct Groups<K, V> {
    rows: Map<K, Few<V>>,
    many: Vec<Vec<V>>,
}

#[derive(Default)]
enum Few<V> {
    #[default]
    None,
    One(V),
    /// A place in `Groups::many`.
    Many(u32),
}

impl<K, V> Default for Groups<K, V> {
    fn default() -> Self {
        Groups { rows: Map::default(), many: Vec::new() }
    }
}

impl<K: Clone + Eq + Hash, V> Groups<K, V> {
    #[inline]
    pub fn push(&mut self, key: K, row: V) {
        let few = self.rows.entry(key).0;
        *few = match mem::take(few) {
            Few::None => Few::One(row),
            Few::One(first) => {
                self.many.push(vec![first, row]);
                Few::Many(self.many.len() as u32 - 1)
            }
            Few::Many(at) => {
                self.many[at as usize].push(row);
                Few::Many(at)
            }
        };
    }

    #[inline]
    fn slice<'a>(&'a self, few: &'a Few<V>) -> &'a [V] {
        match few {
            Few::None => &[],
            Few::One(row) => slice::from_ref(row),
            &Few::Many(at) => &self.many[at as usize],
        }
    }

    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&[V]> {
        self.rows.get(key).map(|few| self.slice(few))
    }

    pub fn for_each(&self, mut visit: impl FnMut(&K, &[V])) {
        self.rows.for_each(|key, few| visit(key, self.slice(few)));
    }
}
