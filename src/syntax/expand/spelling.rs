//! Macro code that can make an identifier of any name, and so reach what its library keeps private.

use rustc_hash::FxHashSet;

use super::Expander;
use super::body::Init;
use super::keyword::Keyword;
use super::meaning::{Binding, Env, Ident, TopId};
use super::object::Syntax;
use crate::program::VarId;
use crate::source::Span;

/// What a walk over one transformer has found so far.
#[derive(Default)]
pub struct Spelling {
    /// The top levels of which it can spell any name.
    pub tops: FxHashSet<TopId>,
    /// The `rename` parameters of its explicit-renaming procedures.
    renamers: FxHashSet<Ident>,
    /// The identifiers that would spell a name, but are given only quoted ones or are being bound.
    harmless: FxHashSet<Span>,
}

/// How a built-in gives a name the meaning that it has in the macro's library.
enum Speller {
    /// This operand is the name.
    Of(usize),
    /// It hands its procedure one that does.
    Renaming,
    /// It makes a bare symbol, or has each that the use supplies mean that.
    Any,
}

impl Expander {
    fn speller(&mut self, ident: Ident, env: Env, spelling: &Spelling) -> Option<Speller> {
        if spelling.renamers.contains(&ident) {
            return Some(Speller::Of(0));
        }
        let binding = self.peek_in(ident, env);
        Some(match self.builtin_name(binding)? {
            "close-syntax" => Speller::Of(0),
            "datum->syntax" => Speller::Of(1),
            "make-syntactic-closure" => Speller::Of(2),
            "er-macro-transformer" => Speller::Renaming,
            "string->symbol" | "symbol-append" | "read" => Speller::Any,
            "strip-syntax" | "sc-macro-transformer" => Speller::Any,
            _ => return None,
        })
    }

    /// Whether this part of a transformer can. Each list must be shown before its elements.
    pub(super) fn spells(&mut self, form: &Syntax, env: Env, spelling: &mut Spelling) -> bool {
        if let Some(ident) = form.ident() {
            return !spelling.harmless.contains(&form.span)
                && self.speller(ident, env, spelling).is_some();
        }
        let Some([head, operands @ ..]) = form.list() else { return false };
        match head.ident().and_then(|it| self.speller(it, env, spelling)) {
            Some(Speller::Of(index)) => {
                let name = operands.get(index).and_then(Syntax::head);
                if name.is_some_and(|it| self.peek_in(it, env) == Binding::Keyword(Keyword::Quote))
                {
                    spelling.harmless.insert(head.span);
                }
            }
            Some(Speller::Renaming) => {
                if let [procedure] = operands
                    && let Some([_, rename, _]) = self.formals_of(procedure, env)
                {
                    spelling.renamers.extend(rename.ident());
                    spelling.harmless.extend([head.span, rename.span]);
                }
            }
            _ => {}
        }
        false
    }

    /// The parameters of a λ-term, which may be the value of some `let`s.
    fn formals_of<'s>(&mut self, mut form: &'s Syntax, env: Env) -> Option<&'s [Syntax]> {
        use Keyword::{Lambda, Let, LetStar, Letrec, LetrecStar};
        loop {
            match (self.peek_in(form.head()?, env), form.list()?) {
                (Binding::Keyword(Lambda), [_, formals, ..]) => return formals.list(),
                (Binding::Keyword(Let | LetStar | Letrec | LetrecStar), [_, _, .., last]) => {
                    form = last
                }
                _ => return None,
            }
        }
    }

    /// The variables that it can spell, and whether each is defined as other than a procedure.
    pub(super) fn spelt(&mut self, spelling: &Spelling) -> Vec<(VarId, bool)> {
        if spelling.tops.is_empty() {
            return Vec::new();
        }
        let all = self.definitions.variables.iter();
        let mut all: Vec<_> = (all.filter(|it| spelling.tops.contains(&it.1.env.top)))
            .map(|(&var, pending)| (var, pending.init.clone(), pending.env))
            .collect();
        all.sort_unstable_by_key(|it| it.0);
        let mut is_data = |init: &Init, env| match init {
            Init::Expression(form) => !matches!(
                form.head().map(|it| self.peek_in(it, env)),
                Some(Binding::Keyword(Keyword::Lambda | Keyword::CaseLambda))
            ),
            _ => false,
        };
        all.iter().map(|(var, init, env)| (*var, is_data(init, *env))).collect()
    }
}
