//! The making of the [index of names](crate::index). Nothing here changes the program, and nothing is
//! kept unless the settings ask for an index.

mod extents;
mod notes;
mod tables;
mod things;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::library::{Exports, LibraryName};
use super::meaning::{Binding, ScopeId, TopId};
use crate::index::{Kind, Role, Route, Sight, Wanting};
use crate::program::{Name, VarId};
use crate::source::Span;

#[derive(Default)]
pub struct Naming {
    mentions: Vec<Noted>,
    /// Those in code that is skimmed. They count only where that code is never expanded.
    skimmed: Vec<Noted>,
    /// Each identifier that binds a name outside a top level.
    locals: Vec<(Span, Name, Extent)>,
    /// The form of the module whose definitions are being found.
    module: Option<Span>,
    /// The forms that were expanded in each local scope.
    forms: Vec<(ScopeId, Span)>,
    /// What first had each meaning that has no place of its own, as a variable does.
    binders: FxHashMap<Binding, (Span, Name)>,
    fluids: FxHashMap<Binding, Binding>,
    procedures: FxHashMap<VarId, Span>,
    transformers: FxHashMap<Binding, Span>,
    record_types: FxHashSet<VarId>,
    /// The identifiers that are quoted, and the forms in which any but a mention names nothing.
    data: Vec<Span>,
    /// What the code of a macro quotes, and so may put in an expansion.
    live: FxHashSet<Span>,
    /// The names of libraries, where they are written.
    library_names: Vec<(Span, LibraryName, Role, Sight)>,
    libraries: Vec<(TopId, LibraryName, Span, Rc<Exports>)>,
    wanting: Vec<Wanting>,
}

/// An identifier and what it names.
#[derive(Clone, Copy)]
pub struct Noted {
    pub span: Span,
    pub name: Name,
    pub named: Named,
    pub role: Role,
    pub route: Route,
    pub sight: Sight,
}

#[derive(Clone, Copy)]
pub enum Named {
    Binding(Binding),
    /// What the identifier at this place binds, though no scope of the expander's has it.
    Placed(Span, Kind),
}

/// Where a local name is bound.
#[derive(Clone, Copy)]
enum Extent {
    /// With whether the identifier is the user's own, and not one that a macro inserted.
    Scope(ScopeId, bool),
    Form(Span),
}

/// What skimming has found.
#[derive(Default)]
pub struct Skimmed {
    pub mentions: Vec<Noted>,
    /// Each identifier that binds a name, and the form that it does so in.
    pub locals: Vec<(Span, Name, Span)>,
    pub libraries: Vec<(Span, LibraryName)>,
    pub data: Vec<Span>,
}
