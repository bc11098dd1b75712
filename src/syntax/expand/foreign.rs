//! Telling a module of Guile, Racket or Chicken, whose forms would pass for calls.

use super::Expander;
use super::body::{Init, Pending};
use super::meaning::Binding;
use super::object::Syntax;
use crate::scheme::Scheme;
use crate::source::Span;

/// The languages of `#lang` that are Scheme as the reports have it.
const PLAIN_LANGUAGES: [&str; 5] = ["r5rs", "r6rs", "r7rs", "sicp", "planet neil/sicp"];

impl Expander {
    /// The first sign that the program is such a module, and whose it is.
    pub(super) fn foreign_module(
        &mut self,
        forms: &[Syntax],
        main: &[Pending],
    ) -> Option<(Span, &'static str)> {
        if let Some((span, language)) = &self.files.language
            && !PLAIN_LANGUAGES.contains(&&language[..])
        {
            return Some((*span, "Racket"));
        }
        if self.files.settings.scheme == Some(Scheme::Chez) {
            return None;
        }
        let imports = forms.iter().filter(|form| self.imports_as_chicken(form));
        let imports: Vec<_> = imports.map(|form| (form.span, "Chicken")).collect();
        let others = main.iter().filter_map(|pending| match &pending.init {
            Init::Expression(form) => Some((form.span, self.module_system(form)?)),
            _ => None,
        });
        others.chain(imports).min()
    }

    fn imports_as_chicken(&self, form: &Syntax) -> bool {
        let is_chickens = |name: &str| {
            ["scheme", "r7rs"].contains(&name)
                || name.starts_with("chicken")
                || name.starts_with("srfi-")
        };
        let Some(("import", sets)) = self.tagged(form) else { return false };
        sets.iter().any(|set| {
            self.spelling(set)
                .or(self.tagged(set).map(|it| it.0).filter(|&it| it == "chicken"))
                .is_some_and(is_chickens)
        })
    }

    fn module_system(&mut self, form: &Syntax) -> Option<&'static str> {
        if !matches!(self.peek(form.head()?), Binding::Unbound(_) | Binding::Missing(_)) {
            return None;
        }
        // SLIB's `require` and `provide` are procedures, which take a quoted name.
        let is_quoted = |operand| matches!(self.tagged(operand), Some(("quote", _)));
        match self.tagged(form)? {
            ("define-module" | "use-modules", [first, ..]) if first.list().is_some() => {
                Some("Guile")
            }
            ("module", [_, second, ..]) if second.ident().is_some() => Some("Racket"),
            ("module", [_, _, ..]) | ("use" | "require-extension", [_, ..])
                if self.are_names(form) =>
            {
                Some("Chicken")
            }
            ("require" | "provide", [first, ..]) if !is_quoted(first) => Some("Racket"),
            _ => None,
        }
    }

    /// Whether the first operand of `form` is a module's name, and not a value.
    fn are_names(&self, form: &Syntax) -> bool {
        let Some([_, first, ..]) = form.list() else { return false };
        let is_variable = |ident| self.scopes.bound_here(ident).is_some();
        first.literal().is_none() && !first.ident().or(first.head()).is_some_and(is_variable)
    }
}
