//! Remarks for `check` on what loads all the same: names, and code that is never expanded.
//!
//! Nothing here changes the program. Uses are collected as they are met, and judged at the end, when
//! it is known where unseen code can bind names.

mod binders;
mod branches;
mod counts;
mod judge;
mod naming;
mod providers;
mod skim;
mod spelling;
mod templates;
mod watch;

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::branches::Branch;
use self::branches::Elsewhere;
use self::providers::Providers;
pub use self::providers::builtin_libraries;
use super::meaning::{Env, ScopeId, TopId};
use super::object::Syntax;
use crate::program::{Name, Remark, VarId};
use crate::source::{FileId, Span};

#[derive(Default)]
pub struct Review {
    remarks: Vec<Remark>,
    unbound: Vec<Use>,
    /// Those of them among the operands of what may be a macro.
    guessed: Vec<Range<usize>>,
    /// The outermost forms that seem to call an unbound name, with the uses that follow its own.
    called: Vec<(Range<usize>, Span)>,
    /// The built-in names that are used without an import.
    unimported: Vec<Use>,
    /// The forms that may be definitions that we cannot read, and where each is.
    statements: Vec<(Span, TopId, Option<ScopeId>)>,
    /// What is yet to be skimmed, at a top level and in a body.
    at_top: Vec<Aside>,
    in_body: Vec<Aside>,
    /// All that was ever put aside: its place, and its names if that is not its own.
    seen: FxHashSet<(Span, Vec<Name>)>,
    elsewhere: FxHashMap<TopId, Elsewhere>,
    /// How many forms have been skimmed.
    skimmed: usize,
    /// The local variables among them.
    skimmed_locals: Vec<(FileId, Name)>,
    providers: OnceCell<Providers>,
}

impl Review {
    /// Forgets what it has met at the places that are `gone`.
    pub fn forget(&mut self, is_gone: impl Fn(Span) -> bool) {
        let mut counts = vec![0];
        for it in &self.unbound {
            counts.push(counts[counts.len() - 1] + usize::from(!is_gone(it.span)));
        }
        // The head of a form comes just before its operands.
        let unbound = &self.unbound;
        self.called.retain(|(operands, form)| {
            !is_gone(*form) && !is_gone(unbound[operands.start - 1].span)
        });
        for range in self.guessed.iter_mut().chain(self.called.iter_mut().map(|it| &mut it.0)) {
            *range = counts[range.start]..counts[range.end];
        }
        self.unbound.retain(|it| !is_gone(it.span));
        self.unimported.retain(|it| !is_gone(it.span));
    }
}

/// A use of a name that nothing is seen to bind.
#[derive(Clone)]
struct Use {
    name: Name,
    span: Span,
    /// The top level in which it is free, and the local scope that it is in.
    top: TopId,
    scope: Option<ScopeId>,
    role: Role,
    /// The binding is that of an import, which has none of its own.
    is_imported: bool,
    /// Code that we cannot see may bind it, whatever its scopes turn out to hold.
    is_open: bool,
    /// It is in a branch for a Scheme whose names we do not know.
    is_foreign: bool,
    near: Option<Near>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Expanded,
    /// The head of a form that is no call.
    Keyword,
    Export,
    Skimmed(Place),
}

/// Code that the program need not expand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Template,
    Transformer,
    Branch,
}

impl Place {
    fn words(self) -> &'static str {
        match self {
            Place::Template => "in this macro's template",
            Place::Transformer => "in this macro's transformer",
            Place::Branch => "in this branch of `cond-expand`",
        }
    }
}

/// A local name that is spelled nearly the same.
#[derive(Clone, Copy)]
enum Near {
    Variable(VarId),
    Skimmed { name: Name, is_used: bool },
}

/// Code that waits until its scopes have all their definitions.
struct Aside {
    env: Env,
    code: Code,
}

enum Code {
    Transformer(Syntax),
    Branch(Branch),
}
