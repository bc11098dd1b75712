//! What the expander has learnt of the user's text, and the expanded program no longer shows.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::Name;
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Written {
    /// The outermost transformers, and definitions that they use, sorted.
    pub macros: Vec<Span>,
    /// The definitions of which the expander has seen no use, nor any text that could become one.
    pub unused: Vec<Unused>,
    /// Where the variables of the program's own top level are bound. Those of libraries are not here.
    pub top_level: FxHashSet<Span>,
    /// The names in malformed forms and in the uses of unknown macros.
    pub unseen_names: FxHashSet<Name>,
    /// Those of them that such a form may define.
    pub unseen_definitions: FxHashSet<Name>,
    /// The operands of `test-error`, which are meant to fail.
    pub meant_to_fail: Vec<Span>,
    /// The forms under a handler that reads the irritants of a failure.
    pub inspected: Vec<Span>,
    /// How many primitives a call of `cadr` or the like has become.
    pub paths: FxHashMap<Name, usize>,
}

impl Written {
    /// Whether code at this place can be part of a template, and so run wherever a macro is used.
    pub fn is_in_macro(&self, span: Span) -> bool {
        span.is_within_any(&self.macros)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Unused {
    pub name: Name,
    /// The identifier that binds it.
    pub span: Span,
    pub is_macro: bool,
}
