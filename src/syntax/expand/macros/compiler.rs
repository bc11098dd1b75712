//! What compiling a pattern and compiling a template share.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Problem;
use crate::expand::budget::LASTING;
use crate::expand::meaning::{Binding, Ident};
use crate::expand::object::Syntax;
use crate::expand::{Expander, Result};
use crate::limits::{MAX_RULE_NESTING, deeper};

/// The state of compiling one rule.
pub struct Compiler<'c> {
    pub expander: &'c mut Expander,
    ellipsis: Option<Ident>,
    pub literals: &'c FxHashSet<Ident>,
    /// Each pattern variable's slot, and how many ellipses it is under.
    pub variables: FxHashMap<Ident, (usize, usize)>,
    /// For the index, the identifier that binds each.
    pub binders: FxHashMap<Ident, Syntax>,
    pub slots: usize,
    pub inserted: FxHashMap<Ident, usize>,
    nesting: usize,
}

impl<'c> Compiler<'c> {
    pub fn new(
        expander: &'c mut Expander,
        ellipsis: Option<Ident>,
        literals: &'c FxHashSet<Ident>,
    ) -> Self {
        let (variables, binders, inserted) = Default::default();
        Self { expander, ellipsis, literals, variables, binders, slots: 0, inserted, nesting: 0 }
    }

    /// Whether `ident` is spelled `word`, or is that name imported under another.
    pub fn is_word(&mut self, ident: Ident, word: &str) -> bool {
        let Expander { scopes, core, .. } = &mut *self.expander;
        let is_word = |name| core.names.resolve(&name) == word;
        is_word(ident.name)
            || matches!(scopes.lookup(ident, scopes.env), Ok(Binding::Unbound(name)) if is_word(name))
    }

    pub fn is_ellipsis(&mut self, syntax: &Syntax) -> bool {
        match (syntax.ident().filter(|ident| !self.literals.contains(ident)), self.ellipsis) {
            (None, _) => false,
            (Some(ident), Some(ellipsis)) => ident == ellipsis,
            (Some(ident), None) => self.is_word(ident, "..."),
        }
    }

    /// Runs `f` on a `part` of the rule.
    pub fn inside<T>(
        &mut self,
        part: &Syntax,
        f: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.expander.charge(LASTING, part.span)?;
        if self.nesting >= MAX_RULE_NESTING {
            self.expander.budget.is_fatal = true;
            let message =
                format!("this rule exceeds the limit of {MAX_RULE_NESTING} levels of nesting");
            return Err(Problem::new(part.span, message));
        }
        self.nesting += 1;
        let result = deeper(|| f(self));
        self.nesting -= 1;
        result
    }
}
