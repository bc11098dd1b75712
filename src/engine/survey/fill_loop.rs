//! Recognizes a loop that counts through every index of a new vector, and writes each.

use number::Number;
use syntax::datum::Form;
use syntax::program::{Atom, Exp, ExpId, Op, VarId};
use syntax::signature::Transfer;

use super::layout::{Layout, Target};

/// How many sums are followed back from an operand.
const DEEPEST: usize = 4;

/// An immutable variable, or nothing, plus a number.
type Sum = (Option<VarId>, i64);

struct Fill<'a, 'p> {
    s: &'a Layout<'p>,
    vector: VarId,
    size: Atom,
}

/// Whether `vector`, from the `make-vector` at `made`, is written whole before any other use.
pub fn fills(s: &Layout<'_>, made: ExpId, vector: VarId) -> bool {
    let maker =
        s.primitive(made).filter(|p| matches!(p.signature.transfer, Transfer::MakeVector { .. }));
    let Some(&size) = maker.and_then(|p| p.operands.args.first()) else { return false };
    let fill = Fill { s, vector, size };
    let uses = s.uses[vector].iter().filter(|&&e| fill.applied(e, "vector-length").is_none());
    // The use that ends the loop may come first in the text.
    !s.program.vars[vector].assigned && uses.take(2).any(|&e| fill.by_write(e).is_some())
}

impl<'p> Fill<'_, 'p> {
    /// The operands of `e`, if it applies this primitive.
    fn applied(&self, e: ExpId, name: &str) -> Option<&'p [Atom]> {
        self.s
            .primitive(e)
            .filter(|p| p.is(name) && p.operands.spread.is_none())
            .map(|p| &*p.operands.args)
    }

    fn sum(&self, atom: Atom, depth: usize) -> Option<Sum> {
        if let Some(datum) = self.s.constant(atom) {
            let Form::Number(Number::Fixnum(n)) = datum.form else { return None };
            return Some((None, i32::try_from(n).ok()?.into()));
        }
        let Atom::Var(var) = atom else { return None };
        let from_operands = || {
            let (e, depth) = (self.s.binder[var]?, depth.checked_sub(1)?);
            if self.applied(e, "vector-length") == Some(&[Atom::Var(self.vector)]) {
                return self.sum(self.size, depth);
            }
            let (operands, sign) =
                self.applied(e, "+").zip(Some(1)).or(self.applied(e, "-").zip(Some(-1)))?;
            let &[a, b] = operands else { return None };
            match (self.sum(a, depth)?, self.sum(b, depth)?) {
                ((base, a), (None, b)) => Some((base, a + sign * b)),
                ((None, a), (base, b)) if sign == 1 => Some((base, a + b)),
                _ => None,
            }
        };
        (!self.s.program.vars[var].assigned).then(|| from_operands().unwrap_or((Some(var), 0)))
    }

    /// The expressions that control passes from `e` on, up to the first that can branch or leave.
    fn spine(&self, e: ExpId) -> impl Iterator<Item = ExpId> {
        std::iter::successors(Some(e), |&e| match *self.s.exp(e) {
            Exp::Let { body, .. }
            | Exp::Prim { body, .. }
            | Exp::Bind { body, .. }
            | Exp::Set { body, .. }
            | Exp::Fix { body, .. } => Some(body),
            _ => None,
        })
    }

    /// `Some` if `write` is in such a loop.
    fn by_write(&self, write: ExpId) -> Option<()> {
        let (s, vector) = (self.s, Atom::Var(self.vector));
        let &[subject, Atom::Var(counter), value] = self.applied(write, "vector-set!")? else {
            return None;
        };
        let lambda = s.outline.owner[write].filter(|_| subject == vector && value != vector)?;
        let [clause] = &*s.program.lambdas[lambda].clauses else { return None };
        // A vector that is made in the loop is another one in each round.
        if s.is_within(s.binder[self.vector]?, clause.body) {
            return None;
        }
        let position = clause.params.iter().position(|&param| param == counter)?;
        let counter_at = |call: ExpId| match s.exp(call) {
            Exp::Call { operands, .. }
                if s.clause(call).is_some_and(|it| it.body == clause.body) =>
            {
                self.sum(operands.args[position], DEEPEST)
            }
            _ => None,
        };

        // It is called once from outside, and once at the end of the arm that writes.
        let &[again, first] = &s.uses[*s.names.get(&lambda)?][..] else { return None };
        let Exp::If { test: Atom::Var(test), then, otherwise, .. } =
            *s.exp(self.spine(clause.body).last()?)
        else {
            return None;
        };
        let goes_on_if = self.spine(then).any(|e| e == write);
        let (round, exit) = if goes_on_if { (then, otherwise) } else { (otherwise, then) };
        let is_loop =
            self.spine(round).any(|e| e == write) && self.spine(round).last() == Some(again);
        let step = counter_at(again).filter(|&(base, _)| is_loop && base == Some(counter))?.1;

        let (base, size) = self.sum(self.size, DEEPEST)?;
        let range = (counter_at(first)?, self.end(test, counter, goes_on_if, step)?);
        let is_whole = range
            == if step == 1 { ((None, 0), (base, size)) } else { ((base, size - 1), (None, -1)) };

        let after = match *s.exp(s.receiver[first]) {
            Exp::Let { call, body, .. } if call == first && s.target[first] == Target::Let => {
                Some(body)
            }
            _ => None,
        };
        let is_later =
            |e: ExpId| s.is_within(e, exit) || after.is_some_and(|after| s.is_within(e, after));
        let is_harmless = |&e: &ExpId| {
            e == write || is_later(e) || self.applied(e, "vector-length") == Some(&[vector])
        };
        (is_whole && s.uses[self.vector].iter().all(is_harmless)).then_some(())
    }

    /// The first value of `counter` at which the loop ends, as it goes up or down by one.
    fn end(&self, test: VarId, counter: VarId, goes_on_if: bool, step: i64) -> Option<Sum> {
        let p = self
            .s
            .primitive(self.s.binder[test].filter(|_| !self.s.program.vars[test].assigned)?)?;
        let (Op::Primitive(relation), &[left, bound], None) =
            (p.op, &*p.operands.args, p.operands.spread)
        else {
            return None;
        };
        let (base, bound) = self.sum(bound, DEEPEST).filter(|_| left == Atom::Var(counter))?;
        let beyond = match (step, relation.name(), goes_on_if) {
            (1 | -1, "=", false)
            | (1, ">=", false)
            | (1, "<", true)
            | (-1, "<=", false)
            | (-1, ">", true) => 0,
            (1, ">", false) | (1, "<=", true) | (-1, "<", false) | (-1, ">=", true) => step,
            _ => return None,
        };
        Some((base, bound + beyond))
    }
}
