//! Runs `rules/gc.rs` on one configuration at a time, and remembers the answers.

use super::datalog::ascent;
use super::meter;
use crate::domain::{Addr, Addrs, Domain, Entry, Home, SliceInterner};
use crate::ids::{Id, ids};

ascent::ascent! {
    pub struct Collection;
    include_source!(crate::rules::gc::gc);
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
    /// All that a collection's answer depends on: what the roots touch, then each other address of
    /// the store with what it touches.
    Shape;
}

pub struct Collector {
    shapes: SliceInterner<Shape, (Option<Addr>, Addrs)>,
    dead: Vec<Option<Addrs>>,
    /// An address is a root of the collection at hand if its slot has `epoch`.
    stamps: Vec<u64>,
    epoch: u64,
    shape: Vec<(Option<Addr>, Addrs)>,
}

impl Collector {
    pub fn new() -> Self {
        let shapes = SliceInterner::new();
        Collector { shapes, dead: Vec::new(), stamps: Vec::new(), epoch: 0, shape: Vec::new() }
    }

    /// `AGC`: moves the entries of `store` that nothing reaches out of it.
    pub fn collect(
        &mut self,
        domain: &mut Domain<'_>,
        free: &[Addr],
        on_stack: &[Addr],
        store: &mut Vec<Entry>,
    ) {
        let Some(shape) = self.shape(domain, free, on_stack, store) else { return };
        self.dead.resize(self.dead.len().max(shape.index() + 1), None);
        let dead = match self.dead[shape.index()] {
            Some(dead) => dead,
            None => {
                let rules = Collection::of(domain, free, on_stack, store);
                let mut dead: Vec<Addr> = rules.dead.iter().map(|&(addr,)| addr).collect();
                dead.sort_unstable();
                *self.dead[shape.index()].insert(domain.addrs.intern(&dead))
            }
        };
        let mut dead = domain.addrs[dead].iter().peekable();
        store.retain(|(addr, _)| dead.next_if_eq(&addr).is_none());
    }

    /// `None` if every address is a root, so that nothing can have died.
    fn shape(
        &mut self,
        domain: &mut Domain<'_>,
        free: &[Addr],
        on_stack: &[Addr],
        store: &[Entry],
    ) -> Option<Shape> {
        self.epoch += 1;
        self.stamps.resize(domain.slots(), 0);
        for addr in free.iter().chain(on_stack) {
            self.stamps[addr.slot()] = self.epoch;
        }
        let is_root =
            |addr: Addr| addr.is(Home::Pinned) || self.stamps.get(addr.slot()) == Some(&self.epoch);
        if store.iter().all(|&(addr, _)| is_root(addr)) {
            return None;
        }
        self.shape.clear();
        for &(addr, set) in store {
            let touched = domain.touches(set);
            if !is_root(addr) {
                self.shape.push((Some(addr), touched));
            } else if !domain.addrs[touched].iter().all(|&other| is_root(other)) {
                self.shape.push((None, touched));
            }
        }
        self.shape.sort();
        self.shape.dedup();
        Some(self.shapes.intern(&self.shape))
    }

    pub fn bytes(&self) -> usize {
        self.shapes.bytes() + size_of_val(&self.dead[..]) + size_of_val(&self.stamps[..])
    }
}
