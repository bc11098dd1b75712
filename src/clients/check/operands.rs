//! Whether the operands in each configuration fit the call or the primitive that gets them.

use domain::{Conf, Domain, Primitive, Seen, Val, Vals};
use engine::graph::Graph;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{Atom, Exp, ExpId, Operator, Program};
use syntax::signature::{Kind, Kinds};

use super::fault::{Culprits, Fault, Witness};
use super::ranges::Measured;
use super::shape::Shape;
use super::success::Inferred;
use crate::view::View;

#[derive(Default)]
pub struct Operands {
    /// These two are given to `rules/clients/check.rs`.
    pub misfit: Vec<(Conf, Fault, Vals)>,
    pub completes: Vec<(ExpId,)>,
    /// The configurations that cannot go on without a fault, each with one of its faults.
    pub stuck: FxHashMap<Conf, Witness>,
}

impl Operands {
    pub fn of(m: &mut View, graph: &Graph, shape: &Shape, needs: &Inferred) -> Operands {
        let mut all = Operands::default();
        let (mut done, measured) = (unfinished(m), Measured::of(m));
        for &(c, ref seen) in &graph.seen {
            let (e, Some(p)) = (m.confs[c].exp, m.primitive(c)) else { continue };
            let mut accepts = !is_doubtful(m, &p, seen) || all.primitive(m, c, &p);
            if accepts
                && p.signature.partial
                && let Some((fault, numbers)) = measured.misfit(m, shape, c)
            {
                all.add(c, fault, numbers);
                all.stop(m, c);
                accepts = false;
            }
            if accepts && m.is_users(c) && done.insert(e) {
                all.completes.push((e,));
            }
        }
        let mut callees = graph.callee.clone();
        callees.sort_unstable();
        for callees in callees.chunk_by(|a, b| a.0 == b.0) {
            all.call(m, needs, callees[0].0, callees.iter().map(|&(_, f)| f));
        }
        let is_meant = |c: Conf| shape.deliberate.contains(&m.blame(c));
        all.misfit.retain(|it| !is_meant(it.0));
        all.stuck.retain(|&c, _| !is_meant(c));
        all
    }

    /// Adds the misfits of the call at `c`.
    fn call(
        &mut self,
        m: &mut View,
        needs: &Inferred,
        c: Conf,
        callees: impl Iterator<Item = Val>,
    ) {
        let (e, Some(Exp::Call { f: operator, operands })) = (m.confs[c].exp, m.exp(c)) else {
            return;
        };
        let (mut goes_on, mut has_data, mut refusal) = (false, false, None);
        for f in callees {
            match m.closure(f).map(|closure| closure.lambda) {
                Some(lambda) if m.clauses(lambda, operands).next().is_none() => {
                    self.add(c, Fault::Arity(e, lambda), Vals::one(f));
                }
                Some(lambda) if !goes_on => {
                    refusal = needs.refusal(m, c, lambda);
                    goes_on = refusal.is_none();
                }
                _ if f.tag().kinds().has(Kind::Procedure) => goes_on = true,
                _ => has_data = true,
            }
        }
        if has_data {
            let wrong = Kinds::ANY.without(Kinds::of(&[Kind::Procedure]));
            let culprits =
                m.resolved(c, *operator).iter().filter(|val| val.is_one_of(wrong)).collect();
            self.add(c, Fault::NotAProcedure(e), culprits);
        }
        if !goes_on {
            self.stuck.extend(refusal.map(|witness| (c, witness)));
            self.stop(m, c);
        }
    }

    /// Marks `c` as stuck by the misfit that was just added for it, if one was.
    fn stop(&mut self, m: &View, c: Conf) {
        if let Some((_, fault, culprits)) = self.misfit.last().filter(|it| it.0 == c) {
            self.stuck.entry(c).or_insert_with(|| {
                Witness::new(m.blame(c), *fault, Culprits::Values(culprits.clone()))
            });
        }
    }

    fn add(&mut self, c: Conf, fault: Fault, culprits: Vals) {
        self.misfit.extend((!culprits.is_empty()).then_some((c, fault, culprits)));
    }

    /// Adds the misfits of the primitive at `c`, and says whether some choice of operands fits it.
    fn primitive(&mut self, m: &mut View, c: Conf, p: &Primitive<'_>) -> bool {
        let e = m.confs[c].exp;
        if !accepts_count(p) {
            self.misfit.push((c, Fault::Count(e), Vals::default()));
            self.stop(m, c);
            return false;
        }
        let mut accepts = true;
        for (index, atom, kinds) in constrained(p) {
            let vals = m.resolved(c, atom);
            let is_wrong = |&val: &Val| {
                val.is_one_of(Kinds::ANY)
                    && (!val.is_one_of(kinds)
                        || (p.record.is_some() && m.object(val).record != p.record))
            };
            let others = if p.record.is_some() { Kinds::ANY } else { Kinds::ANY.without(kinds) };
            self.add(c, Fault::Type(e, index), vals.only(others).iter().filter(is_wrong).collect());
            if !m.may_be(p, &vals, kinds) {
                accepts = false;
                if self.misfit.last().is_some_and(|it| it.1 == Fault::Type(e, index)) {
                    self.stop(m, c);
                }
            }
        }
        accepts
    }
}

fn is_doubtful(m: &Domain<'_>, p: &Primitive<'_>, seen: &Seen) -> bool {
    let misfits = |index| match p.signature.operand(index) {
        Kinds::ANY => false,
        kinds => m.may_not_be(p, &seen.operand(index), kinds),
    };
    !accepts_count(p) || p.slots().any(misfits)
}

fn accepts_count(p: &Primitive<'_>) -> bool {
    p.operands.spread.is_some() || p.signature.accepts_count(p.count())
}

/// The operands that must be of certain kinds.
fn constrained(p: &Primitive<'_>) -> impl Iterator<Item = (usize, Atom, Kinds)> {
    let all = p.operands.atoms().enumerate().map(|(i, atom)| (i, atom, p.signature.operand(i)));
    all.filter(|&(_, _, kinds)| kinds != Kinds::ANY)
}

/// The primitives of `cadr` and its kin, but for the last of each.
fn unfinished(m: &Domain<'_>) -> FxHashSet<ExpId> {
    let (mut unfinished, mut continued) = (FxHashSet::default(), FxHashSet::default());
    for &e in &m.outline.preorder {
        if !continued.contains(&e) {
            let path = path_from(m.program, e);
            unfinished.extend(path.iter().rev().skip(1));
            continued.extend(path);
        }
    }
    unfinished
}

/// The primitives of the `cadr` or the like that starts at `e`. Each is the body of the one before.
pub fn path_from(program: &Program, e: ExpId) -> Vec<ExpId> {
    let Some(Operator::Builtin(name)) = program.exps[e].written else { return Vec::new() };
    let length = program.written.paths.get(&name).copied().unwrap_or(1);
    let next = |&e: &ExpId| program.exps[e].exp.children().first().copied();
    std::iter::successors(Some(e), next).take(length).collect()
}
