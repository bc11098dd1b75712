//! Macros whose transformers are code: getting one ready, running it, and answering its questions.

use std::rc::Rc;

use super::stage::{State, Unit};
use super::wire::{Step, Style};
use crate::datum::Form;
use crate::error::Problem;
use crate::evaluator::{Contents, Object, Stop, Tag};
use crate::expand::meaning::{Binding, Env, MacroId, TopId};
use crate::expand::object::Syntax;
use crate::expand::{Expander, Result};
use crate::index::Role;
use crate::prelude::{BUILTIN, NOWHERE};
use crate::program::LambdaId;
use crate::source::{FileId, Span};
use crate::term::Shape;

impl Expander {
    /// The style of the macro `id` and its entry, unless it needs unknown code.
    pub(super) fn prepare(&mut self, id: MacroId, at: Span) -> Result<Option<(Style, LambdaId)>> {
        if !self.stage.transformers.contains_key(&id) {
            self.stage.transformers.insert(id, State::Preparing);
            let state = self.evaluate_transformer(id, at).unwrap_or_else(State::Faulty);
            self.stage.transformers.insert(id, state);
        }
        match &self.stage.transformers[&id] {
            State::Ready(style, entry) => Ok(Some((*style, *entry))),
            State::Opaque => Ok(None),
            State::Faulty(problem) => Err(problem.clone()),
            State::Preparing => Err(Problem::new(at, "this macro is used by its own transformer")),
        }
    }

    fn evaluate_transformer(&mut self, id: MacroId, at: Span) -> Result<State> {
        let definition = Rc::clone(&self.macros[id]);
        let Some(code) = definition.code() else { return Ok(State::Opaque) };
        let (var, form) = (self.temporary(NOWHERE), self.temporary(NOWHERE));
        let mut unit = self.unit(definition.env, |this| {
            let value = this.expression(code)?;
            let (kept, held) =
                (this.core.push(Shape::Set { var, value }, NOWHERE), this.var(var, NOWHERE));
            let meaning = this.stage.tables.meaning(Binding::Macro(id));
            let meaning = this.constant(meaning, NOWHERE);
            let style = this.call_builtin("%take-in", vec![held, meaning], NOWHERE)?;
            Ok(this.sequence(vec![kept, style], NOWHERE))
        })?;
        unit.needs.push(var);
        let Some(style) = self.evaluate(unit, at)? else { return Ok(State::Opaque) };
        let style = match &style.contents {
            Contents::Symbol(name, _) => Style::named(name),
            _ => None,
        };
        let style = style.ok_or_else(|| Problem::new(code.span, "expected a transformer"))?;
        let unit = self.unit(Env::at_top(TopId::PRELUDE), |this| {
            this.hook("%resume", true)?;
            let args = this.vars(&[var, form], NOWHERE);
            this.call_builtin("%transform", args, NOWHERE)
        })?;
        self.provide(&unit.needs, at)?;
        Ok(State::Ready(style, self.turn_entry(vec![form], unit, at)?))
    }

    /// The value of `unit`, unless it needs unknown code.
    pub(super) fn evaluate(&mut self, unit: Unit, at: Span) -> Result<Option<Object>> {
        if !self.provide(&unit.needs, at)? {
            return Ok(None);
        }
        self.replay(at)?;
        let entry = self.turn_entry(Vec::new(), unit, at)?;
        self.take_turn(entry, &[], None, at)
    }

    /// What the macro `id` makes of `form`, unless that takes unknown code.
    pub(super) fn run_macro(&mut self, id: MacroId, form: &Syntax) -> Result<Option<Syntax>> {
        let Some((style, entry)) = self.prepare(id, form.span)? else { return Ok(None) };
        self.replay(form.span)?;
        let mut step = Step::new(style, self.macros[id].env, form);
        let operand = self.send(form, &mut step)?;
        match self.take_turn(entry, &[operand], Some(&mut step), form.span)? {
            Some(result) => self.receive_form(&result, form.span, &mut step),
            None => Ok(None),
        }
    }

    /// Runs `entry` to its value, unless it needs unknown code.
    pub(super) fn take_turn(
        &mut self,
        entry: LambdaId,
        operands: &[Object],
        step: Option<&mut Step>,
        at: Span,
    ) -> Result<Option<Object>> {
        let resume = self.resume_entry(at)?;
        let nothing = Syntax::empty(at);
        let mut outside_a_use = Step::new(Style::Syntax, self.scopes.env, &nothing);
        let outcome =
            self.converse((entry, resume), operands, step.unwrap_or(&mut outside_a_use), at);
        self.end_turn();
        outcome
    }

    fn resume_entry(&mut self, at: Span) -> Result<LambdaId> {
        if let Some(entry) = self.stage.resume {
            return Ok(entry);
        }
        let answer = self.temporary(NOWHERE);
        let unit = self.unit(Env::at_top(TopId::PRELUDE), |this| {
            let args = this.vars(&[answer], NOWHERE);
            this.call_builtin("%resume", args, NOWHERE)
        })?;
        self.provide(&unit.needs, at)?;
        let entry = self.entry(vec![answer], &unit);
        Ok(*self.stage.resume.insert(entry))
    }

    fn converse(
        &mut self,
        (entry, resume): (LambdaId, LambdaId),
        operands: &[Object],
        step: &mut Step,
        at: Span,
    ) -> Result<Option<Object>> {
        let mut reply = self.run_entry(entry, operands);
        loop {
            let mut message = reply.map_err(|stop| self.stopped(stop, at))?;
            let Contents::List(parts, None) = &mut message.contents else { return Ok(None) };
            let Some(Contents::Symbol(word, _)) = parts.first().map(|it| &it.contents) else {
                return Ok(None);
            };
            self.charge(1, at)?;
            let answer = match (&**word, &parts[1..]) {
                ("value", [_]) => return Ok(parts.pop()),
                (word @ ("same" | "binds"), [a, b]) => {
                    let forms = [self.receive_form(a, at, step)?, self.receive_form(b, at, step)?];
                    let [a, b] = forms.each_ref().map(|it| it.as_ref()?.ident());
                    Contents::Literal(Form::Boolean(match (a, b) {
                        (Some(a), Some(b)) if word == "same" => {
                            let binding = self.peek(a);
                            let is_same = binding.is_same(self.peek(b));
                            // An identifier without a place of its own has that of the whole use.
                            for form in forms.iter().flatten().filter(|it| is_same && it.span != at)
                            {
                                self.mention(form, binding, Role::Use);
                            }
                            is_same
                        }
                        (Some(a), Some(b)) => self.scopes.binder(a) == self.scopes.binder(b),
                        _ => false,
                    }))
                }
                (word @ ("meaning" | "is-macro"), [name]) => {
                    let ident = self.receive_form(name, at, step)?.and_then(|it| it.ident());
                    Contents::Literal(match (word, ident.map(|it| self.peek(it))) {
                        ("meaning", Some(binding)) => self.stage.tables.meaning(binding),
                        (_, it) => Form::Boolean(matches!(
                            it,
                            Some(Binding::Macro(_) | Binding::Dormant(..))
                        )),
                    })
                }
                ("like", [like, symbol]) => match (&like.contents, &symbol.contents) {
                    (Contents::Symbol(_, like), Contents::Symbol(name, own)) => {
                        let takes_it = *own == Tag::Interned && matches!(like, Tag::Context(_));
                        Contents::Symbol(name.clone(), if takes_it { *like } else { *own })
                    }
                    _ => Contents::Other,
                },
                (word @ ("rename" | "inject"), [symbol]) => {
                    self.close(symbol, word == "rename", step)
                }
                ("violation", [who, what, form]) => {
                    let problem = self.violation(who, what, form, at, step);
                    return Err(self.stage.rejection.insert(problem).clone());
                }
                _ => return Ok(None),
            };
            reply = self.run_entry(resume, &[answer.into()]);
        }
    }

    fn violation(
        &mut self,
        who: &Object,
        what: &Object,
        form: &Object,
        at: Span,
        step: &mut Step,
    ) -> Problem {
        let text = |object: &Object| match &object.contents {
            Contents::Symbol(text, _) | Contents::Literal(Form::String(text)) => {
                Some(text.to_string())
            }
            _ => None,
        };
        let message = [who, what].into_iter().filter_map(text).collect::<Vec<_>>().join(": ");
        let place = self.receive_form(form, at, step).ok().flatten().map(|form| form.span);
        // A place in the macro's own text would not tell which use is at fault.
        let is_within = |it: &Span| it.file == at.file && at.start <= it.start && it.end <= at.end;
        Problem::new(place.filter(is_within).unwrap_or(at), message)
    }

    pub(super) fn stopped(&mut self, stop: Stop, at: Span) -> Problem {
        let message = match stop {
            Stop::Limit(limit) => {
                self.stage.has_run_out = !self.stage.replay.is_running;
                self.budget.is_fatal |= self.stage.has_run_out;
                format!("the code of this macro exceeds the limit on {limit}")
            }
            Stop::Error(error) => {
                let is_shown = !error.file_name().starts_with(BUILTIN);
                let place =
                    error.position().filter(|_| is_shown).map(|position| match position.file {
                        None if at.file != FileId::MAIN => {
                            format!(" at {}:{position}", error.file_name())
                        }
                        _ => format!(" at {position}"),
                    });
                format!(
                    "the code of this macro failed{}: {}",
                    place.unwrap_or_default(),
                    error.message()
                )
            }
        };
        Problem::new(at, message)
    }
}
