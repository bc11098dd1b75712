//! The user's definitions that nothing uses.
//!
//! An identifier that was neither resolved nor quoted may be a use that the program does not show:
//! it is in an export, a template, a branch for another Scheme, or an operand that a macro dropped.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Expander;
use super::keyword::Keyword;
use super::object::{Kind, Syntax};
use super::special::Special;
use crate::program::{Name, Origin};
use crate::source::Span;
use crate::term::Shape;
use crate::written::{Unused, Written};

#[derive(Default)]
pub struct Idle {
    /// The forms of the user's files, as they were read.
    pub forms: Vec<Syntax>,
    /// Each `define` and `define-syntax` of the user's, by the place of its keyword.
    definitions: FxHashMap<Span, Unused>,
    /// The transformers, in which a quoted name can become code.
    pub transformers: FxHashSet<Span>,
    /// The definitions that the code of macros uses, once they are known.
    pub helpers: Option<Vec<Span>>,
}

/// An identifier at its place.
type Occurrence = (Span, Name);

impl Expander {
    pub(super) fn note_definition(&mut self, it: Special, name: &Syntax) {
        if let (Some(([keyword, ..], _)), Some(ident)) = (it.form.dotted(), name.ident())
            && keyword.written
            && ident.is_plain()
            && it.span.contains(name.span)
            && !self.is_expanding()
        {
            let is_macro = it.keyword != Keyword::Define;
            let definition = Unused { name: ident.name, span: name.span, is_macro };
            self.idle.definitions.insert(keyword.span, definition);
        }
    }

    /// All that was learnt of the text. `helpers` are the definitions that the code of macros uses.
    pub(super) fn written(&mut self, helpers: &[Span]) -> Written {
        self.idle.transformers.extend(helpers);
        let unused = self.unused_definitions();
        self.intent.written.unused.extend(unused);
        let macros = Span::outermost(self.idle.transformers.iter().copied());
        let own = self.scopes.tops[self.main].variables();
        let top_level = own.map(|var| self.core.vars[var].span).collect();
        Written { macros, top_level, ..self.intent.written.clone() }
    }

    /// Those among the forms that have been read since the last call.
    fn unused_definitions(&mut self) -> Vec<Unused> {
        let (forms, mut definitions) =
            (take(&mut self.idle.forms), take(&mut self.idle.definitions));
        if definitions.is_empty() {
            return Vec::new();
        }
        let (resolved, used) = self.resolved();
        definitions.retain(|_, it| !used.contains(&(it.span, it.name)));
        if definitions.is_empty() {
            return Vec::new();
        }
        let quoted: FxHashSet<Span> = self.core.constants.iter().map(|(_, it)| it.span).collect();
        let quote = self.intern("quote");
        let (mut unused, mut mentioned) = (Vec::<Unused>::new(), FxHashSet::default());
        let mut work: Vec<(&Syntax, bool)> = forms.iter().map(|form| (form, false)).collect();
        let mut labels = FxHashSet::default();
        while let Some((form, is_in_macro)) = work.pop() {
            match &form.kind {
                Kind::Ident(ident) => {
                    // A definition's own name comes before any other definition in it.
                    let is_own = unused.last().is_some_and(|it| it.span == form.span);
                    if !is_own && !resolved.contains(&(form.span, ident.name)) {
                        mentioned.insert(ident.name);
                    }
                }
                Kind::List(parts) | Kind::Vector(parts)
                    if parts.label.is_none_or(|label| labels.insert(label)) =>
                {
                    let keyword = parts.items.first().filter(|_| !is_in_macro);
                    unused.extend(keyword.and_then(|it| definitions.get(&it.span)));
                    let is_in_macro = is_in_macro || self.idle.transformers.contains(&form.span);
                    let is_data = form.head().is_some_and(|head| head.name == quote)
                        && matches!(&parts.items[..], [_, datum] if quoted.contains(&datum.span));
                    if is_in_macro || !is_data {
                        let inner = parts.items.iter().chain(&parts.tail).rev();
                        work.extend(inner.map(|it| (it, is_in_macro)));
                    }
                }
                _ => {}
            }
        }
        unused.retain(|it| !mentioned.contains(&it.name));
        unused
    }

    /// The identifiers that bind or read a variable, and those of the first kind whose variable is read.
    fn resolved(&self) -> (FxHashSet<Occurrence>, FxHashSet<Occurrence>) {
        let vars = &self.core.vars;
        let users = vars.iter().filter(|(_, var)| var.origin == Origin::User);
        let mut resolved: FxHashSet<_> = users.map(|(_, var)| (var.span, var.name)).collect();
        let mut used = FxHashSet::default();
        for (_, term) in self.core.terms.iter() {
            if let Shape::Var(var) = term.shape
                && vars[var].origin == Origin::User
            {
                resolved.insert((term.span, vars[var].name));
                used.insert((vars[var].span, vars[var].name));
            }
        }
        (resolved, used)
    }
}
