//! What a use says of its operands: that they are meant to fail, or that unseen code gets their names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::meaning::{Binding, MacroId};
use super::object::Syntax;
use super::{Expander, Result};
use crate::program::Name;
use crate::source::Span;
use crate::written::Written;

/// The built-in accessors of a failure's irritants.
const IRRITANTS: [&str; 2] = ["error-object-irritants", "condition-irritants"];

#[derive(Default)]
pub struct Intent {
    pub written: Written,
    /// What each macro was defined as, whatever an import calls it.
    pub macro_names: FxHashMap<MacroId, Name>,
    /// The forms with an unknown head that stand where a definition can.
    pub statements: FxHashSet<Span>,
}

impl Expander {
    /// Notes that the macro `id` is given `form`.
    pub(super) fn note_macro_use(&mut self, id: MacroId, form: &Syntax) -> Result<()> {
        let (Some(&name), Some([_, operands @ ..])) =
            (self.intent.macro_names.get(&id), form.list())
        else {
            return Ok(());
        };
        match self.text(name) {
            // Test libraries other than SRFI 64 have one too, and its name is all that says why.
            "test-error" => {
                self.intent.written.meant_to_fail.extend(operands.iter().map(|it| it.span))
            }
            "guard" if self.scopes.tops[self.macros[id].env.top].is_builtin => {
                self.note_handler(operands)?
            }
            _ => {}
        }
        Ok(())
    }

    /// Notes a call of the built-in `name`.
    pub(super) fn note_call(&mut self, name: Name, operands: &[Syntax]) -> Result<()> {
        match self.text(name) {
            "with-exception-handler" => self.note_handler(operands),
            _ => Ok(()),
        }
    }

    /// `operands` are a handler, and the forms that run under it.
    fn note_handler(&mut self, operands: &[Syntax]) -> Result<()> {
        let Some((handler, body)) = operands.split_first().filter(|it| it.0.written) else {
            return Ok(());
        };
        for ident in self.identifiers_in(handler)? {
            let binding = self.peek(ident);
            if self.builtin_name(binding).is_some_and(|name| IRRITANTS.contains(&name)) {
                self.intent.written.inspected.extend(body.iter().map(|it| it.span));
                break;
            }
        }
        Ok(())
    }

    /// Notes a form that is malformed, or the use of an unknown macro.
    pub(super) fn note_unseen(&mut self, form: &Syntax) -> Result<()> {
        if self.is_expanding() {
            return Ok(());
        }
        let names: Vec<Name> = self.identifiers_in(form)?.iter().map(|it| it.name).collect();
        // Nothing is known of such a macro but its name, and this only ever withholds a claim.
        if form.head().is_some_and(|head| self.text(head.name).contains("def")) {
            self.intent.written.unseen_definitions.extend(&names);
        } else if self.intent.statements.contains(&form.span) {
            let name = form.dotted().and_then(|it| it.0.get(1)).and_then(|it| self.header(it));
            self.intent.written.unseen_definitions.extend(name);
        }
        self.intent.written.unseen_names.extend(names);
        Ok(())
    }

    /// `f`, given `f`, or `(f x …)` with some parameter that would be unbound in a call.
    fn header(&mut self, form: &Syntax) -> Option<Name> {
        let Some(([name, params @ ..], rest)) = form.dotted() else {
            return Some(form.ident()?.name);
        };
        let mut params = params.iter().chain(rest).filter_map(Syntax::ident);
        let is_free = |it| matches!(self.peek(it), Binding::Unbound(_) | Binding::Missing(_));
        params.any(is_free).then_some(name.ident()?.name)
    }
}
