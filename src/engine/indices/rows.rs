//! An index in which each key has one row: a relation's set of tuples, or a lattice's rows by key.
//!
//! Its three versions share one map, in which each row has the round that derived it. So a tuple is
//! looked up once, and never moved.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::hash::Hash;
use std::iter::{Once, once};
use std::mem;
use std::ops::Range;
use std::rc::Rc;

use ascent::internal::{RelFullIndexRead, RelFullIndexWrite, RelIndexMerge, RelIndexRead};
use ascent::internal::{RelIndexReadAll, RelIndexWrite};

use super::age::Age;
use super::map::Map;
use super::scan::{SETTLED, Scan, Version, merged_at_once};
use crate::meter;

type Round = u32;
/// The round of a tuple that is to be derived again.
const FORGOTTEN: Round = Round::MAX;
type Shared<K, V> = Rc<RefCell<Map<K, (V, Round)>>>;

pub struct Rows<K, V> {
    /// An index that no rule adds to makes this when it is first searched.
    all: OnceCell<Shared<K, V>>,
    /// The rounds whose rows it has. It adds to the last.
    rounds: Range<Round>,
    /// Its rows in order, but for a total.
    order: Vec<(K, V)>,
    /// Those of a total, if a join has had to start from it.
    listed: OnceCell<Vec<(K, V)>>,
    size: usize,
    age: Age,
}

impl<K, V> Default for Rows<K, V> {
    fn default() -> Self {
        let (all, listed) = (OnceCell::new(), OnceCell::new());
        Self { all, rounds: 1..2, order: Vec::new(), listed, size: 0, age: Age::default() }
    }
}

impl<K: Clone + Eq + Hash, V: Copy + Default> Rows<K, V> {
    #[inline]
    fn all(&self) -> &Shared<K, V> {
        self.all.get_or_init(|| {
            let mut all = Map::default();
            for (key, row) in &self.order {
                *all.entry(key.clone()).0 = (*row, 1);
            }
            Rc::new(RefCell::new(all))
        })
    }

    #[inline]
    fn get(&self, key: &K) -> Option<V> {
        let (row, round) = *self.all().borrow().get(key)?;
        self.rounds.contains(&round).then_some(row)
    }

    pub fn forget(&mut self, key: &K) {
        self.all().borrow_mut().entry(key.clone()).0.1 = FORGOTTEN;
    }

    #[inline]
    fn list(&mut self, key: K, row: V) {
        self.order.push((key, row));
        self.size += 1;
    }

    #[cold]
    fn settled(&self) -> Vec<(K, V)> {
        let mut ours = Vec::new();
        self.all().borrow().for_each(|key, &(row, round)| {
            if self.rounds.contains(&round) {
                ours.push((key.clone(), row));
            }
        });
        ours
    }
}

impl<K, V> Version for Rows<K, V> {
    #[inline(always)]
    fn size(&self) -> usize {
        self.size
    }

    #[inline(never)]
    fn shift(new: &mut Self, delta: &mut Self, total: &mut Self) {
        total.listed.take();
        total.rounds.end = delta.rounds.end;
        delta.rounds = delta.rounds.end..new.rounds.end;
        new.rounds.end += 1;
        if total.age.is_resumed {
            total.order.append(&mut delta.order);
        }
        delta.order.clear();
        mem::swap(&mut new.order, &mut delta.order);
        delta.size = mem::take(&mut new.size);
    }
}

impl<K: Clone + Eq + Hash, V: Copy + Default> RelIndexMerge for Rows<K, V> {
    merged_at_once!();

    /// What earlier strata have derived starts out as the delta. Ascent looks for a lattice's row in
    /// `new` first, so that has every round.
    #[inline(never)]
    fn init(new: &mut Self, delta: &mut Self, total: &mut Self) {
        let (age, is_recent) = delta.age.start(delta.size == SETTLED);
        if delta.size == SETTLED {
            if !age.is_resumed {
                delta.order = delta.settled();
            } else if !is_recent {
                delta.order.clear();
            }
            delta.size = delta.order.len();
        }
        (new.all, total.all) = (delta.all().clone().into(), delta.all().clone().into());
        (new.rounds, total.rounds) =
            (0..delta.rounds.end + 1, 0..if age.is_resumed { delta.rounds.end } else { 1 });
        (delta.rounds.start, total.size, total.age) = (1, SETTLED, age);
    }
}

impl<K: Clone + Eq + Hash, V: Copy + Default> RelFullIndexRead<'_> for Rows<K, V> {
    type Key = K;

    /// Ascent asks this only before it inserts a tuple, and the insertion looks in every version.
    #[inline(always)]
    fn contains_key(&self, _: &K) -> bool {
        false
    }
}

impl<K: Clone + Eq + Hash, V: Copy + Default> RelFullIndexWrite for Rows<K, V> {
    type Key = K;
    type Value = V;

    /// A stopped run takes no more tuples, so that it ends within the round.
    #[inline(never)]
    fn insert_if_not_present(&mut self, key: &K, row: V) -> bool {
        if meter::is_stopped() {
            return false;
        }
        match self.all().borrow_mut().entry(key.clone()) {
            (slot, is_new) if is_new || slot.1 == FORGOTTEN => *slot = (row, self.rounds.end - 1),
            _ => return false,
        }
        self.list(key.clone(), row);
        // Once in the relation's vector and once here, both with room to grow.
        meter::tuple(4 * size_of::<K>());
        true
    }
}

impl<K: Clone + Eq + Hash, V: Copy + Default> RelIndexWrite for Rows<K, V> {
    type Key = K;
    type Value = V;

    /// A lattice's row comes again each time that it grows.
    #[inline(never)]
    fn index_insert(&mut self, key: K, row: V) {
        let now = self.rounds.end - 1;
        let before =
            |all: &Shared<K, V>| mem::replace(all.borrow_mut().entry(key.clone()).0, (row, now)).1;
        if self.all.get().map(before) != Some(now) {
            self.list(key, row);
        }
        meter::tuple(0);
    }
}

impl<'a, K: Clone + Eq + Hash + 'a, V: Copy + Default + 'a> RelIndexRead<'a> for Rows<K, V> {
    type Key = K;
    type Value = Cow<'a, V>;
    type IteratorType = Once<Cow<'a, V>>;

    #[inline]
    fn index_get(&'a self, key: &K) -> Option<Self::IteratorType> {
        let may_have = self.size > 0 || self.rounds.start == 0;
        Some(once(Cow::Owned(may_have.then(|| self.get(key))??)))
    }

    #[inline(always)]
    fn len_estimate(&self) -> usize {
        self.size
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.size == 0
    }
}

impl<'a, K: Clone + Eq + Hash + 'a, V: Copy + Default + 'a> RelIndexReadAll<'a> for Rows<K, V> {
    type Key = &'a K;
    type Value = &'a V;
    type ValueIteratorType = Once<&'a V>;
    type AllIteratorType = Scan<'a, K, V>;

    #[inline(always)]
    fn iter_all(&'a self) -> Scan<'a, K, V> {
        Scan(match self.size {
            0 => [].iter(),
            SETTLED => self.listed.get_or_init(|| self.settled()).iter(),
            _ => self.order.iter(),
        })
    }
}
