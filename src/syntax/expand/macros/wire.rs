//! Syntax as the data that a transformer takes and gives, with its hygiene and its positions.
//!
//! To `syntax-case` an identifier is a record. To the other styles it is a symbol, which is
//! uninterned if it has a context.

use std::rc::Rc;

use number::Number;
use rustc_hash::FxHashMap;

use super::tables::{Context, Place};
use crate::datum::Form;
use crate::evaluator::{Contents, Object, Tag};
use crate::expand::meaning::{Env, Ident, MarkId, TopId};
use crate::expand::object::{Kind, Syntax};
use crate::expand::{Expander, Result};
use crate::limits::deeper;
use crate::program::{Name, RecordId};
use crate::source::Span;

/// The name of the prelude's record type for identifiers.
const IDENTIFIER: &str = "syntax-object";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Syntax,
    /// The same, and it also transforms a `set!` of its keyword.
    Variable,
    /// `define-macro`.
    Unhygienic,
    /// `er` and `rsc`: a bare symbol means what it does at the use.
    Explicit,
    /// `ir`: a bare symbol is renamed, and none of the input is bare.
    Implicit,
    /// `sc`: a bare symbol is renamed, even if it is from the input.
    Closing,
}

impl Style {
    pub fn named(name: &str) -> Option<Style> {
        Some(match name {
            "syntax" => Style::Syntax,
            "variable" => Style::Variable,
            "unhygienic" => Style::Unhygienic,
            "explicit" => Style::Explicit,
            "implicit" => Style::Implicit,
            "closing" => Style::Closing,
            _ => return None,
        })
    }

    pub fn has_records(self) -> bool {
        matches!(self, Style::Syntax | Style::Variable)
    }
}

/// One use of a macro.
pub struct Step {
    style: Style,
    /// Where the macro was defined.
    env: Env,
    at: Span,
    keyword: Option<Ident>,
    /// The marks that it has put over each, by where the identifiers were written.
    marks: FxHashMap<Option<MarkId>, Vec<(Env, MarkId)>>,
    /// Where each name first occurs in the use. A symbol that has moved has no place of its own.
    occurrences: FxHashMap<Name, u32>,
}

impl Step {
    pub fn new(style: Style, env: Env, form: &Syntax) -> Self {
        let (marks, occurrences) = Default::default();
        Self {
            style,
            env,
            at: form.span,
            keyword: form.head().or(form.ident()),
            marks,
            occurrences,
        }
    }
}

fn number(object: &Object) -> Option<u32> {
    match object.contents {
        Contents::Literal(Form::Number(Number::Fixnum(number))) => number.try_into().ok(),
        _ => None,
    }
}

impl Expander {
    pub(super) fn send(&mut self, syntax: &Syntax, step: &mut Step) -> Result<Object> {
        self.charge(1, step.at)?;
        // Only `define-macro` needs a mark from here, and every step makes new ones.
        let place = match syntax.ident().filter(|_| step.style != Style::Unhygienic) {
            Some(ident) => {
                self.stage.tables.place(&syntax.with(Kind::Ident(Ident::plain(ident.name))))
            }
            None => self.stage.tables.place(syntax),
        };
        let mut inner = |item| self.nested_data(step.at, |this| this.send(item, step));
        let contents = match &syntax.kind {
            Kind::List(list) if list.label.is_none() => Contents::List(
                list.items.iter().map(&mut inner).collect::<Result<_>>()?,
                list.tail.as_ref().map(inner).transpose()?.map(Box::new),
            ),
            Kind::Vector(vector) if vector.label.is_none() => {
                Contents::Vector(vector.items.iter().map(inner).collect::<Result<_>>()?)
            }
            Kind::Literal(form) if !matches!(**form, Form::Unspecified) => {
                self.charge(form.weight() / size_of::<Syntax>(), step.at)?;
                Contents::Literal(Form::clone(form))
            }
            Kind::Ident(ident) => {
                self.charge(self.text(ident.name).len() / size_of::<Syntax>(), step.at)?;
                step.occurrences.entry(ident.name).or_insert(place);
                self.send_identifier(*ident, place, step.style)?
            }
            _ => {
                let tables = &mut self.stage.tables;
                tables.verbatim.push(syntax.clone());
                let context = tables.context(Context::Verbatim(tables.verbatim.len() - 1));
                Contents::Symbol("datum".into(), Tag::Context(context))
            }
        };
        Ok(Object { contents, place: Some(place) })
    }

    fn send_identifier(&mut self, ident: Ident, place: u32, style: Style) -> Result<Contents> {
        let context = self.stage.tables.context(Context::Marked(ident.mark));
        let name = self.text(ident.name).into();
        Ok(match style {
            Style::Syntax | Style::Variable => {
                let number = |it: u32| Contents::Literal(Form::Number(Number::Fixnum(it.into())));
                let fields =
                    [Contents::Symbol(name, Tag::Interned), number(context), number(place)];
                Contents::Record(self.identifier_type()?, fields.map(Object::from).into())
            }
            Style::Unhygienic => Contents::Symbol(name, Tag::Interned),
            Style::Explicit | Style::Closing if ident.is_plain() => {
                Contents::Symbol(name, Tag::Interned)
            }
            _ => Contents::Symbol(name, Tag::Context(context)),
        })
    }

    fn identifier_type(&mut self) -> Result<RecordId> {
        if self.stage.tables.identifier.is_none() {
            let (constructor, name) = (self.intern("%make-identifier"), self.intern(IDENTIFIER));
            self.wake(TopId::PRELUDE, constructor)?;
            let found = self.core.records.iter().find(|(_, it)| it.builtin && it.name == name);
            self.stage.tables.identifier = found.map(|(id, _)| id);
        }
        Ok(self.stage.tables.identifier.expect("the prelude defines identifiers"))
    }

    /// `symbol` as it is meant in the macro's definition, or else at its use.
    pub(super) fn close(&mut self, symbol: &Object, in_macro: bool, step: &mut Step) -> Contents {
        if let Contents::Record(_, fields) = &symbol.contents
            && let [Object { contents: Contents::Symbol(name, _), .. }, context, _] = &fields[..]
            && let Some(context) = number(context)
        {
            return Contents::Symbol(name.clone(), Tag::Context(context));
        }
        let Contents::Symbol(name, tag) = &symbol.contents else { return Contents::Other };
        let context = match (tag, in_macro) {
            (Tag::Context(context), _) => *context,
            (Tag::Generated, _) => {
                let mark = self.generated_mark();
                self.stage.tables.context(Context::Marked(mark))
            }
            (Tag::Interned, true) => {
                let mark = self.step_mark(None, step.env, step);
                self.stage.tables.context(Context::Marked(mark))
            }
            (Tag::Interned, false) if step.style == Style::Explicit => {
                return Contents::Symbol(name.clone(), Tag::Interned);
            }
            (Tag::Interned, false) => self.stage.tables.context(Context::Marked(None)),
        };
        Contents::Symbol(name.clone(), Tag::Context(context))
    }

    fn step_mark(&mut self, under: Option<MarkId>, env: Env, step: &mut Step) -> Option<MarkId> {
        let twins = step.marks.entry(under).or_default();
        if twins.iter().all(|it| it.0 != env) {
            let mark = match twins.first() {
                Some(&(_, first)) => self.scopes.twin_mark(first, env),
                None => self.scopes.mark(under, env),
            };
            twins.push((env, mark));
        }
        twins.iter().find(|it| it.0 == env).map(|it| it.1)
    }

    fn generated_mark(&mut self) -> Option<MarkId> {
        let fresh = || self.scopes.mark(None, Env::at_top(self.main));
        Some(*self.stage.tables.generated.get_or_insert_with(fresh))
    }

    /// The syntax that `object` stands for, if any. Without a place, it takes that of what is `around`.
    pub(super) fn receive_form(
        &mut self,
        object: &Object,
        around: Span,
        step: &mut Step,
    ) -> Result<Option<Syntax>> {
        self.charge(1, step.at)?;
        let place = self.stage.tables.places.get(object.place);
        let is_users = !self.scopes.tops[step.env.top].is_builtin;
        let blank = Syntax { written: is_users, ..Syntax::empty(around) };
        let here = self.placed(place, blank, step);
        let mut all = |this: &mut Self, items: &[Object]| -> Result<Option<Vec<Syntax>>> {
            items.iter().map(|item| deeper(|| this.receive_form(item, here.span, step))).collect()
        };
        Ok(match &object.contents {
            Contents::Literal(form) => {
                self.charge(form.weight() / size_of::<Syntax>(), around)?;
                let written = here.written && place.is_some();
                Some(Syntax { written, ..here.with(Kind::Literal(Rc::new(form.clone()))) })
            }
            Contents::Vector(items) => all(self, items)?.map(|items| here.with_vector(items)),
            Contents::List(items, tail) => {
                let tail = tail.as_deref().map_or(&[][..], std::slice::from_ref);
                let parts = all(self, items)?.zip(all(self, tail)?);
                parts.map(|(items, mut tail)| here.with_list(items, tail.pop()))
            }
            Contents::Symbol(name, tag) => {
                let name = self.intern(name);
                let place = self.place_of_name(name, place);
                let place =
                    place.or(self.stage.tables.places.get(step.occurrences.get(&name).copied()));
                let here =
                    Syntax { written: is_users && *tag != Tag::Generated, ..Syntax::empty(around) };
                let here = self.placed(place, here, step);
                self.receive_symbol(name, *tag, place.and_then(|it| it.ident), here, step)
            }
            Contents::Record(id, fields) if Some(*id) == self.stage.tables.identifier => {
                let [Object { contents: Contents::Symbol(name, tag), .. }, context, own] =
                    &fields[..]
                else {
                    return Ok(None);
                };
                let name = self.intern(name);
                let place =
                    self.place_of_name(name, place).or(self.stage.tables.places.get(number(own)));
                let here = self.placed(place, Syntax::empty(around), step);
                let tag = if *tag == Tag::Interned {
                    number(context).map(Tag::Context)
                } else {
                    Some(*tag)
                };
                tag.and_then(|tag| self.receive_symbol(name, tag, None, here, step))
            }
            Contents::Record(..) | Contents::Other => None,
        })
    }

    /// `place`, if an identifier with this name was there.
    fn place_of_name(&self, name: Name, place: Option<Place>) -> Option<Place> {
        place.filter(|place| place.ident.is_some_and(|ident| ident.name == name))
    }

    /// The user cannot see a built-in macro's template, so its code is placed at the use.
    fn placed(&self, place: Option<Place>, otherwise: Syntax, step: &Step) -> Syntax {
        let Some(Place { span, written, .. }) = place else { return otherwise };
        let span = if self.files.sources.is_builtin(span) { step.at } else { span };
        Syntax { span, written, ..otherwise }
    }

    /// `given` is the identifier of that name in the use, if there is one.
    fn receive_symbol(
        &mut self,
        name: Name,
        tag: Tag,
        given: Option<Ident>,
        here: Syntax,
        step: &mut Step,
    ) -> Option<Syntax> {
        let mark = match (tag, step.style) {
            (Tag::Generated, _) => self.generated_mark(),
            (Tag::Context(context), _) => match self.stage.tables.contexts.get(Some(context))? {
                Context::Marked(mark) => mark,
                Context::Template(mark, env) => self.step_mark(mark, env, step),
                Context::Verbatim(index) => return Some(self.stage.tables.verbatim[index].clone()),
            },
            (_, Style::Explicit) => None,
            (_, Style::Implicit | Style::Closing) => self.step_mark(None, step.env, step),
            _ => given.or(step.keyword).and_then(|ident| ident.mark),
        };
        Some(here.with(Kind::Ident(Ident { name, mark })))
    }
}
