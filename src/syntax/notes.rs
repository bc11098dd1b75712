//! What the front end has to say about a program that it loads.

use std::collections::BTreeSet;

use crate::ids::Name;
use crate::source::Span;

/// Something that a reader of the results must know about the program.
#[derive(Clone, Debug)]
pub struct Note {
    pub kind: NoteKind,
    pub span: Span,
    pub message: String,
}

/// What a note is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NoteKind {
    /// A name with no binding, treated as unknown code.
    Unbound,
    /// An import that was not found, treated as unknown code.
    MissingLibrary,
    /// A form that the analysis cannot follow soundly, such as `eval` or an unknown macro.
    Unsound,
    /// The file is not UTF-8 and has no byte-order mark, so its encoding was inferred.
    Encoding,
    /// A form that the reports forbid and that Schemes read in different ways.
    Doubtful,
    /// A syntax error, in a program that was loaded in spite of them.
    Malformed,
    /// No program gets such a note. The name is kept for code that matches on it.
    Partial,
    /// Precision that `auto` gave up here, to stay within the budget. The result is still sound.
    Coarse,
    /// An `include` or a `load` of a file outside the project's folders.
    Outside,
    /// The answer reuses work on an earlier text. It is sound, but may still hold facts of that text.
    Provisional,
}

impl NoteKind {
    /// Notes of these kinds with one message are about one thing, and so are shown as one.
    #[doc(hidden)]
    pub const GATHERED: [NoteKind; 3] = [Self::MissingLibrary, Self::Unsound, Self::Coarse];
}

/// Something wrong with a program that loads all the same. It is a warning of `check`.
#[derive(Clone, Debug)]
pub struct Remark {
    pub rule: &'static str,
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct UnboundUse {
    pub span: Span,
    pub name: Name,
    pub sureness: Sureness,
    /// What may have been meant, as the end of a message.
    pub hint: String,
}

/// How sure it is that a name has no binding, in the order of growing doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sureness {
    Sure,
    /// Unseen code could bind it, but there is reason to think that none does.
    Likely,
    Open,
}

/// A library that was not found, or a name that the program needs of one.
#[derive(Clone, Debug, Default)]
pub struct Lack {
    /// Each that the name may be from.
    pub libraries: Vec<String>,
    pub name: Option<String>,
    pub uses: Uses,
}

#[derive(Clone, Debug, Default)]
pub struct Uses {
    /// How many operands each call has.
    pub counts: BTreeSet<usize>,
    /// How many uses are not such calls.
    pub others: usize,
    /// Some use has operands that are not expressions.
    pub is_syntax: bool,
}

/// Code that can do more than unknown code can.
#[derive(Clone, Copy, Debug)]
pub struct Unseen {
    pub span: Span,
    pub affects: Affects,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Affects {
    /// The names in the span, which is an unknown macro's use or a malformed form.
    Form,
    /// What libraries export: an `eval` in an environment of imports.
    Imports,
    /// Any top-level variable: another `eval`, or a `load`.
    TopLevel,
    /// The meaning of every form: the program is a module of another Scheme.
    Everything,
}
