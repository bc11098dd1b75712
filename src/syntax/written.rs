//! What the expander has learnt of the user's text, and the expanded program no longer shows.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ids::Name;
use crate::source::{FileId, Span};

#[derive(Clone, Debug, Default)]
pub struct Written {
    /// The outermost transformers, and definitions that they use, sorted.
    pub macros: Vec<Span>,
    /// The definitions of which the expander has seen no use, nor any text that could become one.
    pub unused: Vec<Unused>,
    /// Where the variables of the program's own top level are bound. Those of libraries are not here.
    pub top_level: FxHashSet<Span>,
    /// The form of each of the user's libraries and each file that it includes, with its name.
    pub libraries: Vec<(Span, String)>,
    /// The names in malformed forms and in the uses of unknown macros.
    pub unseen_names: FxHashSet<Name>,
    /// Those of them that such a form may define.
    pub unseen_definitions: FxHashSet<Name>,
    /// The operands of `test-error`, which are meant to fail.
    pub meant_to_fail: Vec<Span>,
    /// The forms under a handler that reads the irritants of a failure.
    pub inspected: Vec<Span>,
    /// The clauses of each `case`, but for `else`.
    pub case_arms: FxHashSet<Span>,
    /// How many primitives a call of `cadr` or the like has become.
    pub paths: FxHashMap<Name, usize>,
}

impl Written {
    /// Whether code at this place can be part of a template, and so run wherever a macro is used.
    pub fn is_in_macro(&self, span: Span) -> bool {
        span.is_within_any(&self.macros)
    }

    /// The name of the library whose text has this place.
    pub fn library(&self, span: Span) -> Option<&str> {
        self.libraries.iter().find(|it| it.0.contains(span)).map(|it| &*it.1)
    }

    /// Whether this place is in a library that the main file imports, and does not define.
    pub fn is_in_dependency(&self, span: Span) -> bool {
        let is_own =
            |name| self.libraries.iter().any(|it| it.0.file == FileId::MAIN && it.1 == name);
        self.library(span).is_some_and(|name| !is_own(name))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Unused {
    pub name: Name,
    /// The identifier that binds it.
    pub span: Span,
    pub is_macro: bool,
}
