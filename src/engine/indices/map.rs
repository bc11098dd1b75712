//! A map whose keys mostly start with an id.
//!
//! Rules work on ids in about the order in which they were made. So neighbouring ids share a page,
//! which stays in the cache where one large hash table does not, and grows without moving the others.

use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

const IDS_IN_PAGE: usize = u64::BITS as usize;
/// Past this many keys with one id, or once their page is full, they get a table of their own.
const LONGEST_CHAIN: usize = 6;
/// Slots from here on give the number of a table, and not that of a node.
const TABLE: u8 = u8::MAX - (IDS_IN_PAGE as u8 - 1);

pub struct Map<K, V> {
    pages: FxHashMap<u32, Page<K, V>>,
    /// A bit for each id that some key has. Pages share words, of which there is a power of two.
    /// Most lookups find nothing, and end here.
    present: Vec<u64>,
}

struct Page<K, V> {
    /// The first node of each id. Nodes are numbered from 1.
    slots: [u8; IDS_IN_PAGE],
    nodes: Vec<Node<K, V>>,
    tables: Vec<FxHashMap<K, V>>,
}

struct Node<K, V> {
    key: K,
    value: V,
    next: u8,
}

/// Finds the first column of a key, if that is an id.
struct FirstColumn(Option<u32>);

impl Hasher for FirstColumn {
    #[inline]
    fn write(&mut self, _: &[u8]) {
        self.0.get_or_insert(0);
    }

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
    let mut first = FirstColumn(None);
    key.hash(&mut first);
    let id = first.0.unwrap_or(0);
    (id / IDS_IN_PAGE as u32, id as usize % IDS_IN_PAGE)
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { pages: FxHashMap::default(), present: Vec::new() }
    }
}

impl<K: Clone + Eq + Hash, V: Default> Map<K, V> {
    /// In the order of the ids.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let (mut pages, mut all): (Vec<_>, _) = (self.pages.iter().collect(), Vec::new());
        pages.sort_unstable_by_key(|&(number, _)| number);
        for (_, page) in pages {
            for &slot in &page.slots {
                match slot {
                    0 => {}
                    TABLE.. => all.extend(&page.tables[usize::from(slot - TABLE)]),
                    _ => all.extend(page.chain(slot).map(|node| (&node.key, &node.value))),
                }
            }
        }
        all.into_iter()
    }

    #[inline]
    fn word(&self, page: u32) -> usize {
        page as usize & self.present.len().wrapping_sub(1)
    }

    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&V> {
        let (number, at) = place(key);
        (self.present.get(self.word(number))? >> at & 1 != 0).then(|| self.find(key))?
    }

    #[inline(never)]
    fn find(&self, key: &K) -> Option<&V> {
        let (number, at) = place(key);
        let page = self.pages.get(&number)?;
        match page.slots[at] {
            slot @ TABLE.. => page.tables[usize::from(slot - TABLE)].get(key),
            slot => page.chain(slot).find(|node| node.key == *key).map(|node| &node.value),
        }
    }

    /// The key's value, and whether it was only just made.
    #[inline]
    pub fn entry(&mut self, key: K) -> (&mut V, bool) {
        let (number, at) = place(&key);
        if self.present.len() <= self.pages.len() {
            self.widen_filter();
        }
        let word = self.word(number);
        let page = self.pages.entry(number).or_insert_with(Page::empty);
        if page.slots[at] == 0 {
            self.present[word] |= 1 << at;
        }
        page.entry(at, key)
    }

    #[cold]
    fn widen_filter(&mut self) {
        self.present = vec![0; (4 * self.present.len()).max(16)];
        for (&number, page) in &self.pages {
            let word = self.word(number);
            self.present[word] |=
                page.slots.iter().rfold(0, |bits, &it| bits << 1 | u64::from(it != 0));
        }
    }
}

impl<K: Clone + Eq + Hash, V: Default> Page<K, V> {
    #[cold]
    fn empty() -> Self {
        Page { slots: [0; IDS_IN_PAGE], nodes: Vec::new(), tables: Vec::new() }
    }

    #[inline]
    fn chain(&self, slot: u8) -> impl Iterator<Item = &Node<K, V>> {
        let node = |number: u8| Some(&self.nodes[usize::from(number.checked_sub(1)?)]);
        std::iter::successors(node(slot), move |last| node(last.next))
    }

    #[inline]
    fn entry(&mut self, at: usize, key: K) -> (&mut V, bool) {
        if let first @ ..TABLE = self.slots[at] {
            let (mut next, mut length) = (usize::from(first), 0);
            while next != 0 {
                if self.nodes[next - 1].key == key {
                    return (&mut self.nodes[next - 1].value, false);
                }
                (next, length) = (self.nodes[next - 1].next.into(), length + 1);
            }
            if length < LONGEST_CHAIN && self.nodes.len() + 1 < TABLE.into() {
                self.slots[at] = self.nodes.len() as u8 + 1;
                let node = self.nodes.push_mut(Node { key, value: V::default(), next: first });
                return (&mut node.value, true);
            }
            self.spill(at);
        }
        match self.tables[usize::from(self.slots[at] - TABLE)].entry(key) {
            Entry::Occupied(known) => (known.into_mut(), false),
            Entry::Vacant(free) => (free.insert(V::default()), true),
        }
    }

    /// Moves the keys of a slot to a table.
    #[cold]
    fn spill(&mut self, at: usize) {
        let mut table = FxHashMap::with_capacity_and_hasher(2 * LONGEST_CHAIN, Default::default());
        let mut next = std::mem::replace(&mut self.slots[at], TABLE + self.tables.len() as u8);
        while let Some(node) = next.checked_sub(1).map(|it| &mut self.nodes[usize::from(it)]) {
            table.insert(node.key.clone(), std::mem::take(&mut node.value));
            next = node.next;
        }
        self.tables.push(table);
    }
}

#[cfg(test)]
mod tests {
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
        assert!(map.pages.values().any(|page| page.nodes.len() + 1 == TABLE.into()));
        assert!(map.pages[&0].slots[7] >= TABLE);
        assert_eq!(
            map.iter().map(|(&key, &value)| (key, value)).collect::<FxHashMap<_, _>>(),
            model
        );
    }
}
