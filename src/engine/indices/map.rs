//! A map whose keys mostly start with an id.
//!
//! Rules work on ids in about the order in which they were made. So neighbouring ids share a page,
//! which stays in the cache where one large hash table does not, and grows without moving the others.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::FxBuildHasher;

use super::directory::{Directory, IDS_IN_PAGE, Keys, TABLE};

/// Past this many keys with one id, or once their page is full, they get a table of their own.
const LONGEST_CHAIN: usize = 6;

pub struct Map<K, V> {
    directory: Directory,
    /// Those of each of the directory's pages.
    nodes: Vec<Vec<Node<K, V>>>,
    /// Those of all its tables.
    spilled: Vec<Node<K, V>>,
}

struct Node<K, V> {
    key: K,
    value: V,
    next: u8,
}

/// Finds the first id in a key.
struct FirstId(Option<u32>);

impl Hasher for FirstId {
    #[inline]
    fn write(&mut self, _: &[u8]) {}

    #[inline]
    fn write_u32(&mut self, id: u32) {
        self.0.get_or_insert(id);
    }

    fn finish(&self) -> u64 {
        unreachable!("nothing asks for a hash")
    }
}

/// The number of a key's page, and its slot there.
#[inline]
fn place(key: &impl Hash) -> (u32, usize) {
    let mut first = FirstId(None);
    key.hash(&mut first);
    let id = first.0.unwrap_or(0);
    (id / IDS_IN_PAGE as u32, id as usize % IDS_IN_PAGE)
}

#[inline]
fn hash(key: &impl Hash) -> u32 {
    let hash = FxBuildHasher.hash_one(key);
    (hash ^ hash >> 32) as u32
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { directory: Directory::default(), nodes: Vec::new(), spilled: Vec::new() }
    }
}

// Plain loops keep this small: see `directory.rs`.
impl<K: Clone + Eq + Hash, V: Default> Map<K, V> {
    /// In the order of the ids.
    pub fn for_each(&self, mut visit: impl FnMut(&K, &V)) {
        let mut visit = |node: &Node<K, V>| {
            visit(&node.key, &node.value);
            node.next
        };
        for keys in self.directory.keys() {
            match keys {
                Keys::Chain { page, first: mut next } => {
                    while next != 0 {
                        next = visit(&self.nodes[page][usize::from(next - 1)]);
                    }
                }
                Keys::Spilled(places) => {
                    for place in places {
                        visit(&self.spilled[place as usize]);
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&V> {
        let (number, at) = place(key);
        if self.directory.may_have(number, at) { self.find(key) } else { None }
    }

    #[inline(never)]
    fn find(&self, key: &K) -> Option<&V> {
        let (number, at) = place(key);
        let page = self.directory.find(number)?;
        let mut next = self.directory.pages[page].slots[at];
        if next >= TABLE {
            return Some(&self.spilled[self.find_spilled(page, next, key).ok()?].value);
        }
        while next != 0 {
            let node = &self.nodes[page][usize::from(next - 1)];
            if node.key == *key {
                return Some(&node.value);
            }
            next = node.next;
        }
        None
    }

    /// The key's place, or else its hash.
    #[inline(never)]
    fn find_spilled(&self, page: usize, slot: u8, key: &K) -> Result<usize, u32> {
        let (table, hash) =
            (&self.directory.pages[page].tables[usize::from(slot - TABLE)], hash(key));
        match table.find(hash, &|place| self.spilled[place as usize].key == *key) {
            Some(place) => Ok(place as usize),
            None => Err(hash),
        }
    }

    /// The key's value, and whether it was only just made.
    #[inline(never)]
    pub fn entry(&mut self, key: K) -> (&mut V, bool) {
        let (number, at) = place(&key);
        let page = self.directory.enter(number, at);
        if page == self.nodes.len() {
            self.nodes.push(Vec::new());
        }
        if let first @ ..TABLE = self.directory.pages[page].slots[at] {
            let (nodes, mut next, mut length) = (&self.nodes[page], usize::from(first), 0);
            while next != 0 {
                if nodes[next - 1].key == key {
                    return (&mut self.nodes[page][next - 1].value, false);
                }
                (next, length) = (nodes[next - 1].next.into(), length + 1);
            }
            if length < LONGEST_CHAIN && nodes.len() + 1 < TABLE.into() {
                self.directory.pages[page].slots[at] = nodes.len() as u8 + 1;
                let node =
                    self.nodes[page].push_mut(Node { key, value: V::default(), next: first });
                return (&mut node.value, true);
            }
            self.spill(page, at);
        }
        let slot = self.directory.pages[page].slots[at];
        match self.find_spilled(page, slot, &key) {
            Ok(place) => (&mut self.spilled[place].value, false),
            Err(hash) => {
                let table = &mut self.directory.pages[page].tables[usize::from(slot - TABLE)];
                table.insert(hash, self.spilled.len() as u32);
                (&mut self.spilled.push_mut(Node { key, value: V::default(), next: 0 }).value, true)
            }
        }
    }

    /// Moves the keys of a slot to a table.
    #[cold]
    fn spill(&mut self, page: usize, at: usize) {
        let mut next = self.directory.pages[page].slots[at];
        let table = self.directory.pages[page].add_table(at);
        while next != 0 {
            let node = &mut self.nodes[page][usize::from(next - 1)];
            table.insert(hash(&node.key), self.spilled.len() as u32);
            self.spilled.push(Node {
                key: node.key.clone(),
                value: std::mem::take(&mut node.value),
                next: 0,
            });
            next = node.next;
        }
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashMap;

    use super::*;

    #[test]
    fn it_agrees_with_a_hash_table_as_it_changes_its_layout() {
        let (mut map, mut model) = (Map::<(u32, u32), u32>::default(), FxHashMap::default());
        for step in 0..20_000u32 {
            let mixed = step.wrapping_mul(2_654_435_761) >> 8;
            // Ids that grow and fill their pages, one id with many keys, and ids that are far apart.
            let key = [(step / 18, mixed % 7), (7, mixed % 50), (mixed, 0)][step as usize % 3];
            assert_eq!(map.get(&key), model.get(&key));
            let (value, is_new) = map.entry(key);
            *value = step;
            assert_eq!(is_new, model.insert(key, step).is_none());
        }
        assert!(map.nodes.iter().any(|nodes| nodes.len() + 1 == TABLE.into()));
        assert!(map.directory.pages[0].slots[7] >= TABLE);
        let mut all = Vec::new();
        map.for_each(|&key, &value| all.push((key, value)));
        assert!(all.is_sorted_by_key(|((id, _), _)| id));
        assert_eq!((all.len(), FxHashMap::from_iter(all)), (model.len(), model));
    }
}
