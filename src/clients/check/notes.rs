//! The notes of the front end as findings, and the uses of unbound names.

use std::collections::{BTreeMap, BTreeSet};

use syntax::datum::Form;
use syntax::program::{Atom, Exp, ExpId, Note, NoteKind, Program, Sureness, UnboundUse};
use syntax::source::{Sources, Span};

use super::shape::primitive_name;
use crate::results::{Finding, Related, Severity};

/// What kept the analysis from seeing the whole program, unbound names aside.
pub fn limits(program: &Program, notes: &[Note]) -> impl Iterator<Item = Finding> {
    notes.iter().filter_map(|note| {
        let rule = rule_of(note.kind)?;
        Some(Finding::new(&program.sources, Severity::Note, rule, note.span, note.message.clone()))
    })
}

/// Each use of an unbound name. `runs` says whether it is reached, or would be but for a fault, if
/// that is known.
pub fn unbound(program: &Program, runs: impl Fn(ExpId) -> Option<bool>) -> Vec<Finding> {
    // A template's name can be expanded many times, and the most doubtful of those counts.
    let mut verdicts: BTreeMap<(Span, &str), &UnboundUse> = BTreeMap::new();
    for it in &program.unbound {
        let known = verdicts.entry((it.span, program.names.resolve(&it.name))).or_insert(it);
        *known = std::cmp::max_by_key(*known, it, |it| it.sureness);
    }
    let finding = |(e, span, name): (ExpId, Span, String)| {
        // A form that is not followed looks like an unbound name too, but has no verdict.
        let UnboundUse { sureness, hint, .. } = verdicts.get(&(span, &name[..]))?;
        let (severity, remark) = match (sureness, runs(e)) {
            (Sureness::Open, _) => (Severity::Note, " here, and is treated as unknown code"),
            (Sureness::Sure, Some(true)) => (Severity::Certain, ""),
            (Sureness::Sure, Some(false)) => (Severity::Warning, ", but this use is never reached"),
            _ => (Severity::Warning, ""),
        };
        let message = format!("`{name}` is not bound{remark}{hint}");
        Some(Finding::new(&program.sources, severity, "unbound-name", span, message))
    };
    program.exps.iter().filter_map(|(e, _)| finding(named_by(program, e, "%unbound")?)).collect()
}

/// Adds the expander's remarks, unless the analysis has found the same.
pub fn add_remarks(program: &Program, findings: &mut Vec<Finding>) {
    let remarked: BTreeSet<_> = program.remarks.iter().map(|it| (it.span, it.rule)).collect();
    findings
        .retain(|it| it.severity != Severity::Possible || !remarked.contains(&(it.span, it.rule)));
    let found: BTreeSet<(Span, &str)> = findings.iter().map(|it| (it.span, it.rule)).collect();
    for it in program.remarks.iter().filter(|it| !found.contains(&(it.span, it.rule))) {
        let message = it.message.clone();
        findings.push(Finding::new(&program.sources, Severity::Warning, it.rule, it.span, message));
    }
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
    let Form::Symbol(name) = &program.constants[name].form else { return None };
    Some((e, node.span, name.to_string()))
}

fn rule_of(kind: NoteKind) -> Option<&'static str> {
    Some(match kind {
        NoteKind::MissingLibrary => "missing-library",
        NoteKind::Encoding => "encoding",
        NoteKind::Doubtful => "doubtful-syntax",
        NoteKind::Malformed => "malformed",
        NoteKind::Coarse => "coarse",
        NoteKind::Provisional => "provisional",
        NoteKind::Outside => "outside-project",
        NoteKind::Unbound => return None,
        _ => "unsound",
    })
}

/// Makes one finding of all that are about one name: the first of the gravest, with the others' places.
pub fn gather(sources: &Sources, findings: &mut Vec<Finding>) {
    let mut names: BTreeMap<String, Vec<Finding>> = BTreeMap::new();
    let is_of_name = |it: &mut Finding| {
        it.rule == "unbound-name" || NoteKind::GATHERED.map(rule_of).contains(&Some(it.rule))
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
