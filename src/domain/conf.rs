//! Configurations and their parts: figure 1, with section 6's stack summaries.

use super::time::Calls;
use super::{Addr, Set, Time};
use syntax::ids::ids;
use syntax::program::{ExpId, LambdaId, VarId};

ids! {
    /// ĉ: an interned [`Configuration`].
    Conf;
    /// ρ̂: [`Binding`]s by variable, for free variables only. A variable at its fixed address is left out.
    Env;
    /// σ̂: [`Entry`]s by address.
    Store;
    /// φ̂: an interned [`FrameData`].
    Frame;
    /// ŝs: a sorted set of marks.
    Summary;
    /// The [`Entry`]s that one transition binds, in its store or in the heap. Equal ones have several ids.
    Writes;
    /// An interned [`Closure`].
    ClosureId;
    /// An interned [`Continuation`].
    ContinuationId;
}

pub type Binding = (VarId, Addr);
pub type Entry = (Addr, Set);

impl Env {
    pub const EMPTY: Env = Env(0);
}

impl Store {
    pub const EMPTY: Store = Store(0);
}

impl Default for Store {
    fn default() -> Store {
        Store::EMPTY
    }
}

impl Writes {
    pub const NONE: Writes = Writes(0);
}

/// What a configuration knows of its stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stack {
    /// Pushdown: the stack is in the graph. With no summaries in use, this is always empty.
    Summary(Summary),
    /// Classical: the return pointer.
    Pointer(Addr),
}

impl Stack {
    /// The summary ⊥, and appendix A's `null`.
    pub const EMPTY: Stack = Stack::Summary(Summary(0));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub exp: ExpId,
    pub env: Env,
    pub store: Store,
    pub stack: Stack,
    pub time: Time,
    /// Set on the one configuration that stands for all further returns from a procedure entry.
    /// It returns what the heap has at this address; `exp` is the procedure's body. A call can
    /// have one too.
    pub merged: Option<Addr>,
}

/// `(v, e, ρ̂)`, where `exp` is `(let ((v call)) e)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FrameData {
    pub exp: ExpId,
    pub env: Env,
    /// See [`Domain::suspend`](super::Domain::suspend).
    pub time: Time,
    /// The rest of the stack, when that is in the store.
    pub below: Stack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    pub lambda: LambdaId,
    pub env: Env,
    /// For a continuation, a parameter object or a hook, the user's call that made it.
    pub site: Option<ExpId>,
    /// Inside a procedure that `context` chose, the chain of the call that made it.
    pub chain: Calls,
}

/// It holds no configuration, or there would be infinitely many.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Continuation {
    /// The `Capture`.
    pub exp: ExpId,
    pub time: Time,
    pub stack: Stack,
}
