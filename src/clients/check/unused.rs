//! Definitions and imports that nothing uses, and several values where one is used.

use engine::graph::Graph;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::datum::Datum;
use syntax::program::{Atom, Exp, ExpId, Origin, Program, VarId};
use syntax::signature::{Kind, Kinds};
use syntax::source::Span;

use super::shape::{Shape, uses_primitive};
use super::unseen::Unseen;
use super::written::{Written, contains, defined, head, symbol};
use crate::given;
use crate::results::{Finding, Severity};
use crate::view::View;

pub fn findings(
    m: &View,
    graph: &Graph,
    shape: &Shape,
    written: &Written,
    unseen: &Unseen,
) -> Vec<Finding> {
    let (program, mut findings) = (m.program, Vec::new());
    let mut warn = |rule, span, message| {
        findings.push(Finding::new(&program.sources, Severity::Warning, rule, span, message))
    };
    if !unseen.everything && !unseen.top_level {
        for (span, name) in definitions(m, written) {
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
///
/// A name that is exported, quoted, or in a macro or an untaken `cond-expand` may be used in a way
/// that the program does not show. So each symbol that is not a known use or binding counts as a use.
fn definitions<'w>(m: &View, written: &'w Written) -> Vec<(Span, &'w str)> {
    let program = m.program;
    let users = || program.vars.iter().filter(|(_, var)| var.origin == Origin::User);
    let mut used: FxHashSet<Span> =
        program.references.iter().map(|&(_, binding)| binding).collect();
    used.extend(
        users()
            .filter(|&(id, _)| m.outline.usage[id].used && !m.declared.contains(&id))
            .map(|(_, var)| var.span),
    );

    let bound = bound(m);
    let is_candidate = |form: &Datum, name: &Datum| match head(form) {
        _ if program
            .for_macros
            .iter()
            .any(|&it| contains(form.span, it) || contains(it, form.span)) =>
        {
            false
        }
        Some("define") => {
            bound.contains(&name.span)
                && !used.contains(&name.span)
                && !written.is_in_macro(name.span)
        }
        _ => written.macros.binary_search(&form.span).is_ok(),
    };
    let names =
        written.data().filter_map(|form| defined(form).filter(|name| is_candidate(form, name)));
    let mut unused: Vec<(Span, &str)> =
        names.filter_map(|name| Some((name.span, symbol(name)?))).collect();
    if unused.is_empty() {
        return unused;
    }
    // A name that a macro makes has the place of another, which is still a use of that other.
    let mut known: FxHashMap<Span, &str> =
        users().map(|(_, var)| (var.span, program.names.resolve(&var.name))).collect();
    let references = program.references.iter().filter_map(|(at, to)| Some((*at, *known.get(to)?)));
    known.extend(references.collect::<Vec<_>>());
    known.extend(unused.iter().copied());
    let is_known = |it: &Datum| {
        known.get(&it.span).zip(symbol(it)).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
    };
    let mentioned: FxHashSet<String> = (written.data().filter(|it| !is_known(it)))
        .filter_map(symbol)
        .collect::<FxHashSet<_>>()
        .into_iter()
        .map(str::to_lowercase)
        .collect();
    unused.retain(|(_, name)| !name.starts_with('_') && !mentioned.contains(&name.to_lowercase()));
    unused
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
