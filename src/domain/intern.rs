//! Tables that give equal things one dense id.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};

use syntax::ids::Id;

/// Items whose largest ids agree but for this many bits share a table.
const NEAR: u32 = 14;

/// Ids by hash. Each keeps half of its hash, so that growing reads no item. An analysis works on one
/// part of a large program at a time, and with one table for all, every search would miss the cache.
#[derive(Clone, Default)]
struct Lookup {
    tables: FxHashMap<u32, HashTable<(u32, u32)>>,
    bytes: usize,
}

/// An item's hash, and the largest id in it.
#[derive(Default)]
struct Digest(FxHasher, u32);

impl Hasher for Digest {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    #[inline]
    fn write_u32(&mut self, id: u32) {
        self.0.write_u32(id);
        self.1 = self.1.max(id);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0.write_u64(word);
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.0.write_usize(word);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0.finish()
    }
}

/// An item's table, and its hash there.
#[derive(Clone, Copy)]
struct Key(u32, u32);

impl Key {
    #[inline]
    fn of(item: impl Hash) -> Key {
        let mut digest = Digest::default();
        item.hash(&mut digest);
        Key(digest.1 >> NEAR, (digest.finish() ^ digest.finish() >> 32) as u32)
    }
}

impl Lookup {
    #[inline]
    fn spread(hash: u32) -> u64 {
        u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26)
    }

    #[inline]
    fn find(&self, Key(table, hash): Key, is: impl Fn(usize) -> bool) -> Option<usize> {
        let is = |&(other, id): &(u32, u32)| other == hash && is(id as usize);
        self.tables.get(&table)?.find(Self::spread(hash), is).map(|&(_, id)| id as usize)
    }

    fn insert(&mut self, Key(table, hash): Key, id: usize) -> usize {
        let table = self.tables.entry(table).or_default();
        self.bytes -= table.allocation_size();
        table.insert_unique(Self::spread(hash), (hash, id as u32), |&(it, _)| Self::spread(it));
        self.bytes += table.allocation_size();
        id
    }
}

#[derive(Clone)]
pub struct Interner<I, T> {
    items: Vec<T>,
    lookup: Lookup,
    id: PhantomData<I>,
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), lookup: Lookup::default(), id: PhantomData }
    }
}

impl<I: Id, T: Hash + Eq> Interner<I, T> {
    /// A table in which `first` has id 0.
    pub fn starting_with(first: T) -> Self {
        let mut table = Self::default();
        table.intern(first);
        table
    }

    pub fn find(&self, item: &T) -> Option<I> {
        self.lookup.find(Key::of(item), |id| self.items[id] == *item).map(I::new)
    }

    pub fn intern(&mut self, item: T) -> I {
        let key = Key::of(&item);
        I::new(self.lookup.find(key, |id| self.items[id] == item).unwrap_or_else(|| {
            self.items.push(item);
            self.lookup.insert(key, self.items.len() - 1)
        }))
    }

    /// Puts an item that is never looked up in place of another, which is then not found either.
    pub fn replace(&mut self, id: I, item: T) {
        self.items[id.index()] = item;
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn ids(&self) -> impl Iterator<Item = I> + use<I, T> {
        (0..self.items.len()).map(I::new)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + self.lookup.bytes
    }
}

impl<I: Id, T> Index<I> for Interner<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

/// Interns slices into one pool. The empty slice has id 0.
pub struct SliceInterner<I, T> {
    pool: Vec<T>,
    /// Slice `i` is `pool[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    lookup: Lookup,
    id: PhantomData<I>,
}

impl<I, T> Default for SliceInterner<I, T> {
    fn default() -> Self {
        Self { pool: Vec::new(), bounds: vec![0, 0], lookup: Lookup::default(), id: PhantomData }
    }
}

impl<I: Id, T: Hash + Eq + Copy> SliceInterner<I, T> {
    pub fn find(&self, items: &[T]) -> Option<I> {
        if items.is_empty() {
            return Some(I::new(0));
        }
        self.lookup.find(Key::of(items), |id| self[I::new(id)] == *items).map(I::new)
    }

    pub fn intern(&mut self, items: &[T]) -> I {
        if items.is_empty() {
            return I::new(0);
        }
        let key = Key::of(items);
        I::new(self.lookup.find(key, |id| self[I::new(id)] == *items).unwrap_or_else(|| {
            self.pool.extend_from_slice(items);
            self.bounds.push(self.pool.len());
            self.lookup.insert(key, self.bounds.len() - 2)
        }))
    }

    /// A new id for `items`, which [`find`](Self::find) will not know. That is cheaper than to look.
    #[inline]
    pub fn append(&mut self, items: &[T]) -> I {
        if items.is_empty() {
            return I::new(0);
        }
        self.pool.extend_from_slice(items);
        self.bounds.push(self.pool.len());
        I::new(self.bounds.len() - 2)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.pool[..]) + size_of_val(&self.bounds[..]) + self.lookup.bytes
    }
}

impl<I: Id, T> Index<I> for SliceInterner<I, T> {
    type Output = [T];

    fn index(&self, id: I) -> &[T] {
        &self.pool[self.bounds[id.index()]..self.bounds[id.index() + 1]]
    }
}
