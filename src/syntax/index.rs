//! What each identifier of the user's text names, and what is in scope where. It is for editors,
//! and is empty unless the settings ask for it.

use crate::ids::{IdVec, Name, ids};
use crate::source::Span;

ids! {
    /// Something that has a name.
    ThingId;
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    pub things: IdVec<ThingId, Thing>,
    /// Sorted by place. One identifier can name several things, if a macro uses it in several scopes.
    pub mentions: Vec<Mention>,
    /// The identifiers that are neither mentions nor plain data, such as an operand that a macro drops.
    pub unread: Vec<(Span, Name)>,
    /// The main program's, and then that of each of the user's libraries.
    pub top_levels: Vec<TopLevel>,
    /// The uses of names that are not bound, or not imported.
    pub wanting: Vec<Wanting>,
}

/// A binding or a library. All the bindings that one identifier of a template makes are one thing.
#[derive(Clone, Debug)]
pub struct Thing {
    pub name: Name,
    pub kind: Kind,
    pub is_builtin: bool,
    /// The identifier that binds it, or else the form that does. A primitive has no place.
    pub place: Option<Span>,
    /// Where it can be named, unless it belongs to a top level.
    pub scope: Option<Span>,
    /// The λ-term or the transformer that the user defines it as.
    pub value: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Procedure,
    Macro,
    PatternVariable,
    RecordType,
    Field,
    Module,
    Library,
    Unbound,
}

/// An identifier, or the whole name of a library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mention {
    pub span: Span,
    pub thing: ThingId,
    pub name: Name,
    pub role: Role,
    pub route: Route,
    pub sight: Sight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It gives the thing this name: by binding it, or in a `rename`.
    Binding,
    Assignment,
    Use,
    /// It is in an `import` or an `export`.
    Listing,
}

/// How imports and exports have changed a name on its way from the definition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Route {
    /// The new name in the last `rename`.
    pub alias: Option<Span>,
    /// How many bytes `prefix` has put before it since.
    pub prefix: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    Seen,
    /// It is never expanded, and has this meaning unless the code around it does something unusual.
    Guessed,
    /// A macro made the identifier, and the text at its place is something else.
    Made,
}

#[derive(Clone, Debug)]
pub struct TopLevel {
    pub library: Option<ThingId>,
    /// The library's form, or the whole of the main file, and then the files that it includes.
    pub text: Vec<Span>,
    pub is_r6rs: bool,
    /// What it defines and imports. Without imports, it has every built-in name too.
    pub visible: Vec<(Name, ThingId)>,
    pub exports: Vec<(Name, ThingId)>,
}

#[derive(Clone, Debug)]
pub struct Wanting {
    pub span: Span,
    pub name: Name,
    /// A name in scope that it is a near miss of.
    pub meant: Option<String>,
}

impl Index {
    /// The mentions of the innermost identifier or library name that has `at` in it or at its end.
    pub fn mentions_at(&self, at: Span) -> &[Mention] {
        let end = self
            .mentions
            .partition_point(|it| (it.span.file, it.span.start) <= (at.file, at.start));
        let is_written = |it: &&Mention| it.sight != Sight::Made;
        match self.mentions[..end].iter().rfind(is_written).filter(|it| it.span.contains(at)) {
            Some(found) => self.mentions_of(found.span),
            None => &[],
        }
    }

    /// The mentions whose place is just `span`.
    pub fn mentions_of(&self, span: Span) -> &[Mention] {
        let from = &self.mentions[self.mentions.partition_point(|it| it.span < span)..];
        &from[..from.partition_point(|it| it.span == span)]
    }

    /// The top level that a place belongs to.
    pub fn top_level(&self, at: Span) -> Option<&TopLevel> {
        self.top_levels.iter().rfind(|it| it.text.iter().any(|text| text.contains(at)))
    }
}
