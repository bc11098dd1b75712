//! The diagnostics of one file, from all the programs that it is part of.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::{Finding, Severity};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    Range,
};

use crate::checked::Checked;
use crate::inputs::Inputs;
use crate::places::Places;
use crate::results::Standing;
use crate::text::Encoding;

const SYNTAX: &str = "syntax";

/// Those of an open file, whose own program is the first of `programs`.
///
/// A fault in any program is shown. Code is dimmed if it is dead in all that have the file as their
/// own. An importer has no say in that, since a library's exports can have any caller.
pub fn of(
    path: &Path,
    standing: &Standing,
    programs: &[Arc<Checked>],
    inputs: &Inputs,
) -> Vec<Diagnostic> {
    let each = Vec::from_iter(programs.iter().map(|it| in_program(path, it, inputs)));
    let Some((own, others)) = each.split_first() else { return Vec::new() };
    let of_owner = |main: &Path| programs.iter().position(|it| it.main == main).map(|at| &each[at]);
    let is_dead = |it: &Diagnostic| {
        let covers = |other: &Diagnostic| {
            other.tags.is_some()
                && other.range.start <= it.range.start
                && it.range.end <= other.range.end
        };
        let is_dead_in = |main: &PathBuf| of_owner(main).is_some_and(|all| all.iter().any(covers));
        standing.owners.iter().all(is_dead_in)
    };
    let is_owner = |checked: &Checked| {
        checked.main == programs[0].main || standing.owners.contains(&checked.main)
    };
    let mut all = Vec::from_iter(own.iter().filter(|it| it.tags.is_none()).cloned());
    let is_news = |it: &&Diagnostic| {
        it.tags.is_none()
            && !own.iter().any(|own| {
                (own.range, &own.code, own.severity) == (it.range, &it.code, it.severity)
            })
    };
    all.extend(others.iter().flatten().filter(is_news).cloned());
    let of_owners =
        programs.iter().zip(&each).filter(|(it, _)| is_owner(it)).flat_map(|(_, all)| all);
    all.extend(of_owners.filter(|it| it.tags.is_some() && is_dead(it)).cloned());
    all.extend(why_not_checked(path, &programs[0]).map(|why| {
        diagnostic(
            Range::default(),
            DiagnosticSeverity::WARNING,
            "incomplete",
            &format!("not checked: {why}"),
        )
    }));
    if standing.unchecked > 0 {
        let message = format!(
            "not checked from {} of the programs that use it: their analysis did not finish",
            standing.unchecked
        );
        all.push(diagnostic(
            Range::default(),
            DiagnosticSeverity::INFORMATION,
            "incomplete",
            &message,
        ));
    }
    distinct(all)
}

/// All that a file shows while it is not open.
pub fn errors(path: &Path, programs: &[&Checked], inputs: &Inputs) -> Vec<Diagnostic> {
    let all = programs.iter().flat_map(|it| in_program(path, it, inputs));
    distinct(all.filter(|it| it.severity == Some(DiagnosticSeverity::ERROR)).collect())
}

pub fn is_syntax_error(diagnostic: &Diagnostic) -> bool {
    matches!(&diagnostic.code, Some(NumberOrString::String(code)) if code == SYNTAX)
}

fn distinct(mut all: Vec<Diagnostic>) -> Vec<Diagnostic> {
    all.sort_by_cached_key(|it| (it.range.start, it.range.end, it.severity, it.message.clone()));
    all.dedup_by(|a, b| (a.range, &a.message) == (b.range, &b.message));
    all
}

fn why_not_checked(path: &Path, checked: &Checked) -> Option<String> {
    let elsewhere = checked.errors.iter().find(|it| it.path != path && !checked.is_fresh);
    checked.failure.clone().or(elsewhere.map(|error| {
        let (path, line) = (error.path.display(), error.range[0].line + 1);
        match error.path.ends_with(project::CONFIG) {
            true => format!("{path}:{line}: {}", error.message),
            false => format!("{path}:{line} has a syntax error"),
        }
    }))
}

fn in_program(path: &Path, checked: &Checked, inputs: &Inputs) -> Vec<Diagnostic> {
    let here = Vec::from_iter(checked.errors.iter().filter(|it| it.path == path));
    let mut all = Vec::new();
    if let Some(text) = here.first().and_then(|_| inputs.documents.text(path)) {
        for error in here {
            let offsets = error.range.map(|at| text.offset(at, Encoding::Utf32));
            let [start, end] =
                offsets.map(|offset| text.position(offset, inputs.documents.encoding));
            all.push(diagnostic(
                Range::new(start, end),
                DiagnosticSeverity::ERROR,
                SYNTAX,
                &error.message,
            ));
        }
    }
    let Some(analysed) =
        checked.analysed.as_ref().filter(|_| checked.failure.is_none() || checked.is_fresh)
    else {
        return all;
    };
    let (view, errors) = (Places::new(&analysed.files, &inputs.documents), all.len());
    for finding in analysed.findings() {
        let settings = &inputs.settings;
        let unwanted = finding.severity == Severity::Possible && !settings.possible
            || settings.allowed.iter().chain(&checked.allowed).any(|rule| rule == finding.rule);
        if !unwanted {
            all.extend(of_finding(path, finding, &view));
        }
    }
    if checked.is_fresh && !checked.errors.is_empty() {
        // A malformed form fails, and has no uses. Neither is news.
        let findings = all.split_off(errors);
        let is_news = |it: &Diagnostic| {
            let meets = |error: &Diagnostic| {
                error.range.start <= it.range.end && it.range.start <= error.range.end
            };
            it.tags.is_none() && !all.iter().any(meets)
        };
        let news: Vec<_> = findings.into_iter().filter(is_news).collect();
        all.extend(news);
    }
    all
}

/// One for each of its places in the file.
fn of_finding(path: &Path, finding: &Finding, view: &Places) -> Vec<Diagnostic> {
    let is_unreached = finding.rule.starts_with("unreached-");
    let severity = match finding.severity {
        _ if is_unreached => DiagnosticSeverity::HINT,
        Severity::Certain => DiagnosticSeverity::ERROR,
        Severity::Warning | Severity::Possible => DiagnosticSeverity::WARNING,
        _ => DiagnosticSeverity::INFORMATION,
    };
    let places = std::iter::once(finding.span).chain(finding.others.iter().map(|it| it.span));
    let at = |range| {
        let calls = finding.calls.iter().filter_map(|call| {
            Some(DiagnosticRelatedInformation {
                location: view.location(call.span)?,
                message: call.message.clone(),
            })
        });
        Diagnostic {
            tags: (is_unreached || finding.rule.starts_with("unused-"))
                .then(|| vec![DiagnosticTag::UNNECESSARY]),
            related_information: Some(calls.collect()).filter(|calls: &Vec<_>| !calls.is_empty()),
            ..diagnostic(range, severity, finding.rule, &finding.message)
        }
    };
    places
        .filter(|&span| view.path(span) == Some(path))
        .filter_map(|span| Some(at(view.location(span)?.range)))
        .collect()
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, rule: &str, message: &str) -> Diagnostic {
    Diagnostic {
        range,
        severity: Some(severity),
        code: Some(NumberOrString::String(rule.into())),
        source: Some("sscfa".into()),
        message: message.into(),
        ..Diagnostic::default()
    }
}
