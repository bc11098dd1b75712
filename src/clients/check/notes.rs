//! The notes of the front end as findings, and the uses of unbound names.

use std::collections::{BTreeMap, BTreeSet};

use syntax::program::{Atom, Exp, ExpId, Note, NoteKind, Program};
use syntax::source::{Sources, Span};

use super::shape::primitive_name;
use super::unseen::Unseen;
use crate::results::{Finding, Related, Severity};

/// What kept the analysis from seeing the whole program, unbound names aside.
pub fn limits(program: &Program, notes: &[Note]) -> impl Iterator<Item = Finding> {
    notes.iter().filter_map(|note| {
        let rule = match note.kind {
            NoteKind::MissingLibrary => "missing-library",
            NoteKind::Encoding => "encoding",
            NoteKind::Doubtful => "doubtful-syntax",
            NoteKind::Malformed => "malformed",
            NoteKind::Coarse => "coarse",
            NoteKind::Outside => "outside-project",
            NoteKind::Unbound => return None,
            _ => "unsound",
        };
        Some(Finding::new(&program.sources, Severity::Note, rule, note.span, note.message.clone()))
    })
}

/// Each use of an unbound name. `runs` says whether it is reached, or would be but for a fault, if
/// that is known.
pub fn unbound(
    program: &Program,
    unseen: &Unseen,
    runs: impl Fn(ExpId) -> Option<bool>,
) -> Vec<Finding> {
    let noted: BTreeSet<Span> =
        program.notes.iter().filter(|it| it.kind == NoteKind::Unbound).map(|it| it.span).collect();
    // A form that is not followed looks like an unbound name too, but has no such note.
    let uses: Vec<_> =
        program.exps.iter().filter_map(|(e, _)| named_by(program, e, "%unbound")).collect();
    let names: BTreeSet<&String> =
        uses.iter().filter(|(_, span, _)| noted.contains(span)).map(|(.., name)| name).collect();
    let has = |kind| program.notes.iter().any(|it| it.kind == kind);
    let (misses_library, is_malformed) = (has(NoteKind::MissingLibrary), has(NoteKind::Malformed));
    let surely: BTreeSet<Span> = program.surely_unbound.iter().copied().collect();
    // The macros of a missing library can bind names only where it is imported.
    let is_closed = |span: Span| match misses_library {
        true => surely.contains(&span) && !is_malformed && !unseen.can_define(Some(span.file)),
        false => !unseen.can_define(None),
    };
    let finding = |(e, span, name): &(ExpId, Span, String)| {
        let (severity, remark) = match (is_closed(*span), runs(*e)) {
            (true, Some(true)) => (Severity::Certain, ""),
            (true, None) => (Severity::Warning, ""),
            (true, Some(false)) => (Severity::Warning, ", but this use is never reached"),
            (false, _) => (Severity::Note, " here, and is treated as unknown code"),
        };
        Finding::new(
            &program.sources,
            severity,
            "unbound-name",
            *span,
            format!("`{name}` is not bound{remark}"),
        )
    };
    uses.iter().filter(|(.., name)| names.contains(name)).map(finding).collect()
}

/// The uses in a `letrec` of R6RS that the front end has seen to come too early.
pub fn unready(program: &Program, runs: impl Fn(ExpId) -> bool) -> impl Iterator<Item = Finding> {
    program.exps.iter().filter_map(|(e, _)| named_by(program, e, "%unready")).map(
        move |(e, span, name)| {
            let severity = if runs(e) { Severity::Certain } else { Severity::Warning };
            let message = format!("`{name}` is used before its definition");
            Finding::new(&program.sources, severity, "use-before-definition", span, message)
        },
    )
}

/// The name that `e` gives to this primitive, which stands for a variable that has no value.
fn named_by(program: &Program, e: ExpId, primitive: &str) -> Option<(ExpId, Span, String)> {
    let node = &program.exps[e];
    let Exp::Prim { operands, .. } = &node.exp else { return None };
    let &Atom::Const(name) =
        operands.args.first().filter(|_| primitive_name(program, e) == Some(primitive))?
    else {
        return None;
    };
    Some((e, node.span, program.constants[name].to_string()))
}

/// Makes one finding of all that are about one name: the first of the gravest, with the others' places.
pub fn gather(sources: &Sources, findings: &mut Vec<Finding>) {
    let mut names: BTreeMap<String, Vec<Finding>> = BTreeMap::new();
    let is_of_name = |it: &mut Finding| {
        ["unbound-name", "unsound", "missing-library", "coarse"].contains(&it.rule)
    };
    for finding in findings.extract_if(.., is_of_name) {
        let name = finding.message.split("` is not bound").next().unwrap_or_default();
        names.entry(name.into()).or_default().push(finding);
    }
    for mut uses in names.into_values() {
        let gravest = (0..uses.len()).min_by_key(|&index| uses[index].severity).unwrap_or(0);
        let mut finding = uses.remove(gravest);
        let remark = if finding.rule == "coarse" { "here too" } else { "it is used here too" };
        finding.others.extend(uses.iter().map(|it| Related::new(sources, it.span, remark.into())));
        findings.push(finding);
    }
}
