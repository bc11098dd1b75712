//! The choices that tell the analyses apart. The transition rules are the same for all.

use super::refinement::{Refinement, Refinements};

/// Where bindings live.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stores {
    /// Each configuration has a whole store, as in the paper.
    PerState,
    /// Immutable variables are local to a configuration; the rest is in one shared heap. Past `cap`
    /// configurations at a point, local bindings move to the heap too.
    Split { cap: usize },
}

#[derive(Clone, Copy, Debug)]
pub struct Policy {
    /// Contexts are the last `k` call sites.
    pub k: usize,
    /// Abstract garbage collection.
    pub collects: bool,
    pub stores: Stores,
    /// Whether the stack is in the graph. Otherwise it is in the store.
    pub pushdown: bool,
    pub refinements: Refinements,
    /// Whether k and the cap are lowered where they cost too much.
    pub rations: bool,
    /// Whether a call of very many procedures leaves them to unknown code.
    pub spills: bool,
}

impl Policy {
    #[inline]
    pub fn has(self, refinement: Refinement) -> bool {
        self.refinements.has(refinement)
    }

    /// Whether stores say which addresses stand for one location. The heap cannot.
    #[inline]
    pub fn counts(self) -> bool {
        self.has(Refinement::Count) && !self.has_heap()
    }

    #[inline]
    pub fn has_heap(self) -> bool {
        self.stores != Stores::PerState
    }

    /// Whether every binding goes straight to the heap.
    #[inline]
    pub fn is_global(self) -> bool {
        self.stores == Stores::Split { cap: 0 }
    }
}
