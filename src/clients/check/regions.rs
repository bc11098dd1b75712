//! The procedures and branches that the user wrote.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::datum::Form;
use syntax::ids::IdVec;
use syntax::program::{Atom, Exp, ExpId, LambdaId, LambdaKind};
use syntax::source::Span;

use super::unseen::Unseen;
use crate::results::{Finding, Severity};
use crate::view::View;

/// One expansion of a procedure's clause or of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    pub span: Span,
    pub lambda: Option<LambdaId>,
    pub first: ExpId,
    /// The `if` of a branch, or the start of the region around a procedure.
    pub outside: ExpId,
}

pub fn all(m: &View) -> Vec<(Region,)> {
    let (program, mut regions) = (m.program, Vec::new());
    let mut start: IdVec<ExpId, ExpId> = program.exps.iter().map(|_| program.root).collect();
    // The later clauses of a `cond` are in a branch that has no place of its own. If that is never
    // taken, this has its `if` for each expression in it.
    let mut passed_over: FxHashMap<ExpId, ExpId> = FxHashMap::default();
    for &e in &m.outline.preorder {
        let (exp, around) = (&program.exps[e].exp, start[e]);
        exp.children().into_iter().for_each(|child| start[child] = around);
        let skipping = passed_over.get(&e).copied();
        passed_over.extend(exp.children().into_iter().filter_map(|child| Some((child, skipping?))));
        for id in exp.lambdas() {
            let lambda = &program.lambdas[id];
            for first in lambda.clauses.iter().map(|clause| clause.body) {
                start[first] = around;
                if lambda.kind == LambdaKind::User {
                    regions.push(Region {
                        span: lambda.span,
                        lambda: Some(id),
                        first,
                        outside: around,
                    });
                    start[first] = first;
                }
            }
        }
        if let Exp::If { then, otherwise, arms, .. } = *exp {
            for (first, arm) in [then, otherwise].into_iter().zip(arms) {
                if let Some(span) = arm {
                    regions.push(Region {
                        span,
                        lambda: None,
                        first,
                        outside: skipping.unwrap_or(e),
                    });
                    start[first] = first;
                    passed_over.remove(&first);
                } else if m.reached[e] && !m.reached[first] {
                    passed_over.insert(first, e);
                }
            }
        }
    }
    regions.into_iter().filter(|it| !program.sources.is_builtin(it.span)).map(|it| (it,)).collect()
}

/// A warning for each of the `unreached` regions that unseen code cannot enter either.
pub fn findings(m: &View, unseen: &Unseen, unreached: Vec<(Region,)>) -> Vec<Finding> {
    let (program, copied) = (m.program, running_copies(m, &unreached));
    let doubted: FxHashSet<Span> =
        unreached.iter().filter(|(it,)| unseen.affects(it.first)).map(|(it,)| it.span).collect();
    let finding = |(Region { span, lambda, .. },): (Region,)| {
        let name = lambda.map(|id| program.lambdas[id].name.map(|it| program.names.resolve(&it)));
        let (rule, message) = match name {
            Some(Some(name)) => ("unreached-procedure", format!("`{name}` is never entered")),
            Some(None) => ("unreached-procedure", "this procedure is never entered".into()),
            None => ("unreached-branch", "this branch is never taken".into()),
        };
        Finding::new(&program.sources, Severity::Warning, rule, span, message)
    };
    let partly_runs = |span: Span| {
        let mut inner =
            copied.range(Span { end: 0, ..span }..Span { start: span.end, end: 0, ..span });
        inner.any(|it| it.end <= span.end)
    };
    let is_sure = |span: Span| {
        unseen.last.is_none_or(|it| m.reached[it])
            && !doubted.contains(&span)
            && !partly_runs(span)
            && !program.for_macros.iter().any(|it| it.contains(span))
    };
    unreached.into_iter().filter(|(it,)| is_sure(it.span)).map(finding).collect()
}

/// The forms that a macro has put both in dead code and elsewhere, where they can run.
fn running_copies(m: &View, unreached: &[(Region,)]) -> BTreeSet<Span> {
    let program = m.program;
    let mut dead: FxHashSet<Span> = FxHashSet::default();
    let mut running: FxHashSet<Span> = FxHashSet::default();
    for (e, node) in program.exps.iter().filter(|_| !unreached.is_empty()) {
        let spans = if m.reached[e] { &mut running } else { &mut dead };
        spans.extend(
            (node.written.is_some() || matches!(node.exp, Exp::Set { .. })).then_some(node.span),
        );
        for atom in node.exp.atoms() {
            if let Atom::Const(id) = atom
                && !matches!(program.constants[id].form, Form::Unspecified)
            {
                spans.insert(program.constants[id].span);
            }
        }
    }
    // A variable has no node to be reached, so any copy that is not itself a dead branch counts.
    let mut spare: FxHashMap<Span, isize> = FxHashMap::default();
    unreached.iter().for_each(|(it,)| *spare.entry(it.span).or_default() -= 1);
    program
        .references
        .iter()
        .for_each(|(at, _)| _ = spare.entry(*at).and_modify(|count| *count += 1));
    let variables = spare.into_iter().filter(|&(_, count)| count > 0).map(|(span, _)| span);
    dead.intersection(&running).copied().chain(variables).collect()
}
