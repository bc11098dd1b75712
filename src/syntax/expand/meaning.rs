//! Identifiers, what they can mean, and the environments in which they do.

use super::keyword::Keyword;
use crate::ids::ids;
use crate::program::{Name, VarId};

ids! {
    /// One macro step's renaming of the identifiers that had one mark and one environment.
    MarkId;
    /// A top level: the prelude's, the main program's, or a library's.
    TopId;
    MacroId;
    ModuleId;
    /// The scope of a `let-syntax` or a `module`, whose forms belong to the body around it.
    SpliceId;
    /// A local scope that is of interest after it has been left.
    ScopeId;
}

impl TopId {
    pub const PRELUDE: TopId = TopId(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ident {
    pub name: Name,
    pub mark: Option<MarkId>,
}

impl Ident {
    pub fn plain(name: Name) -> Self {
        Self { name, mark: None }
    }

    pub fn is_plain(self) -> bool {
        self.mark.is_none()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binding {
    /// A variable, and the depth of its scope.
    Var(VarId, usize),
    /// A variable of the prelude, not yet linked. `by_user` is false in built-in text.
    Builtin {
        name: Name,
        by_user: bool,
    },
    /// A name whose built-in definition has yet to be looked at. Resolving never gives this.
    Dormant(TopId, Name),
    Keyword(Keyword),
    Macro(MacroId),
    Module(ModuleId),
    /// A variable of `syntax-case`: a slot of the vector in `holder`, whose scope is at `depth`.
    Pattern {
        holder: VarId,
        depth: u32,
        slot: u32,
        ellipses: u8,
    },
    /// The head of a macro's use that only unknown code could expand.
    Opaque,
    Unbound(Name),
    /// A name that a missing library may define, as a variable or as a macro.
    Missing(Name),
    /// A built-in procedure that was not imported, and that a missing library may define too.
    Doubtful(Name),
}

impl Binding {
    /// Whether two identifiers with these bindings match as a macro's literal and its use.
    pub fn is_same(self, other: Binding) -> bool {
        match (self.free_name(), other.free_name()) {
            (None, None) => self == other,
            (name, other) => name == other,
        }
    }

    /// Its name, if that is all that tells it from other bindings.
    pub fn free_name(self) -> Option<Name> {
        use Binding::*;
        match self {
            Builtin { name, .. } | Unbound(name) | Missing(name) | Doubtful(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Env {
    pub top: TopId,
    pub depth: usize,
    pub splice: Option<SpliceId>,
}

impl Env {
    pub fn at_top(top: TopId) -> Self {
        Self { top, depth: 0, splice: None }
    }
}
