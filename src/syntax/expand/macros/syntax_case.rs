//! `syntax-case`, `syntax` and `quasisyntax`: patterns and templates as data for the prelude.

use number::Number;
use rustc_hash::FxHashSet;

use super::compiler::Compiler;
use super::pattern::{Elements, Pattern};
use super::tables::Context;
use super::template::{Element, Part, Template};
use crate::datum::{Datum, Form};
use crate::expand::keyword::Keyword;
use crate::expand::meaning::{Binding, Ident};
use crate::expand::object::{Kind, Syntax};
use crate::expand::special::Special;
use crate::expand::{Expander, Result};
use crate::limits::deeper;
use crate::prelude::NOWHERE;
use crate::program::VarId;
use crate::source::Span;
use crate::term::TermId;

/// What a template takes from outside: an identifier in it, its ellipses, and its value.
type Hole = (Ident, usize, TermId);

fn datum(form: Form) -> Datum {
    Datum { form, span: NOWHERE }
}

fn number(number: usize) -> Datum {
    datum(Form::Number(Number::Fixnum(number as i64)))
}

fn list(mut items: Vec<Datum>, mut tail: Option<Datum>) -> Datum {
    if let Some(Form::List(more, end)) = tail.as_mut().map(|it| &mut it.form) {
        items.append(more);
        tail = end.take().map(|end| *end);
    }
    match tail {
        Some(tail) if items.is_empty() => tail,
        tail => datum(Form::List(items, tail.map(Box::new))),
    }
}

fn tagged(tag: &str, operands: impl IntoIterator<Item = Datum>) -> Datum {
    datum(Form::Vector(std::iter::once(datum(Form::Symbol(tag.into()))).chain(operands).collect()))
}

impl Expander {
    pub(in crate::expand) fn syntax_case(&mut self, it: Special) -> Result<TermId> {
        let [subject, literals, clauses @ ..] = it.args else { return Err(it.malformed()) };
        let literals = self.literals(it, literals)?;
        let (value, var) = (self.expression(subject)?, self.temporary(it.span));
        let mut arms = Vec::new();
        for clause in clauses {
            let (pattern, fender, body) = match it.list(clause)? {
                [pattern, body] => (pattern, None, body),
                [pattern, fender, body] => (pattern, Some(fender), body),
                _ => return Err(it.malformed_at(clause)),
            };
            let holder = self.temporary(clause.span);
            let outer = self.scopes.enter();
            let matched = self.match_term(var, pattern, &literals, holder)?;
            let mut test = self.var(holder, clause.span);
            if let Some(fender) = fender {
                let (fender, no) =
                    (self.expression(fender)?, self.constant(Form::Boolean(false), it.span));
                test = self.branch([test, fender, no], clause.span);
            }
            arms.push((holder, matched, test, self.expression(body)?, clause.span));
            self.scopes.leave(outer);
        }
        let args = self.vars(&[var], it.span);
        let failure = self.call_builtin("%no-match", args, it.span)?;
        let body = arms.into_iter().rfold(failure, |rest, (holder, matched, test, body, span)| {
            let choice = self.branch([test, body, rest], span);
            self.let_one(holder, matched, choice, span)
        });
        Ok(self.let_one(var, value, body, it.span))
    }

    /// Matches `subject` against `pattern`, and binds its variables as the slots of `holder`.
    fn match_term(
        &mut self,
        subject: VarId,
        pattern: &Syntax,
        literals: &FxHashSet<Ident>,
        holder: VarId,
    ) -> Result<TermId> {
        let mut compiler = Compiler::new(self, None, literals);
        let compiled = compiler.pattern(pattern, 0)?;
        let Compiler { variables, binders, slots, .. } = compiler;
        let (span, depth) = (pattern.span, self.scopes.env.depth as u32);
        let encoded = self.encode_pattern(&compiled, &mut 0);
        for (ident, (slot, ellipses)) in variables {
            let (slot, ellipses) = (slot as u32, ellipses as u8);
            let binding = Binding::Pattern { holder, depth, slot, ellipses };
            self.scopes.bind(ident, binding);
            binders.get(&ident).into_iter().for_each(|name| self.mention_binder(name, binding));
        }
        let args =
            vec![self.var(subject, span), self.data(encoded, span), self.data(number(slots), span)];
        self.call_builtin("%match", args, span)
    }

    fn data(&mut self, mut datum: Datum, span: Span) -> TermId {
        self.constant(std::mem::replace(&mut datum.form, Form::Unspecified), span)
    }

    fn encode_pattern(&mut self, pattern: &Pattern, slots: &mut usize) -> Datum {
        deeper(|| match pattern {
            Pattern::Anything => datum(Form::Boolean(true)),
            Pattern::Variable => number(std::mem::replace(slots, *slots + 1)),
            Pattern::Keyword(ident) => self.encode_identifier(*ident, datum(Form::Boolean(false))),
            Pattern::Constant(form) => tagged("constant", [datum(Form::clone(form))]),
            Pattern::List(elements) => self.encode_elements(elements, slots),
            Pattern::Vector(elements) => tagged("vector", [self.encode_elements(elements, slots)]),
        })
    }

    fn encode_elements(&mut self, elements: &Elements, slots: &mut usize) -> Datum {
        let before = elements.before.iter().map(|it| self.encode_pattern(it, slots)).collect();
        let first = *slots;
        let repeated = elements.repeated.as_ref().map(|(it, _)| self.encode_pattern(it, slots));
        let variables = list((first..*slots).map(number).collect(), None);
        let after = elements.after.iter().map(|it| self.encode_pattern(it, slots)).collect();
        let rest = list(after, elements.tail.as_ref().map(|it| self.encode_pattern(it, slots)));
        let kept = number(elements.after.len());
        list(
            before,
            Some(match repeated {
                Some(each) => tagged("repeat", [each, variables, kept, rest]),
                None => rest,
            }),
        )
    }

    fn encode_identifier(&mut self, ident: Ident, place: Datum) -> Datum {
        let context = match self.stage.boundary {
            Some(env) => Context::Template(ident.mark, env),
            None => Context::Marked(ident.mark),
        };
        let context = number(self.stage.tables.context(context) as usize);
        tagged("identifier", [datum(Form::Symbol(self.text(ident.name).into())), context, place])
    }

    /// `syntax` or `quasisyntax`.
    pub(in crate::expand) fn syntax_template(&mut self, it: Special) -> Result<TermId> {
        let [template] = it.args else { return Err(it.malformed()) };
        let mut holes = Vec::new();
        let template = match it.keyword {
            Keyword::Quasisyntax => self.lift_escapes(template, 0, &mut holes)?,
            _ => template.clone(),
        };
        for ident in self.identifiers_in(&template)? {
            if let Ok(Binding::Pattern { holder, depth, slot, ellipses }) =
                self.scopes.lookup(ident, self.scopes.env)
                && !self.is_out_of_phase(depth as usize)
            {
                let args =
                    vec![self.var(holder, it.span), self.data(number(slot as usize), it.span)];
                holes.push((ident, ellipses.into(), self.prim("vector-ref", args, it.span)));
            }
        }
        let no_literals = FxHashSet::default();
        let mut compiler = Compiler::new(self, None, &no_literals);
        compiler.variables =
            (holes.iter().enumerate()).map(|(slot, it)| (it.0, (slot, it.1))).collect();
        compiler.slots = holes.len();
        let compiled = compiler.template(&template, &mut Vec::new(), false)?;
        let count = compiler.slots;
        if let (Part::Slot(_), [(_, _, only)]) = (&compiled.part, &holes[..]) {
            return Ok(*only);
        }
        let mut slots: Vec<TermId> = holes.into_iter().map(|it| it.2).collect();
        slots.resize_with(count, || self.constant(Form::Boolean(false), it.span));
        let encoded = self.encode_template(&compiled)?;
        let args = vec![self.data(encoded, it.span), self.prim("vector", slots, it.span)];
        self.call_builtin("%fill", args, it.span)
    }

    fn encode_template(&mut self, Template { source, part }: &Template) -> Result<Datum> {
        let place = number(self.stage.tables.place(source) as usize);
        deeper(|| {
            Ok(match part {
                Part::Slot(slot) => number(*slot),
                Part::Verbatim => tagged("constant", [self.datum(source)?]),
                Part::Inserted(_) => self.encode_identifier(self.identifier(source)?, place),
                Part::Vector(elements) => tagged("vector", [self.encode_each(elements)?, place]),
                Part::List(elements, tail) => {
                    let tail = match tail {
                        Some(tail) => self.encode_template(tail)?,
                        None => tagged("constant", [list(Vec::new(), None)]),
                    };
                    tagged("list", [self.encode_each(elements)?, tail, place])
                }
            })
        })
    }

    fn encode_each(&mut self, elements: &[Element]) -> Result<Datum> {
        let encode = |Element { template, ellipses }: &Element| {
            Ok(ellipses.iter().rfold(self.encode_template(template)?, |inner, ellipsis| {
                let cursor = |&(from, to)| list(vec![number(from)], Some(number(to)));
                list(vec![list(ellipsis.0.iter().map(cursor).collect(), None), inner], None)
            }))
        };
        Ok(list(elements.iter().map(encode).collect::<Result<_>>()?, None))
    }

    /// The keyword that `items` start with, if it is one of `quasisyntax`'s.
    fn syntax_escape(&mut self, items: &[Syntax]) -> Option<Keyword> {
        use Keyword::*;
        match self.peek(items.first()?.ident()?) {
            Binding::Keyword(keyword @ (Quasisyntax | Unsyntax | UnsyntaxSplicing)) => {
                Some(keyword)
            }
            _ => None,
        }
    }

    fn hole(&mut self, operand: &Syntax, ellipses: usize, holes: &mut Vec<Hole>) -> Result<Syntax> {
        let name = Ident::plain(self.intern("hole"));
        let ident = self.scopes.alias(name, self.scopes.env);
        holes.push((ident, ellipses, self.expression(operand)?));
        Ok(operand.with(Kind::Ident(ident)))
    }

    /// `template`, under `level` inner `quasisyntax`es, with a hole for each escape.
    fn lift_escapes(
        &mut self,
        template: &Syntax,
        level: usize,
        holes: &mut Vec<Hole>,
    ) -> Result<Syntax> {
        let (Kind::List(sequence) | Kind::Vector(sequence)) = &template.kind else {
            return Ok(template.clone());
        };
        if sequence.label.is_some() {
            return Ok(template.clone());
        }
        self.nested(template.span, |this| {
            let is_list = matches!(template.kind, Kind::List(_));
            let (mut items, mut level) = (Vec::new(), level);
            for (index, item) in sequence.items.iter().enumerate() {
                // `(a . #,b)` is read as `(a unsyntax b)`.
                let rest = &sequence.items[index..];
                let is_escape =
                    is_list && sequence.tail.is_none() && (index == 0 || rest.len() == 2);
                match (this.syntax_escape(rest).filter(|_| is_escape), level, rest) {
                    (Some(Keyword::Unsyntax), 0, [_, operand]) => {
                        return Ok(template.with_list(items, Some(this.hole(operand, 0, holes)?)));
                    }
                    (Some(Keyword::Quasisyntax), ..) => level += 1,
                    (Some(_), 1.., _) => level -= 1,
                    _ => {}
                }
                let operands = item.list().unwrap_or_default();
                match this
                    .syntax_escape(operands)
                    .filter(|&it| level == 0 && it != Keyword::Quasisyntax)
                {
                    Some(keyword) => {
                        let splices = keyword == Keyword::UnsyntaxSplicing;
                        for operand in &operands[1..] {
                            items.push(this.hole(operand, splices.into(), holes)?);
                            let dots = Kind::Ident(Ident::plain(this.intern("...")));
                            items.extend(splices.then(|| operand.with(dots)));
                        }
                    }
                    None => items.push(this.lift_escapes(item, level, holes)?),
                }
            }
            let tail = sequence.tail.as_ref().map(|tail| this.lift_escapes(tail, level, holes));
            Ok(match is_list {
                true => template.with_list(items, tail.transpose()?),
                false => template.with_vector(items),
            })
        })
    }
}
