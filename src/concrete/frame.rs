//! The frames of the stack.

use super::{Ref, StackNote, Stamp, Value};
use syntax::program::ExpId;

/// A frame, less its environment.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The `Let` that pushed it.
    pub exp: ExpId,
    pub time: Stamp,
    /// The observer's note on the stack that it is the top of.
    pub note: StackNote,
    /// The state's `blame` when it was pushed.
    pub(super) blame: ExpId,
}

/// A frame whose environment is `slots[base..top]`.
#[derive(Clone, Copy)]
pub(super) struct RunningFrame {
    pub frame: Frame,
    pub base: usize,
    pub top: usize,
}

/// A frame that a capture has moved to the heap, with the values of the variables that it keeps.
#[derive(Debug)]
pub struct SavedFrame {
    pub(super) frame: Frame,
    pub(super) values: Box<[Value]>,
    pub(super) below: Option<Ref>,
}
