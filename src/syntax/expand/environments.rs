//! What `eval` can reach: the libraries that its environments name, or else all of them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Expander;
use super::catalog::Found;
use super::keyword::Keyword;
use super::library::{Exports, HOSTS, Key, LibraryName};
use super::meaning::Binding;
use super::object::Syntax;
use crate::program::{Affects, Name, Origin, Unseen, VarId, Variable};
use crate::source::Span;

/// Code that has one of these can get at any library.
const UNCONFINED: [&str; 5] =
    ["environment", "eval", "interaction-environment", "load", "scheme-report-environment"];

#[derive(Default)]
pub struct Environments {
    /// Each place that names `eval`, and the environment that it is given there.
    evals: Vec<(Span, Given)>,
    /// Each place that names a maker of environments, and the libraries of what it makes, if known.
    makers: Vec<(Span, Option<Vec<LibraryName>>)>,
    /// The built-in definitions of other Schemes that can do more than unknown code.
    pub powers: FxHashMap<Name, Power>,
    /// These two are known once the whole program is expanded.
    pub reach_all: bool,
    named: Vec<Rc<Exports>>,
}

#[derive(Clone, Copy)]
pub enum Power {
    /// It reaches as far as `eval` does.
    Evaluates,
    /// It runs code at any later step, as a thread or a signal's handler.
    Interleaves,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Given {
    /// None at all, or `eval` is not called there.
    Nothing,
    Computed,
    /// One that is made on the spot.
    Made,
}

impl Environments {
    pub fn reach(&self, library: &Rc<Exports>) -> bool {
        self.reach_all || self.named.iter().any(|it| Rc::ptr_eq(it, library))
    }
}

impl Expander {
    /// Notes that the user names the built-in `name`.
    pub(super) fn note_evaluation(&mut self, name: Name, span: Span) {
        match self.text(name) {
            "eval" => self.environments.evals.push((span, Given::Nothing)),
            "null-environment" => self.environments.makers.push((span, Some(Vec::new()))),
            "environment" | "interaction-environment" | "scheme-report-environment" => {
                self.environments.makers.push((span, None));
            }
            _ => {}
        }
    }

    /// Notes that the user names `var`, in case it has a [`Power`].
    pub(super) fn note_power(&mut self, var: VarId, span: Span) {
        let Variable { name, origin, .. } = self.core.vars[var];
        match self.environments.powers.get(&name) {
            _ if origin != Origin::Library || self.scopes.in_builtin() => {}
            Some(Power::Evaluates) => self.environments.evals.push((span, Given::Nothing)),
            Some(Power::Interleaves) => {
                let name = self.text(name);
                let message = format!(
                    "`{name}` runs code at any time, which is analysed only at calls of unknown code"
                );
                self.unknowns.note_unsound(message, span, Affects::TopLevel);
                // Its statement has the local variables that the code shares.
                self.unknowns.unseen.push(Unseen { span, affects: Affects::Form });
            }
            None => {}
        }
    }

    /// Notes the `operands` of the built-in `name`, which has just been named at `span`.
    pub(super) fn note_operands(&mut self, name: Name, span: Span, operands: &[Syntax]) {
        match (self.text(name), operands) {
            ("eval", [_, environment]) => {
                let is_made = matches!(environment.head().map(|it| self.peek(it)),
                    Some(Binding::Builtin { name, .. }) if self.text(name).ends_with("environment"));
                if let Some(eval) = self.environments.evals.last_mut().filter(|it| it.0 == span) {
                    eval.1 = if is_made { Given::Made } else { Given::Computed };
                }
            }
            ("environment", sets) => {
                let names = sets.iter().map(|set| self.quoted_library(set)).collect();
                if let Some(maker) = self.environments.makers.last_mut().filter(|it| it.0 == span) {
                    maker.1 = names;
                }
            }
            _ => {}
        }
    }

    /// The library of a quoted import set.
    fn quoted_library(&mut self, operand: &Syntax) -> Option<LibraryName> {
        let [_, quoted] = operand.list()? else { return None };
        let mut set = Some(quoted).filter(|_| {
            operand.head().map(|it| self.peek(it)) == Some(Binding::Keyword(Keyword::Quote))
        })?;
        while let Some(("only" | "except" | "prefix" | "rename" | "for" | "library", [inner, ..])) =
            self.tagged(set)
            && inner.list().is_some()
        {
            set = inner;
        }
        self.library_name(set).ok()
    }

    /// Works out what the uses of `eval` reach, and notes those that can reach everything.
    pub(super) fn settle_environments(&mut self, is_otherwise_open: bool) {
        self.environments.named.clear();
        let mut are_confined = !self.environments.makers.is_empty();
        for (_, names) in self.environments.makers.clone() {
            are_confined &= names.is_some();
            for name in names.unwrap_or_default() {
                are_confined &= self.confines(name);
            }
        }
        let has_top_level = self.linked("interaction-environment").is_some();
        for (span, given) in self.environments.evals.clone() {
            // Unknown code can make an environment too.
            if are_confined
                && (given == Given::Made || (given == Given::Computed && !is_otherwise_open))
            {
                continue;
            }
            let is_at_top = given == Given::Nothing || has_top_level;
            let message = "`eval` is treated as unknown code, but may reach any top-level variable";
            let affects = if is_at_top { Affects::TopLevel } else { Affects::Imports };
            self.unknowns.note_unsound(message, span, affects);
            self.unknowns.evaluates |= is_at_top;
            self.environments.reach_all = true;
        }
    }

    /// Whether code in an environment of this library gets no further. If it is the user's, it is named.
    fn confines(&mut self, name: LibraryName) -> bool {
        if let Some(exports) = self.libraries.ready(&Key::User(name.clone())) {
            let Ok(readable) = self.readable(std::slice::from_ref(&exports)) else { return false };
            let opens = |&binding: &Binding| match binding {
                Binding::Builtin { name, .. } | Binding::Doubtful(name) => {
                    UNCONFINED.contains(&self.text(name))
                }
                _ => matches!(binding, Binding::Missing(_)),
            };
            let is_confined = !exports.is_partial && !readable.all.iter().any(opens);
            self.environments.named.push(exports);
            return is_confined;
        }
        match (self.builtin_path(&name), self.in_prelude(&name)) {
            (Some(path), _) => {
                !path.starts_with(HOSTS)
                    && !UNCONFINED.iter().any(|it| self.files.prelude.mentions_in_exports(path, it))
            }
            (None, Some(Found::Standard(names))) => !UNCONFINED.iter().any(|it| names.contains(it)),
            // One that the program does not import is unknown code, and can import any other.
            _ => false,
        }
    }
}
