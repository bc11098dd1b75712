//! Runs `rules/clients/early.rs`, given the rank at which each variable gets its value.

use domain::Conf;
use engine::datalog::ascent;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{Atom, Exp, ExpId, LambdaKind, VarId};
use syntax::source::Span;

use super::shape::{Rank, Shape};
use super::statements::variables;
use crate::calls::Calls;
use crate::view::{Routine, View};

/// The variables whose value `e` needs.
fn reads(m: &View, e: ExpId) -> impl Iterator<Item = VarId> + use<> {
    let exp = &m.program.exps[e].exp;
    variables(exp).skip(usize::from(matches!(exp, Exp::Set { .. })))
}

/// The expression that gives each declared variable its value, unless another can come before it.
fn definitions(m: &View, shape: &Shape) -> FxHashMap<VarId, ExpId> {
    let sets = m.program.exps.iter().filter_map(|(e, node)| match node.exp {
        Exp::Set { var, .. } if m.text.declared.contains(&var) => Some((var, e)),
        _ => None,
    });
    let (mut first, others): (Vec<_>, Vec<_>) = sets.partition(|&(var, e)| m.defines(e, var));
    // A macro can repeat a definition, and then the earliest counts.
    first.sort_unstable_by_key(|&(_, e)| std::cmp::Reverse(shape.rank[e]));
    let mut definitions: FxHashMap<VarId, ExpId> = first.into_iter().collect();
    for (var, e) in others {
        // A procedure that assigns it is no earlier than the expression that makes the procedure.
        if definitions.get(&var).is_some_and(|&it| shape.rank[e] < shape.rank[it]) {
            definitions.remove(&var);
        }
    }
    definitions
}

/// Each expression that reads a variable before it has a value.
pub fn run(m: &View, shape: &Shape, calls: &Calls, seen: &[(Conf, VarId)]) -> Vec<(ExpId, VarId)> {
    let program = m.program;
    let declared = definitions(m, shape).into_iter().map(|(var, e)| (var, shape.rank[e]));
    let hoisted = program.hoisted.iter().map(|&(var, next)| (var, shape.rank[next] - 1));
    let defined: Vec<(VarId, Rank)> = declared.chain(hoisted).collect();
    let is_defined: FxHashSet<VarId> = defined.iter().map(|&(var, _)| var).collect();
    // A continuation can run early code again, after the definition.
    let reenters = calls.jumps.iter().any(|&(c, ..)| {
        let outer = std::iter::successors(m.routine(c).lambda, |&it| m.outline.parent[it]);
        m.on_unknown.is_some()
            || outer.into_iter().any(|it| program.lambdas[it].kind == LambdaKind::Labelled)
    });
    let (mut direct, mut later) = (Vec::new(), Vec::new());
    for (e, _) in program.exps.iter() {
        for var in reads(m, e).filter(|var| is_defined.contains(var)) {
            match (m.outline.usage[var].owner, m.outline.owner[e]) {
                (home, here) if home == here && !(reenters && shape.is_conditional[e]) => {
                    direct.push((var, e, shape.rank[e]))
                }
                (None, lambda @ Some(_)) if !reenters => {
                    later.push((var, e, Routine { lambda, site: None }))
                }
                _ => {}
            }
        }
    }
    let from_top =
        calls.calls.iter().chain(&calls.fails).filter(|&&(c, ..)| m.routine(c).lambda.is_none());
    machine!(m);
    let rules = ascent::ascent_run! {
        include_source!(client_rules::early::early);
        relation defined(VarId, Rank) = defined;
        relation reads(VarId, ExpId, Rank) = direct;
        relation reads_later(VarId, ExpId, Routine) = later;
        relation started(Routine, Rank) = from_top.map(|&(_, e, callee)| (callee, shape.rank[e])).collect();
        relation empty(Conf, VarId) = seen.to_vec();
        relation invokes(Routine, Routine) = calls.invokes.clone();
    };
    rules.unset
}

/// The configurations in which a variable is seen to have no value.
pub fn seen_unset(m: &mut View) -> Vec<(Conf, VarId)> {
    let mut suspects = m.text.declared.clone();
    for c in m.confs.ids() {
        // Once it is defined, it can be empty for another reason: as a copy of one that was unset,
        // or with a heap, in a configuration that no run has.
        if let Some(&Exp::Set { var, value, .. }) = m.exp(c)
            && (m.policy.has_heap() || m.resolved(c, value).is_empty())
        {
            suspects.remove(&var);
        }
    }
    let mut found = Vec::new();
    for c in m.confs.ids().take_while(|_| !suspects.is_empty()) {
        for var in reads(m, m.confs[c].exp).filter(|var| suspects.contains(var)) {
            if m.exp(c).is_some() && m.is_users(c) && m.resolved(c, Atom::Var(var)).is_empty() {
                found.push((c, var));
            }
        }
    }
    found
}

/// The identifier by which `e` names `var`, or else all of `e`.
pub fn place(m: &View, e: ExpId, var: VarId) -> Span {
    let (span, binding) = (m.program.exps[e].span, m.program.vars[var].span);
    // A definition has the place of its name, which its value follows.
    let is_definition = matches!(m.program.exps[e].exp, Exp::Set { var, .. } if m.defines(e, var));
    let searched = if is_definition { Span { end: u32::MAX, ..span } } else { span };
    let uses =
        m.program.references.iter().filter(|&&(at, to)| to == binding && searched.contains(at));
    uses.map(|&(at, _)| at).min().unwrap_or(span)
}
