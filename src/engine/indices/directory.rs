//! The part of a [`Map`](super::Map) that knows nothing of its keys.
//!
//! There is a map for each index of each relation, so whatever is generic is compiled hundreds of times.

use hashbrown::HashTable;

pub const IDS_IN_PAGE: usize = u64::BITS as usize;
/// Slots from here on give the number of a table, and not that of a node.
pub const TABLE: u8 = u8::MAX - (IDS_IN_PAGE as u8 - 1);

#[derive(Default)]
pub struct Directory {
    pub pages: Vec<Page>,
    /// By a page's number. Pages share words, of which there is a power of two.
    words: Vec<Word>,
}

#[derive(Clone, Copy, Default)]
struct Word {
    /// A bit for each id that some key has. Most lookups find nothing, and end here.
    present: u64,
    /// The first of its pages. Here they are numbered from 1.
    first: u32,
}

pub struct Page {
    number: u32,
    /// The next page of the same word.
    next: u32,
    present: u64,
    /// The first node of each id. Nodes are numbered from 1.
    pub slots: [u8; IDS_IN_PAGE],
    pub tables: Vec<Table>,
}

/// The places of the very many keys of one id. Each has its hash, so that growing reads no key.
#[derive(Default)]
pub struct Table(HashTable<(u32, u32)>);

/// Where the keys of one id are.
pub enum Keys {
    Chain { page: usize, first: u8 },
    Spilled(Vec<u32>),
}

impl Directory {
    #[inline]
    fn word(&self, number: u32) -> usize {
        number as usize & self.words.len().wrapping_sub(1)
    }

    #[inline(always)]
    pub fn may_have(&self, number: u32, at: usize) -> bool {
        self.words.get(self.word(number)).is_some_and(|word| word.present >> at & 1 != 0)
    }

    #[inline]
    pub fn find(&self, number: u32) -> Option<usize> {
        let mut next = self.words.get(self.word(number))?.first;
        loop {
            let place = next.checked_sub(1)? as usize;
            if self.pages[place].number == number {
                return Some(place);
            }
            next = self.pages[place].next;
        }
    }

    /// Where a page is, now that it has a key in the slot `at`.
    pub fn enter(&mut self, number: u32, at: usize) -> usize {
        let place = self.find(number).unwrap_or_else(|| self.add_page(number));
        let word = self.word(number);
        self.words[word].present |= 1 << at;
        self.pages[place].present |= 1 << at;
        place
    }

    #[cold]
    fn add_page(&mut self, number: u32) -> usize {
        self.pages.push(Page {
            number,
            next: 0,
            present: 0,
            slots: [0; IDS_IN_PAGE],
            tables: Vec::new(),
        });
        let mut unlinked = self.pages.len() - 1;
        if self.words.len() < self.pages.len() {
            (self.words, unlinked) = (vec![Word::default(); (4 * self.words.len()).max(8)], 0);
        }
        for place in unlinked..self.pages.len() {
            let word = self.word(self.pages[place].number);
            let (word, page) = (&mut self.words[word], &mut self.pages[place]);
            page.next = std::mem::replace(&mut word.first, place as u32 + 1);
            word.present |= page.present;
        }
        self.pages.len() - 1
    }

    /// In the order of the ids.
    pub fn keys(&self) -> Vec<Keys> {
        let mut places: Vec<_> = self.pages.iter().map(|it| it.number).zip(0..).collect();
        places.sort_unstable();
        let in_page = |(_, page): (u32, usize)| {
            let Page { slots, tables, .. } = &self.pages[page];
            slots.iter().filter(|&&slot| slot != 0).map(move |&slot| match slot {
                TABLE.. => Keys::Spilled(tables[usize::from(slot - TABLE)].places()),
                first => Keys::Chain { page, first },
            })
        };
        places.into_iter().flat_map(in_page).collect()
    }
}

impl Page {
    /// Gives the slot `at` an empty table.
    #[cold]
    pub fn add_table(&mut self, at: usize) -> &mut Table {
        self.slots[at] = TABLE + self.tables.len() as u8;
        self.tables.push_mut(Table::default())
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26)
}

impl Table {
    #[inline(never)]
    pub fn find(&self, hash: u32, is: &dyn Fn(u32) -> bool) -> Option<u32> {
        self.0.find(spread(hash), |&(other, place)| other == hash && is(place)).map(|it| it.1)
    }

    #[inline(never)]
    pub fn insert(&mut self, hash: u32, place: u32) {
        self.0.insert_unique(spread(hash), (hash, place), |it| spread(it.0));
    }

    /// In the order in which they were added.
    fn places(&self) -> Vec<u32> {
        let mut places: Vec<u32> = self.0.iter().map(|it| it.1).collect();
        places.sort_unstable();
        places
    }
}
