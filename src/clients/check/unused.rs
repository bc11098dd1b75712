//! Definitions and imports that nothing uses, and several values where one is used.

use engine::graph::Graph;
use rustc_hash::FxHashSet;
use syntax::program::{Atom, Exp, ExpId, Origin, Program, VarId};
use syntax::signature::{Kind, Kinds};
use syntax::source::Span;

use super::shape::{Shape, uses_primitive};
use super::unseen::Unseen;
use crate::given;
use crate::results::{Finding, Severity};
use crate::view::View;

pub fn findings(m: &View, graph: &Graph, shape: &Shape, unseen: &Unseen) -> Vec<Finding> {
    let (program, mut findings) = (m.program, Vec::new());
    let mut warn = |rule, span, message| {
        findings.push(Finding::new(&program.sources, Severity::Warning, rule, span, message))
    };
    if !unseen.everything && !unseen.top_level {
        for (span, name) in definitions(m) {
            warn("unused-definition", span, format!("`{name}` is defined, but never used"));
        }
    }
    for call in several_values(m, graph, shape).into_iter().filter(|&e| !unseen.affects(e)) {
        warn(
            "wrong-values",
            program.exps[call].span,
            "this call never returns just one value, but one is used".into(),
        );
    }
    findings.extend(imports(program, unseen));
    findings
}

pub fn imports(program: &Program, unseen: &Unseen) -> impl Iterator<Item = Finding> {
    let is_seen = !unseen.everything && !unseen.top_level;
    program.unused_imports.iter().filter(move |_| is_seen).map(|(span, name)| {
        let message = format!("`{name}` is imported, but never used");
        Finding::new(&program.sources, Severity::Warning, "unused-import", *span, message)
    })
}

/// The place and the name of each definition that nothing uses.
fn definitions<'p>(m: &View<'_, 'p>) -> Vec<(Span, &'p str)> {
    let (program, unused) = (m.program, &m.program.written.unused);
    let bound = if unused.is_empty() { FxHashSet::default() } else { bound(m) };
    let unused = unused.iter().filter(|it| it.is_macro || bound.contains(&it.span));
    let named = unused.map(|it| (it.span, program.names.resolve(&it.name)));
    named.filter(|(_, name)| !name.starts_with('_')).collect()
}

/// The places of the variables that get a value. Of a procedure, it is said that it is never entered.
fn bound(m: &View) -> FxHashSet<Span> {
    let mut spans = FxHashSet::default();
    for (_, node) in m.program.exps.iter() {
        if !matches!(node.exp, Exp::Fix { .. })
            && node.exp.children().last().is_some_and(|&body| m.reached[body])
        {
            spans.extend(node.exp.binds().into_iter().map(|var| m.program.vars[var].span));
        }
    }
    spans
}

/// The calls that never return just one value, to a variable or an operand.
fn several_values(m: &View, graph: &Graph, shape: &Shape) -> Vec<ExpId> {
    let program = m.program;
    if !uses_primitive(m, "%values") {
        return Vec::new();
    }
    let call_of = |var: VarId| {
        let Exp::Let { call, .. } = program.exps[shape.maker(Atom::Var(var))?].exp else {
            return None;
        };
        let (variable, node) = (&program.vars[var], &program.exps[call]);
        let is_users = variable.origin == Origin::User || variable.span == node.span;
        (node.written.is_some() && is_users && m.outline.usage[var].used).then_some(call)
    };
    let flows = given::flows(m, graph, |var| call_of(var).is_some());
    flows
        .into_iter()
        .filter(|(_, vals)| vals.kinds() == Kinds::of(&[Kind::Values]))
        .filter_map(|(var, _)| call_of(var))
        .collect()
}
