//! The patterns of `syntax-rules`: compiling them, and matching a use against them.

use std::rc::Rc;

use super::compiler::Compiler;
use crate::datum::Form;
use crate::error::Problem;
use crate::expand::meaning::{Env, Ident};
use crate::expand::object::{Kind, Syntax};
use crate::expand::{Expander, Result};
use crate::index::Role;
use crate::limits::deeper;

pub enum Pattern {
    Anything,
    /// Variables are numbered from left to right, so a match needs only to push their values.
    Variable,
    Keyword(Ident),
    Constant(Rc<Form>),
    List(Box<Elements>),
    Vector(Box<Elements>),
}

/// `(before … repeated <ellipsis> after … . tail)`.
#[derive(Default)]
pub struct Elements {
    pub before: Vec<Pattern>,
    /// With the number of variables in it.
    pub repeated: Option<(Pattern, usize)>,
    pub after: Vec<Pattern>,
    pub tail: Option<Pattern>,
}

/// What a pattern variable stands for: one level of `Many` for each ellipsis over it.
pub enum Match {
    One(Syntax),
    Many(Vec<Match>),
}

impl Compiler<'_> {
    pub fn pattern(&mut self, syntax: &Syntax, depth: usize) -> Result<Pattern> {
        self.inside(syntax, |this| match &syntax.kind {
            _ if this.is_ellipsis(syntax) => {
                Err(Problem::new(syntax.span, "an ellipsis must follow a pattern, once in a list"))
            }
            Kind::Ident(ident) if this.literals.contains(ident) => Ok(Pattern::Keyword(*ident)),
            Kind::Ident(ident) if this.is_word(*ident, "_") => Ok(Pattern::Anything),
            Kind::Ident(ident) => {
                if this.variables.insert(*ident, (this.slots, depth)).is_some() {
                    let name = this.expander.text(ident.name);
                    let message = format!("the pattern variable `{name}` occurs twice");
                    return Err(Problem::new(syntax.span, message));
                }
                if this.expander.is_indexing() {
                    this.binders.insert(*ident, syntax.clone());
                }
                this.slots += 1;
                Ok(Pattern::Variable)
            }
            Kind::Literal(form) => Ok(Pattern::Constant(Rc::clone(form))),
            Kind::List(list) => {
                let elements = this.sequence_pattern(&list.items, list.tail.as_ref(), depth)?;
                Ok(Pattern::List(Box::new(elements)))
            }
            Kind::Vector(vector) => {
                Ok(Pattern::Vector(Box::new(this.sequence_pattern(&vector.items, None, depth)?)))
            }
            Kind::Cycle(_) => Err(Problem::new(syntax.span, "a pattern cannot be cyclic")),
        })
    }

    pub(super) fn sequence_pattern(
        &mut self,
        items: &[Syntax],
        tail: Option<&Syntax>,
        depth: usize,
    ) -> Result<Elements> {
        let mut elements = Elements::default();
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            if elements.repeated.is_some() {
                elements.after.push(self.pattern(item, depth)?);
            } else if items.next_if(|next| self.is_ellipsis(next)).is_some() {
                let first = self.slots;
                elements.repeated = Some((self.pattern(item, depth + 1)?, self.slots - first));
            } else {
                elements.before.push(self.pattern(item, depth)?);
            }
        }
        elements.tail = tail.map(|tail| self.pattern(tail, depth)).transpose()?;
        Ok(elements)
    }
}

impl Expander {
    /// Whether `form` matches a `pattern` of a macro from `env`. Its variables' values go to `out`.
    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        form: &Syntax,
        env: Env,
        out: &mut Vec<Match>,
    ) -> Result<bool> {
        self.charge(1, form.span)?;
        let (elements, items, tail) = match (pattern, &form.kind) {
            (Pattern::Anything, _) => return Ok(true),
            (Pattern::Variable, _) => {
                out.push(Match::One(form.clone()));
                return Ok(true);
            }
            (Pattern::Keyword(keyword), Kind::Ident(ident)) => {
                let binding = self.resolve(*ident)?;
                let is_same = binding.is_same(self.resolve_in(*keyword, env)?);
                if is_same {
                    self.mention(form, binding, Role::Use);
                }
                return Ok(is_same);
            }
            (Pattern::Constant(expected), Kind::Literal(found)) => {
                return Ok(equal(expected, found));
            }
            (Pattern::List(elements), Kind::List(sequence))
            | (Pattern::Vector(elements), Kind::Vector(sequence)) => {
                (elements, &sequence.items[..], sequence.tail.as_ref())
            }
            // `(a ... . b)` matches what is not a list as its tail.
            (Pattern::List(elements), _) => (elements, &[][..], Some(form)),
            _ => return Ok(false),
        };
        deeper(|| self.matches_elements(elements, (items, tail), form, env, out))
    }

    fn matches_elements(
        &mut self,
        elements: &Elements,
        (items, tail): (&[Syntax], Option<&Syntax>),
        form: &Syntax,
        env: Env,
        out: &mut Vec<Match>,
    ) -> Result<bool> {
        let Some(spare) = items.len().checked_sub(elements.before.len() + elements.after.len())
        else {
            return Ok(false);
        };
        let (before, rest) = items.split_at(elements.before.len());
        let (repeated, rest) = rest.split_at(if elements.repeated.is_some() { spare } else { 0 });
        let (after, rest) = rest.split_at(elements.after.len());
        if elements.tail.is_none() && (tail.is_some() || !rest.is_empty())
            || !self.matches_each(&elements.before, before, env, out)?
        {
            return Ok(false);
        }
        if let Some((pattern, variables)) = &elements.repeated {
            self.charge(*variables, form.span)?;
            let mut columns: Vec<Vec<Match>> = (0..*variables).map(|_| Vec::new()).collect();
            let start = out.len();
            for item in repeated {
                if !self.matches(pattern, item, env, out)? {
                    return Ok(false);
                }
                columns.iter_mut().zip(out.drain(start..)).for_each(|(column, it)| column.push(it));
            }
            out.extend(columns.into_iter().map(Match::Many));
        }
        if !self.matches_each(&elements.after, after, env, out)? {
            return Ok(false);
        }
        let Some(pattern) = &elements.tail else { return Ok(true) };
        self.charge(rest.len(), form.span)?;
        let rest = rest.first().unwrap_or(form).with_list(rest.to_vec(), tail.cloned());
        self.matches(pattern, &rest, env, out)
    }

    fn matches_each(
        &mut self,
        patterns: &[Pattern],
        forms: &[Syntax],
        env: Env,
        out: &mut Vec<Match>,
    ) -> Result<bool> {
        for (pattern, form) in patterns.iter().zip(forms) {
            if !self.matches(pattern, form, env, out)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn equal(a: &Form, b: &Form) -> bool {
    match (a, b) {
        (Form::Boolean(a), Form::Boolean(b)) => a == b,
        (Form::Char(a), Form::Char(b)) => a == b,
        (Form::String(a), Form::String(b)) => a == b,
        (Form::Bytevector(a), Form::Bytevector(b)) => a == b,
        (Form::Number(a), Form::Number(b)) => a == b,
        _ => false,
    }
}
