//! An index in which each key has some rows.

use std::cell::OnceCell;
use std::hash::Hash;
use std::iter::Once;
use std::{mem, slice};

use ascent::internal::{RelIndexMerge, RelIndexRead, RelIndexReadAll, RelIndexWrite};

use super::age::Age;
use super::groups::Groups;
use super::scan::{Group, SETTLED, Scan, Version, merged_at_once};
use crate::meter;

/// A delta of no more rows than this is searched before it is grouped.
const FEW: usize = 12;

pub struct Index<K, V> {
    /// The rows in order, but for a total.
    order: Vec<(K, V)>,
    /// The rows by key. Most deltas are only gone through, and never need this.
    groups: OnceCell<Box<Groups<K, V>>>,
    /// An index on no columns has the one key, and needs neither of those.
    unkeyed: Vec<V>,
    key: Option<K>,
    /// The rows with their keys, if a join has had to start from an index that does not list them.
    listed: OnceCell<Vec<(K, V)>>,
    size: usize,
    pub(super) age: Age,
}

impl<K, V> Default for Index<K, V> {
    fn default() -> Self {
        Self {
            order: Vec::new(),
            groups: OnceCell::new(),
            unkeyed: Vec::new(),
            key: None,
            listed: OnceCell::new(),
            size: 0,
            age: Age::default(),
        }
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Index<K, V> {
    const IS_UNKEYED: bool = size_of::<K>() == 0;

    #[inline]
    pub(super) fn push(&mut self, key: K, row: V) {
        self.size += 1;
        if Self::IS_UNKEYED {
            self.unkeyed.push(row);
            self.key = Some(key);
        } else {
            self.order.push((key, row));
        }
    }

    /// Keeps some of the rows of a delta.
    pub(super) fn retain(&mut self, mut keep: impl FnMut(&V) -> bool) {
        self.order.retain(|(_, row)| keep(row));
        self.unkeyed.retain(keep);
        self.size = self.order.len() + self.unkeyed.len();
    }

    #[cold]
    fn with_keys(&self) -> Vec<(K, V)> {
        let mut all = Vec::new();
        let mut list = |key: &K, rows: &[V]| {
            for row in rows {
                all.push((key.clone(), row.clone()));
            }
        };
        match (self.groups.get(), &self.key) {
            (Some(groups), _) => groups.for_each(list),
            (None, Some(key)) => list(key, &self.unkeyed),
            (None, None) => {}
        }
        all
    }

    /// The rows of a key in a delta.
    #[inline(never)]
    fn find(&self, key: &K) -> Option<&[V]> {
        if self.order.len() <= FEW {
            let mut found = self.order.iter().filter(|(other, _)| other == key);
            let (_, row) = found.next()?;
            if found.next().is_none() {
                return Some(slice::from_ref(row));
            }
        }
        let groups = self.groups.get_or_init(|| {
            let mut groups = Box::<Groups<K, V>>::default();
            for (key, row) in &self.order {
                groups.push(key.clone(), row.clone());
            }
            groups
        });
        groups.get(key)
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Version for Index<K, V> {
    #[inline(always)]
    fn size(&self) -> usize {
        self.size
    }

    #[inline(never)]
    fn shift(new: &mut Self, delta: &mut Self, total: &mut Self) {
        (delta.groups, delta.listed) = (OnceCell::new(), OnceCell::new());
        if delta.size > 0 {
            total.listed.take();
            if total.age.is_resumed {
                total.order.extend(delta.iter_all().0.cloned());
                delta.listed.take();
            }
            if Self::IS_UNKEYED {
                total.key = delta.key.clone();
                total.unkeyed.append(&mut delta.unkeyed);
            } else {
                let mut groups = total.groups.take().unwrap_or_default();
                delta.order.drain(..).for_each(|(key, row)| groups.push(key, row));
                total.groups = groups.into();
            }
        }
        if Self::IS_UNKEYED {
            delta.key = new.key.clone();
            mem::swap(&mut new.unkeyed, &mut delta.unkeyed);
        } else {
            mem::swap(&mut new.order, &mut delta.order);
        }
        delta.size = mem::take(&mut new.size);
    }
}

impl<K: Clone + Eq + Hash, V: Clone> RelIndexMerge for Index<K, V> {
    merged_at_once!();

    /// What earlier strata have derived starts out as the delta.
    #[inline(never)]
    fn init(_: &mut Self, delta: &mut Self, total: &mut Self) {
        let (age, is_recent) = delta.age.start(delta.size == SETTLED);
        if age.is_resumed {
            mem::swap(delta, total);
            for (key, row) in mem::take(&mut total.order).into_iter().filter(|_| is_recent) {
                delta.push(key, row);
            }
        } else if delta.size == SETTLED {
            if !Self::IS_UNKEYED {
                delta.order = delta.with_keys();
            }
            delta.size = delta.order.len() + delta.unkeyed.len();
        }
        // An empty delta is never shifted, and so must remember nothing.
        (delta.groups, delta.listed, total.size) = (OnceCell::new(), OnceCell::new(), SETTLED);
        total.age = age;
    }
}

impl<K: Clone + Eq + Hash, V: Clone> RelIndexWrite for Index<K, V> {
    type Key = K;
    type Value = V;

    #[inline(never)]
    fn index_insert(&mut self, key: K, row: V) {
        self.push(key, row);
        // A key also has its share of a page.
        let bytes = if Self::IS_UNKEYED { size_of::<V>() } else { 2 * size_of::<(K, V, u32)>() };
        meter::index_entry(bytes * 3 / 2);
    }
}

impl<'a, K: Clone + Eq + Hash + 'a, V: Clone + 'a> RelIndexRead<'a> for Index<K, V> {
    type Key = K;
    type Value = &'a V;
    type IteratorType = Group<'a, K, V>;

    #[inline(always)]
    fn index_get(&'a self, key: &K) -> Option<Group<'a, K, V>> {
        Group::of(match self.size {
            _ if Self::IS_UNKEYED => &self.unkeyed,
            0 => return None,
            SETTLED => self.groups.get()?.get(key)?,
            _ => self.find(key)?,
        })
    }

    #[inline(always)]
    fn len_estimate(&self) -> usize {
        self.size
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.order.is_empty() && self.unkeyed.is_empty() && self.groups.get().is_none()
    }
}

impl<'a, K: Clone + Eq + Hash + 'a, V: Clone + 'a> RelIndexReadAll<'a> for Index<K, V> {
    type Key = &'a K;
    type Value = &'a V;
    type ValueIteratorType = Once<&'a V>;
    type AllIteratorType = Scan<'a, K, V>;

    #[inline(always)]
    fn iter_all(&'a self) -> Scan<'a, K, V> {
        Scan(match self.size {
            0 => [].iter(),
            size if size == SETTLED || Self::IS_UNKEYED => {
                self.listed.get_or_init(|| self.with_keys()).iter()
            }
            _ => self.order.iter(),
        })
    }
}
