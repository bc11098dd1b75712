//! Runs `rules/graph/gc.rs` on one configuration at a time, and remembers the answers.

use super::datalog::ascent;
use super::meter;
use domain::{Addr, Addrs, Domain, Entry, Home, SliceInterner};
use syntax::ids::{Id, ids};

ascent::ascent! {
    pub struct Collection;
    include_source!(rules::gc::gc);
}

impl Collection {
    /// The roots, live and dead addresses of a store.
    pub fn of(domain: &mut Domain<'_>, free: &[Addr], on_stack: &[Addr], store: &[Entry]) -> Self {
        let mut rules = Collection {
            free: free.iter().map(|&addr| (addr,)).collect(),
            on_stack: on_stack.iter().map(|&addr| (addr,)).collect(),
            stored: store.iter().map(|&(addr, _)| (addr,)).collect(),
            ..Default::default()
        };
        for &(addr, set) in store {
            let touched = domain.touches(set);
            rules.touches.extend(domain.addrs[touched].iter().map(|&other| (addr, other)));
        }
        meter::nested(usize::MAX, || rules.run());
        rules
    }
}

ids! {
    /// All that a collection's answer depends on: which [`Suspect`]s touch which, by their places.
    Shape;
}

/// An address of the store that is not a root, whether a root touches it, and what it touches.
type Suspect = (Addr, bool, Addrs);

/// What the collection at hand knows of an address. Stamps from earlier ones are smaller.
#[derive(Clone, Copy)]
struct Stamps {
    root: u64,
    suspect: u64,
    touched: u64,
}

#[derive(Default)]
pub struct Collector {
    shapes: SliceInterner<Shape, u32>,
    /// For each shape, the places of the suspects that die.
    dead: Vec<Box<[u32]>>,
    shape: Vec<u32>,
    /// By each address's slot.
    stamps: Vec<u64>,
    epoch: u64,
    suspects: Vec<Suspect>,
}

impl Collector {
    /// `AGC`: moves the entries of `store` that nothing reaches out of it.
    pub fn collect(
        &mut self,
        domain: &mut Domain<'_>,
        free: &[Addr],
        on_stack: &[Addr],
        store: &mut Vec<Entry>,
    ) {
        if !self.find_suspects(domain, free, on_stack, store) {
            return;
        }
        // With no roots, nothing is live.
        if self.suspects.len() == store.len() {
            return store.clear();
        }
        // The empty shape has id 0, and no store has it.
        let shape = self.shape(domain).index() - 1;
        if shape == self.dead.len() {
            let rules = self.of_shape();
            let place = |&(addr,): &(Addr,)| self.in_doubt(addr);
            let mut dead: Box<[u32]> = rules.dead.iter().filter_map(place).collect();
            dead.sort_unstable();
            self.dead.push(dead);
        }
        let mut dead = self.dead[shape].iter().map(|&it| self.suspects[it as usize].0).peekable();
        store.retain(|(addr, _)| dead.next_if_eq(addr).is_none());
    }

    /// The place of a suspect that no root touches.
    fn in_doubt(&self, addr: Addr) -> Option<u32> {
        let at = self.suspects.binary_search_by_key(&addr, |&(addr, ..)| addr).ok()?;
        (!self.suspects[at].1).then_some(at as u32)
    }

    /// For each suspect, whether a root touches it, and then those in doubt that it touches.
    fn shape(&mut self, domain: &Domain<'_>) -> Shape {
        let mut shape = std::mem::take(&mut self.shape);
        shape.clear();
        for &(_, touched, others) in &self.suspects {
            shape.push(u32::MAX - u32::from(touched));
            shape.extend(domain.addrs[others].iter().filter_map(|&other| self.in_doubt(other)));
        }
        self.shape = shape;
        self.shapes.intern(&self.shape)
    }

    /// The rules, on no more than can decide the suspects' fate. One that a root touches is as good as
    /// on the stack.
    fn of_shape(&self) -> Collection {
        let mut rules = Collection::default();
        let others = self.shape.split(|&it| it >= u32::MAX - 1).skip(1);
        for (&(addr, is_touched, _), others) in self.suspects.iter().zip(others) {
            rules.stored.push((addr,));
            rules.on_stack.extend(is_touched.then_some((addr,)));
            rules.touches.extend(others.iter().map(|&at| (addr, self.suspects[at as usize].0)));
        }
        meter::nested(usize::MAX, || rules.run());
        rules
    }

    /// False if every address is a root or is touched by one, so that nothing can have died.
    fn find_suspects(
        &mut self,
        domain: &mut Domain<'_>,
        free: &[Addr],
        on_stack: &[Addr],
        store: &[Entry],
    ) -> bool {
        let stamp =
            Stamps { root: self.epoch + 1, suspect: self.epoch + 2, touched: self.epoch + 3 };
        self.epoch = stamp.touched;
        self.stamps.resize(domain.slots(), 0);
        for addr in free.iter().chain(on_stack) {
            self.stamps[addr.slot()] = stamp.root;
        }
        let mut untouched = 0;
        for &(addr, _) in store {
            let known = &mut self.stamps[addr.slot()];
            *known = if *known == stamp.root || addr.is(Home::Pinned) {
                stamp.root
            } else {
                stamp.suspect
            };
            untouched += usize::from(*known == stamp.suspect);
        }
        for &(addr, set) in store {
            if untouched == 0 {
                return false;
            }
            if self.stamps[addr.slot()] == stamp.root {
                let touched = domain.touches(set);
                for other in &domain.addrs[touched] {
                    if let Some(known) =
                        self.stamps.get_mut(other.slot()).filter(|known| **known == stamp.suspect)
                    {
                        *known = stamp.touched;
                        untouched -= 1;
                    }
                }
            }
        }
        self.suspects.clear();
        for &(addr, set) in store.iter().filter(|(addr, _)| self.stamps[addr.slot()] != stamp.root)
        {
            self.suspects.push((
                addr,
                self.stamps[addr.slot()] == stamp.touched,
                domain.touches(set),
            ));
        }
        true
    }

    pub fn bytes(&self) -> usize {
        // No answer is longer than its shape.
        2 * self.shapes.bytes() + size_of_val(&self.dead[..]) + size_of_val(&self.stamps[..])
    }
}
