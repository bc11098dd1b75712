//! Conditionals: `if`, `when`, `unless`, `and`, `or`, `cond` and `case`.

use super::keyword::Keyword;
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::datum::Form;
use crate::program::{Operator, VarId};
use crate::source::Span;
use crate::term::{Callee, Shape, TermId};

/// A `case` clause with more constants than this calls `memv` in place of a chain of `eqv?`.
const FEW_CONSTANTS: usize = 16;

/// A clause of `cond` or `case`, which lacks only the clauses after it.
struct Arm<'s> {
    clause: &'s Syntax,
    test: TermId,
    /// Holds the test's value for a `=>` receiver.
    holder: Option<VarId>,
    /// Without one, the test's value is the clause's.
    then: Option<TermId>,
}

impl Expander {
    pub(super) fn if_form(&mut self, it: Special) -> Result<TermId> {
        let (test, then, otherwise) = match it.args {
            [test, then] => (test, then, None),
            [test, then, otherwise] => (test, then, Some(otherwise)),
            _ => return Err(it.malformed()),
        };
        let arm = |branch: &Syntax| branch.user_span().filter(|_| it.form.written);
        let arms = [arm(then), otherwise.and_then(arm)];
        let (test, then) = (self.expression(test)?, self.expression(then)?);
        let otherwise = match otherwise {
            Some(otherwise) => self.expression(otherwise)?,
            None => self.unspecified(it.span),
        };
        Ok(self.core.push(Shape::If { test, then, otherwise, arms }, it.span))
    }

    pub(super) fn when(&mut self, it: Special) -> Result<TermId> {
        let (test, body) = it.split()?;
        let arm = body.first().and_then(Syntax::user_span).filter(|_| it.form.written);
        let (test, body) = (self.expression(test)?, self.body(body, it)?);
        let nothing = self.unspecified(it.span);
        let shape = match it.keyword {
            Keyword::When => Shape::If { test, then: body, otherwise: nothing, arms: [arm, None] },
            _ => Shape::If { test, then: nothing, otherwise: body, arms: [None, arm] },
        };
        Ok(self.core.push(shape, it.span))
    }

    pub(super) fn connective(&mut self, it: Special) -> Result<TermId> {
        let mut tests = self.expressions(it.args)?;
        if it.keyword == Keyword::Or {
            return Ok(self.any(tests, it.span));
        }
        let last = tests.pop().unwrap_or_else(|| self.constant(Form::Boolean(true), it.span));
        Ok(tests.into_iter().rfold(last, |then, test| {
            let otherwise = self.constant(Form::Boolean(false), it.span);
            self.branch([test, then, otherwise], it.span)
        }))
    }

    fn any(&mut self, mut tests: Vec<TermId>, span: Span) -> TermId {
        let last = tests.pop().unwrap_or_else(|| self.constant(Form::Boolean(false), span));
        tests.into_iter().rfold(last, |otherwise, first| {
            self.core.push(Shape::Or { first, otherwise, arms: [None; 2] }, span)
        })
    }

    pub(super) fn cond(&mut self, it: Special) -> Result<TermId> {
        let mut arms = Vec::new();
        for (position, clause) in it.args.iter().enumerate() {
            let [test, body @ ..] = it.list(clause)? else { return Err(it.malformed_at(clause)) };
            if self.is_keyword(test, Keyword::Else)? {
                self.skip_after_else(&it.args[position + 1..])?;
                let last = self.body(body, Special { span: clause.span, ..it })?;
                return Ok(self.chain(arms, Some((last, clause)), it.span));
            }
            let test = self.expression(test)?;
            let holder = self.has_arrow(body)?.then(|| self.temporary(clause.span));
            let then = match (body, holder) {
                ([], _) => None,
                (_, Some(holder)) => Some(self.pass_to_receiver(holder, body, clause, it)?),
                (_, None) => Some(self.body(body, it)?),
            };
            arms.push(Arm { clause, test, holder, then });
        }
        Ok(self.chain(arms, None, it.span))
    }

    pub(super) fn case(&mut self, it: Special) -> Result<TermId> {
        let (key, clauses) = it.split()?;
        let (value, key) = (self.expression(key)?, self.temporary(key.span));
        let (mut arms, mut last) = (Vec::new(), None);
        for (position, clause) in clauses.iter().enumerate() {
            let [data, body @ ..] = it.list(clause)? else { return Err(it.malformed_at(clause)) };
            let then = match self.has_arrow(body)? {
                true => self.pass_to_receiver(key, body, clause, it)?,
                false => self.optional_body(body, clause.span)?,
            };
            if self.spelling(data) == Some("else") || self.is_keyword(data, Keyword::Else)? {
                self.skip_after_else(&clauses[position + 1..])?;
                last = Some((then, clause));
                break;
            }
            self.intent.written.case_arms.extend(clause.user_span());
            let test = self.is_among(key, it.list(data)?, data)?;
            arms.push(Arm { clause, test, holder: None, then: Some(then) });
        }
        let body = self.chain(arms, last, it.span);
        Ok(self.let_one(key, value, body, it.span))
    }

    fn skip_after_else(&mut self, clauses: &[Syntax]) -> Result<()> {
        let message = "this clause comes after `else`, and is never taken";
        clauses.iter().try_for_each(|clause| self.tolerate(message, clause.span))
    }

    fn is_among(&mut self, key: VarId, constants: &[Syntax], list: &Syntax) -> Result<TermId> {
        if constants.len() > FEW_CONSTANTS {
            let args = vec![self.var(key, list.span), self.quoted(list)?];
            return self.call_builtin("memv", args, list.span);
        }
        let mut tests = Vec::new();
        for constant in constants {
            let args = vec![self.var(key, constant.span), self.quoted(constant)?];
            tests.push(self.prim("eqv?", args, constant.span));
        }
        Ok(self.any(tests, list.span))
    }

    fn has_arrow(&mut self, body: &[Syntax]) -> Result<bool> {
        body.first().map_or(Ok(false), |first| self.is_keyword(first, Keyword::Arrow))
    }

    /// The call that `=> receiver` stands for.
    fn pass_to_receiver(
        &mut self,
        value: VarId,
        body: &[Syntax],
        clause: &Syntax,
        it: Special,
    ) -> Result<TermId> {
        let [arrow, receiver] = body else { return Err(it.malformed_at(clause)) };
        let callee = Callee::Term(self.expression(receiver)?);
        let args = vec![self.var(value, arrow.span)];
        let written = arrow.written.then_some(Operator::Computed);
        Ok(self.core.push(Shape::Apply { callee, args, spread: false, written }, arrow.span))
    }

    /// Joins clauses, with an `else` clause as the `last`.
    fn chain(&mut self, arms: Vec<Arm>, last: Option<(TermId, &Syntax)>, span: Span) -> TermId {
        let mut else_arm = last.and_then(|(_, clause)| clause.user_span());
        let last = last.map_or_else(|| self.unspecified(span), |(term, _)| term);
        arms.into_iter().enumerate().rfold(last, |otherwise, (position, arm)| {
            let span = if position == 0 { span } else { arm.clause.span };
            let arms = [arm.clause.user_span(), else_arm.take()];
            let test = arm.holder.map_or(arm.test, |holder| self.var(holder, span));
            let shape = match arm.then {
                Some(then) => Shape::If { test, then, otherwise, arms },
                None => Shape::Or { first: test, otherwise, arms },
            };
            let term = self.core.push(shape, span);
            arm.holder.map_or(term, |holder| self.let_one(holder, arm.test, term, span))
        })
    }
}
