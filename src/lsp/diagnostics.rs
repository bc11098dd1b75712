//! The diagnostics of one file, from all the programs that it is part of.

use std::path::Path;

use analysis::{Finding, Severity};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    Range,
};

use crate::checked::{Checked, Context};
use crate::text::Encoding;
use crate::view::View;

/// A fault in any program is shown. Code is dead only if it is dead in all of them.
pub fn of(path: &Path, programs: &[&Checked], context: Context) -> Vec<Diagnostic> {
    let each: Vec<_> = programs.iter().map(|checked| in_program(path, checked, context)).collect();
    let is_dead_in_all = |it: &Diagnostic| {
        let covers = |other: &Diagnostic| {
            other.tags.is_some()
                && other.range.start <= it.range.start
                && it.range.end <= other.range.end
        };
        each.iter().all(|others| others.iter().any(covers))
    };
    let holds = |it: &&Diagnostic| it.tags.is_none() || each.len() == 1 || is_dead_in_all(it);
    let mut all: Vec<_> = each.iter().flatten().filter(holds).cloned().collect();
    all.sort_by_cached_key(|it| (it.range.start, it.range.end, it.severity, it.message.clone()));
    all.dedup_by(|a, b| (a.range, &a.message) == (b.range, &b.message));
    all
}

fn in_program(path: &Path, checked: &Checked, context: Context) -> Vec<Diagnostic> {
    let (here, elsewhere): (Vec<_>, Vec<_>) = checked.errors.iter().partition(|it| it.path == path);
    let mut all = Vec::new();
    if let Some(text) = here.first().and_then(|_| context.documents.text(path)) {
        for error in here {
            let offsets = error.range.map(|at| text.offset(at, Encoding::Utf32));
            let [start, end] =
                offsets.map(|offset| text.position(offset, context.documents.encoding));
            all.push(diagnostic(
                Range::new(start, end),
                DiagnosticSeverity::ERROR,
                "syntax",
                &error.message,
            ));
        }
    }
    let unloaded = elsewhere.first().filter(|_| !checked.is_fresh).map(|error| {
        let (path, line) = (error.path.display(), error.range[0].line + 1);
        match error.path.ends_with(project::CONFIG) {
            true => format!("{path}:{line}: {}", error.message),
            false => format!("{path}:{line} has a syntax error"),
        }
    });
    if let Some(why) = checked.failure.as_ref().or(unloaded.as_ref()) {
        let message = format!("not checked: {why}");
        all.push(diagnostic(Range::default(), DiagnosticSeverity::WARNING, "incomplete", &message));
    }

    let Some(analysed) =
        checked.analysed.as_ref().filter(|_| checked.failure.is_none() || checked.is_fresh)
    else {
        return all;
    };
    let (view, errors) = (View::new(analysed, context.documents), all.len());
    for finding in analysed.answer.findings.iter().flatten().chain(&analysed.answer.from_text) {
        let settings = context.settings;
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
fn of_finding(path: &Path, finding: &Finding, view: &View) -> Vec<Diagnostic> {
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
