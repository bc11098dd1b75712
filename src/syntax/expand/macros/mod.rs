//! Macros, and the forms that bind them.

mod compiler;
mod pattern;
mod procedural;
mod reach;
mod replay;
mod rules;
mod stage;
mod syntax_case;
mod tables;
mod template;
mod wire;

use std::rc::Rc;

use self::rules::Rules;
pub use self::stage::Stage;
use self::wire::Style;
use super::body::Work;
use super::keyword::Keyword;
use super::meaning::{Binding, Env, MacroId, TopId};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::error::Problem;
use crate::index::Role;
use crate::program::Name;
use crate::scheme::Scheme;
use crate::term::TermId;

/// The built-ins that leave a value for other macros to look up.
const FOR_LOOKUP: [&str; 2] = ["%compile-time-value", "%property!"];

pub struct Macro {
    /// Where it was defined.
    pub env: Env,
    pub transformer: Transformer,
}

pub enum Transformer {
    Rules(Rules),
    /// An expression, which is evaluated when the macro is first used.
    Code(Syntax),
}

impl Macro {
    pub fn code(&self) -> Option<&Syntax> {
        match &self.transformer {
            Transformer::Code(code) => Some(code),
            Transformer::Rules(_) => None,
        }
    }
}

impl Expander {
    pub(super) fn define_syntax(&mut self, it: Special) -> Result<()> {
        let (header, rest) = it.split()?;
        let ident = header.ident().or(header.head()).ok_or_else(|| it.malformed_at(header))?;
        let is_unhygienic = it.keyword == Keyword::DefineMacro;
        let mut code = match (header.dotted(), rest) {
            (Some(([_, params @ ..], tail)), [_, ..]) => {
                let formals = header.with_list(params.to_vec(), tail.cloned());
                let lambda = self.prelude_form("lambda", &[&[formals], rest].concat(), it.form);
                // Chicken's shorthand has three parameters, and that of the others has one.
                match params.len() == 3 && !is_unhygienic {
                    true => self.prelude_form("er-macro-transformer", &[lambda], it.form),
                    false => lambda,
                }
            }
            (None, [transformer]) => transformer.clone(),
            // `(defmacro name formals body …)`.
            (None, [_, _, ..]) if is_unhygienic => self.prelude_form("lambda", rest, it.form),
            _ => return Err(it.malformed()),
        };
        if is_unhygienic {
            code = self.prelude_form("%unhygienic-transformer", &[code], it.form);
        }
        let binding = self.transformer(&code)?;
        if let Binding::Macro(id) = binding {
            self.intent.macro_names.entry(id).or_insert(ident.name);
        }
        let name = header.dotted().and_then(|it| it.0.first()).unwrap_or(header);
        self.note_definition(it, name);
        self.mention_binder(name, binding);
        self.rebind(ident, binding)
    }

    pub(super) fn let_syntax(&mut self, it: Special) -> Result<TermId> {
        let (bindings, body) = it.split()?;
        let outer = self.scopes.env.depth;
        let is_recursive =
            matches!(it.keyword, Keyword::LetrecSyntax | Keyword::SplicingLetrecSyntax);
        if is_recursive {
            self.scopes.enter();
        }
        let mut macros = Vec::new();
        for (name, transformer) in it.pairs(bindings)? {
            macros.push((name, self.identifier(name)?, self.transformer(transformer)?));
        }
        if !is_recursive {
            self.scopes.enter();
        }
        for (name, ident, binding) in macros {
            self.scopes.bind(ident, binding);
            self.mention_binder(name, binding);
        }
        let body = self.body(body, it)?;
        self.scopes.leave(outer);
        Ok(body)
    }

    /// Changes what the names are bound to, so that other macros' templates see it too.
    pub(super) fn fluid_let_syntax(&mut self, it: Special) -> Result<TermId> {
        let (bindings, body) = it.split()?;
        let mut fluids = Vec::new();
        for (name, transformer) in it.pairs(bindings)? {
            let outer = std::mem::take(&mut self.fluids);
            let old = self.identifier(name).and_then(|ident| self.resolve(ident));
            self.fluids = outer;
            let old = old?;
            self.mention(name, old, Role::Assignment);
            let new = self.transformer(transformer)?;
            self.note_fluid(old, new);
            fluids.push((old, new));
        }
        let before = self.fluids.len();
        self.fluids.extend(fluids);
        let body = self.body(body, it);
        self.fluids.truncate(before);
        body
    }

    /// R6RS's `let-syntax` or `letrec-syntax` in a body, which takes in the forms.
    pub(super) fn splice_macros(&mut self, it: Special, work: &mut Work) -> Result<()> {
        let (bindings, forms) = it.split()?;
        let splice = self.scopes.new_splice(false);
        if it.keyword == Keyword::SplicingLetrecSyntax {
            self.scopes.env.splice = Some(splice);
        }
        for (name, transformer) in it.pairs(bindings)? {
            let (ident, binding) = (self.identifier(name)?, self.transformer(transformer)?);
            self.scopes.bind_in_splice(splice, ident, binding);
            self.confine(name, it.span);
            self.mention_binder(name, binding);
        }
        self.scopes.env.splice = Some(splice);
        self.schedule(forms.to_vec(), work);
        Ok(())
    }

    fn transformer(&mut self, form: &Syntax) -> Result<Binding> {
        if let Some(ident) = form.ident()
            && let binding @ (Binding::Keyword(_) | Binding::Macro(_)) = self.resolve(ident)?
        {
            self.mention(form, binding, Role::Use);
            return Ok(binding);
        }
        self.idle.transformers.insert(form.span);
        let (form, head) = self.expand_head(form.clone())?;
        let transformer = match head {
            Some(Binding::Keyword(Keyword::SyntaxRules)) if self.has_bare_pattern(&form) => {
                Transformer::Code(form.clone())
            }
            Some(Binding::Keyword(Keyword::SyntaxRules)) => {
                Transformer::Rules(self.syntax_rules(&form)?)
            }
            _ if form.literal().is_some() => {
                return Err(Problem::new(form.span, "expected a transformer"));
            }
            // chibi-scheme passes a bare procedure both syntactic environments.
            Some(Binding::Keyword(Keyword::Lambda)) if matches!(form.list(), Some([_, formals, ..]) if formals.list().is_some_and(|it| it.len() == 3)) => {
                Transformer::Code(self.prelude_form(
                    "%two-environment-transformer",
                    std::slice::from_ref(&form),
                    &form,
                ))
            }
            _ => Transformer::Code(form.clone()),
        };
        self.put_transformer_aside(&form);
        let is_code = matches!(transformer, Transformer::Code(_));
        let id = self.macros.push(Rc::new(Macro { env: self.scopes.env, transformer }));
        self.note_transformer(Binding::Macro(id), form.span);
        // Any other expression may be there for its effect on later macros. A fault waits for a use.
        let is_pure = match head {
            Some(Binding::Builtin { name, .. }) => !FOR_LOOKUP.contains(&self.text(name)),
            _ => head == Some(Binding::Keyword(Keyword::Lambda)),
        };
        if is_code
            && !is_pure
            && !self.scopes.in_builtin()
            && let Err(problem) = self.prepare(id, form.span)
        {
            if self.budget.is_fatal {
                return Err(problem);
            }
            self.stage.transformers.remove(&id);
        }
        Ok(Binding::Macro(id))
    }

    /// Whether this is chibi-scheme's `syntax-rules` with a rule for the keyword alone.
    fn has_bare_pattern(&self, form: &Syntax) -> bool {
        let Some([_, literals, rules @ ..]) = form.list() else { return false };
        self.files.settings.scheme == Some(Scheme::Chibi)
            && literals.list().is_some()
            && rules.iter().any(|rule| rule.head().is_some())
    }

    /// One step of expansion, unless that takes unknown code.
    pub(super) fn transcribe(&mut self, id: MacroId, form: &Syntax) -> Result<Option<Syntax>> {
        self.charge_step(form.span)?;
        self.note_macro_use(id, form)?;
        let definition = Rc::clone(&self.macros[id]);
        self.note_transcription(form, definition.code().map(|_| definition.env));
        let outcome = match &definition.transformer {
            Transformer::Rules(rules) => self.apply_rules(rules, definition.env, form).map(Some),
            Transformer::Code(_) => self.run_macro(id, form),
        };
        // The user can mend a use of their own that the macro rejects, and no other failure.
        let is_rejected = definition.code().is_none() || self.stage.has_rejected(id, &outcome);
        let is_dependency = |env: Env| self.scopes.tops[env.top].is_dependency;
        match outcome {
            Err(problem)
                if is_dependency(definition.env)
                    && (is_dependency(self.scopes.env) || !is_rejected)
                    && (!self.budget.is_fatal || self.stage.start_afresh(id)) =>
            {
                self.budget.is_fatal = false;
                self.unknowns.failures.insert(form.span, problem.message);
                Ok(None)
            }
            outcome => outcome,
        }
    }

    /// A keyword that means nothing, and is the same wherever it is asked for.
    pub(super) fn auxiliary_keyword(&mut self, name: Name) -> Binding {
        let transformer = Transformer::Rules(Rules::default());
        let fresh =
            || self.macros.push(Rc::new(Macro { env: Env::at_top(TopId::PRELUDE), transformer }));
        *self.libraries.auxiliary.entry(name).or_insert_with(|| Binding::Macro(fresh()))
    }

    /// Whether the macro `id` transforms its keyword alone or, if `assigned`, a `set!` of it.
    pub(super) fn acts_as_variable(
        &mut self,
        id: MacroId,
        assigned: bool,
        at: &Syntax,
    ) -> Result<bool> {
        if self.macros[id].code().is_none() {
            return Ok(false);
        }
        let fits =
            |style: Style| if assigned { style == Style::Variable } else { style.has_records() };
        match self.prepare(id, at.span) {
            // Its use will tell of the failure.
            Err(_) if !self.budget.is_fatal => Ok(true),
            prepared => Ok(prepared?.is_none_or(|(style, _)| fits(style))),
        }
    }
}
