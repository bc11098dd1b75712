//! `quote` and `quasiquote`.

use number::Number;
use rustc_hash::FxHashSet;

use super::keyword::Keyword;
use super::meaning::Binding;
use super::object::{Kind, Syntax};
use super::special::Special;
use super::{Expander, Result};
use crate::datum::{Datum, Form};
use crate::error::Problem;
use crate::index::Role;
use crate::reader::Foreign;
use crate::source::Span;
use crate::term::{Shape, TermId};

/// An element of a list in a quasiquoted template.
enum Piece<'s> {
    Constant(&'s Syntax),
    Value(TermId),
    Splice(TermId),
}

impl Expander {
    pub(super) fn quoted(&mut self, syntax: &Syntax) -> Result<TermId> {
        if let Some(built) = self.with_foreign_values(syntax)? {
            return Ok(built);
        }
        let datum = self.datum(syntax)?;
        let constant = self.core.constants.push(datum);
        Ok(self.core.push(Shape::Const(constant), syntax.span))
    }

    /// The code that builds `syntax`, if it holds a literal that no constant can show.
    fn with_foreign_values(&mut self, syntax: &Syntax) -> Result<Option<TermId>> {
        let (span, foreign) = (syntax.span, &self.files.foreign);
        let parts = match &syntax.kind {
            _ if foreign.is_empty() => return Ok(None),
            Kind::Literal(form) if matches!(**form, Form::Unspecified) => {
                return foreign
                    .get(&span)
                    .cloned()
                    .map(|it| self.foreign_value(&it, span))
                    .transpose();
            }
            Kind::List(parts) | Kind::Vector(parts) if parts.label.is_none() => parts,
            _ => return Ok(None),
        };
        let mut pieces = Vec::new();
        for part in parts.items.iter().chain(&parts.tail) {
            let built = self.nested_data(span, |this| this.with_foreign_values(part))?;
            pieces.push(built.map_or(Piece::Constant(part), Piece::Value));
        }
        if pieces.iter().all(|piece| matches!(piece, Piece::Constant(_))) {
            return Ok(None);
        }
        let end = pieces.pop_if(|_| parts.tail.is_some()).map(|it| self.piece_term(it));
        let list = self.assemble(pieces, end.transpose()?, span)?;
        match syntax.kind {
            Kind::List(_) => Ok(Some(list)),
            _ => self.call_builtin("list->vector", vec![list], span).map(Some),
        }
    }

    pub(super) fn foreign_value(&mut self, value: &Foreign, span: Span) -> Result<TermId> {
        match value {
            Foreign::Eof => Ok(self.prim("eof-object", Vec::new(), span)),
            Foreign::Box(contents) => {
                let contents = self.convert(std::slice::from_ref(contents));
                let contents = self.nested(span, |this| this.quoted(&contents[0]))?;
                self.call_builtin("box", vec![contents], span)
            }
            Foreign::Unknown => {
                self.linker.is_open = true;
                Ok(self.prim("%unknown", Vec::new(), span))
            }
        }
    }

    /// `syntax` without its renamings. Every label that it refers to is within it.
    pub(super) fn datum(&mut self, syntax: &Syntax) -> Result<Datum> {
        self.strip(syntax, &mut FxHashSet::default())
    }

    fn strip(&mut self, syntax: &Syntax, seen: &mut FxHashSet<u32>) -> Result<Datum> {
        let span = syntax.span;
        let form = match &syntax.kind {
            Kind::Ident(ident) => {
                self.charge(self.text(ident.name).len() / size_of::<Syntax>(), span)?;
                self.note_data(syntax);
                Form::Symbol(self.text(ident.name).into())
            }
            Kind::Literal(form) => self.check_readable(syntax).map(|()| Form::clone(form))?,
            Kind::Cycle(label) if seen.contains(label) => Form::Reference(*label),
            Kind::Cycle(label) => match self.labels.target(*label).cloned() {
                Some(target) => return self.nested(span, |this| this.strip(&target, seen)),
                None => return Err(Problem::new(span, "this label is not defined")),
            },
            Kind::List(sequence) | Kind::Vector(sequence) => {
                if let Some(label) = sequence.label.filter(|&label| !seen.insert(label)) {
                    return Ok(Datum { form: Form::Reference(label), span });
                }
                let mut inner = |item| self.nested(span, |this| this.strip(item, seen));
                let items = sequence.items.iter().map(&mut inner).collect::<Result<_>>()?;
                let tail = sequence.tail.as_ref().map(inner).transpose()?.map(Box::new);
                let is_list = matches!(syntax.kind, Kind::List(_));
                let form = if is_list { Form::List(items, tail) } else { Form::Vector(items) };
                match sequence.label {
                    Some(label) => Form::Labelled(label, Box::new(Datum { form, span })),
                    None => form,
                }
            }
        };
        Ok(Datum { form, span })
    }

    pub(super) fn quasiquote(&mut self, it: Special) -> Result<TermId> {
        let [template] = it.args else { return Err(it.malformed()) };
        self.template(template, 0)?.map_or_else(|| self.quoted(template), Ok)
    }

    /// The code that builds `template` under `level` inner quasiquotes, unless it is constant.
    fn template(&mut self, template: &Syntax, level: usize) -> Result<Option<TermId>> {
        let span = template.span;
        self.nested(span, |this| match &template.kind {
            Kind::List(list) => {
                let built = this.list_template(&list.items, list.tail.as_ref(), level, span)?;
                if !this.is_expanding() || !template.written || list.items.is_empty() {
                    return Ok(built);
                }
                // A macro may return this list, which is then code from here.
                let built = built.map_or_else(|| this.quoted(template), Ok)?;
                let place = Number::Fixnum(this.stage.tables.place(template).into());
                let args = vec![this.constant(Form::Number(place), span), built];
                this.call_builtin("%placed", args, span).map(Some)
            }
            Kind::Vector(vector) => {
                let pieces = this.pieces(&vector.items, level)?;
                if pieces.iter().all(|piece| matches!(piece, Piece::Constant(_))) {
                    return Ok(None);
                }
                if pieces.iter().any(|piece| matches!(piece, Piece::Splice(_))) {
                    let list = this.assemble(pieces, None, span)?;
                    return this.call_builtin("list->vector", vec![list], span).map(Some);
                }
                let elements = pieces.into_iter().map(|piece| this.piece_term(piece));
                let elements = elements.collect::<Result<_>>()?;
                Ok(Some(this.prim("vector", elements, span)))
            }
            _ => Ok(None),
        })
    }

    /// The keyword and operand of `(unquote x)` and its kin.
    fn escape<'s>(&mut self, items: &'s [Syntax]) -> Result<Option<(Keyword, &'s Syntax)>> {
        use Keyword::*;
        let [head, operand] = items else { return Ok(None) };
        Ok(match head.ident().map(|head| self.resolve(head)).transpose()? {
            Some(Binding::Keyword(k @ (Quasiquote | Unquote | UnquoteSplicing))) => {
                self.mention(head, Binding::Keyword(k), Role::Use);
                Some((k, operand))
            }
            _ => None,
        })
    }

    fn list_template(
        &mut self,
        items: &[Syntax],
        tail: Option<&Syntax>,
        level: usize,
        span: Span,
    ) -> Result<Option<TermId>> {
        // `(a . ,b)` is read as `(a unquote b)`, so an escape is always the last two elements.
        let (front, back) = items.split_at(items.len().saturating_sub(2));
        let head = items.first().and_then(Syntax::ident).filter(|_| items.len() > 2 && level > 0);
        let is_outward =
            |it| matches!(it, Binding::Keyword(Keyword::Unquote | Keyword::UnquoteSplicing));
        let level = level - usize::from(head.is_some_and(|head| is_outward(self.peek(head))));
        let escape = if tail.is_none() { self.escape(back)? } else { None };
        let mut pieces = self.pieces(if escape.is_some() { front } else { items }, level)?;
        let mut end = None;
        match (escape, level) {
            (None, _) => end = tail.map(|tail| self.template(tail, level)).transpose()?.flatten(),
            (Some((Keyword::Unquote, operand)), 0) => end = Some(self.expression(operand)?),
            (Some((Keyword::UnquoteSplicing, _)), 0) => {
                return Err(Problem::new(
                    back[0].span,
                    "`,@` needs a list or vector to splice into",
                ));
            }
            (Some((Keyword::Quasiquote, _)), _) => pieces.extend(self.pieces(back, level + 1)?),
            (Some(_), _) => pieces.extend(self.pieces(back, level - 1)?),
        }
        if end.is_none() {
            if pieces.iter().all(|piece| matches!(piece, Piece::Constant(_))) {
                return Ok(None);
            }
            end = tail.map(|tail| self.quoted(tail)).transpose()?;
        }
        self.assemble(pieces, end, span).map(Some)
    }

    fn pieces<'s>(&mut self, items: &'s [Syntax], level: usize) -> Result<Vec<Piece<'s>>> {
        let mut pieces = Vec::new();
        for item in items {
            let parts = item.list().unwrap_or_default();
            let head = parts.first().and_then(Syntax::ident).map(|head| self.peek(head));
            // R6RS lets an escape in a sequence have any number of operands.
            match (head, level) {
                (Some(Binding::Keyword(Keyword::Unquote | Keyword::UnquoteSplicing)), 0)
                    if parts.len() == 1 =>
                {
                    pieces.push(Piece::Splice(
                        self.constant(Form::List(Vec::new(), None), item.span),
                    ));
                }
                (Some(Binding::Keyword(Keyword::Unquote)), 0) => {
                    pieces.extend(self.expressions(&parts[1..])?.into_iter().map(Piece::Value));
                }
                (Some(Binding::Keyword(Keyword::UnquoteSplicing)), 0) => {
                    pieces.extend(self.expressions(&parts[1..])?.into_iter().map(Piece::Splice));
                }
                _ => pieces
                    .push(self.template(item, level)?.map_or(Piece::Constant(item), Piece::Value)),
            }
        }
        Ok(pieces)
    }

    fn piece_term(&mut self, piece: Piece) -> Result<TermId> {
        match piece {
            Piece::Constant(syntax) => self.quoted(syntax),
            Piece::Value(term) | Piece::Splice(term) => Ok(term),
        }
    }

    /// The list of `pieces` that ends in `end`, or else in `()`.
    fn assemble(
        &mut self,
        mut pieces: Vec<Piece>,
        end: Option<TermId>,
        span: Span,
    ) -> Result<TermId> {
        let last_splice = pieces.iter().rposition(|piece| matches!(piece, Piece::Splice(_)));
        let mut list = match (end, last_splice) {
            (Some(end), _) => end,
            (None, Some(last)) if last + 1 == pieces.len() => {
                self.piece_term(pieces.remove(last))?
            }
            (None, _) => {
                let run = pieces.drain(last_splice.map_or(0, |last| last + 1)..);
                let elements = run.map(|piece| self.piece_term(piece)).collect::<Result<_>>()?;
                self.prim("list", elements, span)
            }
        };
        for piece in pieces.into_iter().rev() {
            let is_splice = matches!(piece, Piece::Splice(_));
            let args = vec![self.piece_term(piece)?, list];
            list = match is_splice {
                true => self.call_builtin("append", args, span)?,
                false => self.prim("cons", args, span),
            };
        }
        Ok(list)
    }
}
