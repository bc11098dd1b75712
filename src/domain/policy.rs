//! The choices that tell the analyses apart. The transition rules are the same for all.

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
}

impl Policy {
    pub fn has_heap(self) -> bool {
        self.stores != Stores::PerState
    }

    /// Whether every binding goes straight to the heap.
    pub fn is_global(self) -> bool {
        self.stores == Stores::Split { cap: 0 }
    }
}
