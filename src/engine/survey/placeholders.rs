//! Runs the half of `rules/graph/refinements/count.rs` that is about the fields of new objects.

use std::ops::Deref;

use domain::{Survey, cell};
use rustc_hash::FxHashMap;
use syntax::program::{Atom, Exp, ExpId, VarId};
use syntax::signature::{Kind, Transfer};

use super::fill_loop;
use super::layout::{Layout, Target};
use crate::datalog::{ascent, expose};

struct Allocations<'a, 'p> {
    layout: &'a Layout<'p>,
    lengths: &'a FxHashMap<ExpId, u32>,
}

pub fn survey(layout: &Layout<'_>, survey: &mut Survey) {
    let allocations = Allocations { layout, lengths: &survey.lengths };
    expose!(s = allocations);
    let rules = ascent::ascent_run! { include_source!(rules::refinements::count::placeholders); };
    survey.has_placeholder = rules.placeholder.iter().map(|&(made, _)| made).collect();
    survey.placeholders = rules.placeholder.into_iter().collect();
}

impl Allocations<'_, '_> {
    /// If `var` is only returned, and each use of its procedure is a call that binds a variable: those.
    fn heirs(&self, var: VarId) -> Option<Vec<VarId>> {
        let &[e] = &self.uses[var][..] else { return None };
        let is_returned = matches!(self.exp(e), Exp::Return(_)) && self.target[e] == Target::Body;
        let lambda = self.outline.owner[e]
            .filter(|&it| is_returned && self.outline.usage[var].owner == Some(it))?;
        let name = *self.names.get(&lambda)?;
        let heir = |&call: &ExpId| match (self.exp(call), self.exp(self.receiver[call])) {
            (Exp::Call { operands, .. }, &Exp::Let { var, .. })
                if self.target[call] == Target::Let =>
            {
                operands.atoms().all(|operand| operand != Atom::Var(name)).then_some(var)
            }
            _ => None,
        };
        self.uses[name].iter().map(heir).collect()
    }

    /// The field that use `n` of `var` writes, if it cannot fail and does nothing else with the object.
    fn field_written(&self, made: ExpId, var: VarId, n: usize) -> Option<u32> {
        let (maker, p) = (self.primitive(made)?, self.primitive(*self.uses[var].get(n)?)?);
        let (Transfer::Put(kind, field), [subject, others @ ..]) =
            (p.signature.transfer, &*p.operands.args)
        else {
            return None;
        };
        let fits = self.allocated(made) == Some(kind)
            && maker.record == p.record
            && p.signature.accepts_count(p.count());
        let is_only_subject =
            *subject == Atom::Var(var) && !others.contains(subject) && p.operands.spread.is_none();
        if !fits || !is_only_subject || self.program.vars[var].assigned {
            return None;
        }
        if kind != Kind::Vector {
            return Some(field);
        }
        let index = self.index(others[0]).filter(|_| p.is_indexed())?;
        (index < cell::INDICES.min(*self.lengths.get(&made)?)).then_some(cell::FIRST + index)
    }

    fn precedes_later_uses(&self, var: VarId, n: usize) -> bool {
        self.last_use(var) < self.end[self.uses[var][n]]
    }

    fn is_filled_by_loop(&self, made: ExpId, var: VarId) -> bool {
        self.binder[var] == Some(made) && fill_loop::fills(self, made, var)
    }
}

impl<'p> Deref for Allocations<'_, 'p> {
    type Target = Layout<'p>;

    fn deref(&self) -> &Layout<'p> {
        self.layout
    }
}
