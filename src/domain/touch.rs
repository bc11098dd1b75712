//! The paper's touch functions 𝒯: the addresses that a value, a frame or a stack keeps alive.

use super::{Addr, ContinuationId, Domain, Env, Frame, Home, Mark, REACHABLE_ADDRESSES};
use super::{Set, Stack, Tag, Val};
use syntax::ids::{Id, ids};
use syntax::signature::Kind;

ids! {
    /// A set of addresses. Those that values touch are sorted.
    Addrs;
}

impl Domain<'_> {
    /// The addresses in an environment that a collection could free.
    pub fn env_touches(&self, env: Env) -> impl Iterator<Item = Addr> {
        self.envs[env].iter().map(|&(_, addr)| addr).filter(|addr| addr.is(Home::Local))
    }

    /// The return pointer, or the reachable-address summary.
    pub fn stack_touches(&self, stack: Stack) -> impl Iterator<Item = Addr> {
        let (pointer, marks) = match stack {
            Stack::Pointer(addr) => (Some(addr), &[][..]),
            Stack::Summary(summary) => (None, &self.summaries[summary]),
        };
        let address = |&mark| match self.marks[mark] {
            (REACHABLE_ADDRESSES, Mark::Address(addr)) => Some(addr),
            _ => None,
        };
        pointer.into_iter().chain(marks.iter().filter_map(address))
    }

    /// What the members of a set touch. It is worked out once for each set.
    #[inline]
    pub fn touches(&mut self, set: Set) -> Addrs {
        self.touched.get(set.index()).copied().flatten().unwrap_or_else(|| self.find_touches(set))
    }

    /// The same as [`stack_touches`](Self::stack_touches), which it remembers.
    #[inline]
    pub fn touched_by(&mut self, stack: Stack) -> Addrs {
        self.touched_by.get(&stack).copied().unwrap_or_else(|| {
            let all = Vec::from_iter(self.stack_touches(stack));
            let touched = self.addrs.append(&all);
            *self.touched_by.entry(stack).or_insert(touched)
        })
    }

    fn find_touches(&mut self, set: Set) -> Addrs {
        let mut addrs: Vec<Addr> = Vec::new();
        for val in self.sets[set].clone().iter() {
            self.add_touches(val, &mut addrs);
        }
        addrs.sort_unstable();
        addrs.dedup();
        self.touched.resize(self.sets.len(), None);
        *self.touched[set.index()].insert(self.addrs.intern(&addrs))
    }

    fn add_touches(&mut self, val: Val, addrs: &mut Vec<Addr>) {
        match val.tag() {
            Tag::Of(Kind::Procedure) => {
                addrs.extend(self.env_touches(self.closure(val).map_or(Env::EMPTY, |it| it.env)));
            }
            Tag::Continuation => {
                let continuation = self.continuations[ContinuationId(val.index() - 1)];
                addrs.extend(self.stack_touches(continuation.stack));
            }
            Tag::Frame => {
                let frame = self.frames[Frame(val.index())];
                addrs.extend(self.env_touches(frame.env).chain(self.stack_touches(frame.below)));
            }
            Tag::Of(_) if !self.policy.has_heap() => {
                addrs.extend(self.cells(val).into_iter().filter(|cell| cell.is(Home::Local)));
                // The parts of one datum reach each other through contents that are in no store.
                if let Some(sibling) = self.read_sibling(val) {
                    addrs.extend(self.cells(sibling));
                }
            }
            Tag::Of(_) | Tag::Unknown | Tag::Reference | Tag::Remark => {}
        }
    }
}
