//! The numbers by which a transformer's data refers to contexts and places.

use std::hash::Hash;

use number::Number;
use rustc_hash::FxHashMap;

use crate::datum::Form;
use crate::expand::meaning::{Binding, Env, Ident, MarkId};
use crate::expand::object::Syntax;
use crate::program::RecordId;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Context {
    /// Of an identifier with this mark.
    Marked(Option<MarkId>),
    /// Of one in a template that was written there. The step that inserts it marks it.
    Template(Option<MarkId>, Env),
    /// Of no identifier: it stands for the syntax with this number, which data cannot show.
    Verbatim(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub span: Span,
    pub written: bool,
    pub ident: Option<Ident>,
}

/// Gives each item a number, for a transformer to carry.
pub struct Numbered<T>(Vec<T>, FxHashMap<T, u32>);

impl<T: Copy + Eq + Hash> Numbered<T> {
    fn number(&mut self, item: T) -> u32 {
        *self.1.entry(item).or_insert_with(|| {
            self.0.push(item);
            self.0.len() as u32 - 1
        })
    }

    pub fn get(&self, number: Option<u32>) -> Option<T> {
        self.0.get(number? as usize).copied()
    }
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self(Vec::new(), FxHashMap::default())
    }
}

#[derive(Default)]
pub struct Tables {
    pub contexts: Numbered<Context>,
    pub places: Numbered<Place>,
    meanings: Numbered<Binding>,
    pub verbatim: Vec<Syntax>,
    /// The mark of every name from `gensym`.
    pub generated: Option<MarkId>,
    pub identifier: Option<RecordId>,
}

impl Tables {
    pub fn context(&mut self, context: Context) -> u32 {
        self.contexts.number(context)
    }

    /// What a transformer keeps the properties of `binding` under.
    pub fn meaning(&mut self, binding: Binding) -> Form {
        let binding = binding.free_name().map_or(binding, Binding::Unbound);
        Form::Number(Number::Fixnum(self.meanings.number(binding).into()))
    }

    pub fn place(&mut self, syntax: &Syntax) -> u32 {
        self.places.number(Place {
            span: syntax.span,
            written: syntax.written,
            ident: syntax.ident(),
        })
    }
}
