//! Findings that the program asks for: by a comment such as `; sscfa: allow wrong-type`, or by
//! provoking a failure in order to look at it.

use syntax::datum::{Datum, Form};
use syntax::reader::read_leniently;
use syntax::source::{FileId, Sources, Span};
use syntax::written::Written;

use super::catalog::{RULES, Rule};
use crate::query::Query;
use crate::results::{Finding, Severity};

const MARKER: &str = "sscfa: allow";

/// Drops what the comments allow, and adds a warning for each word in them that is no rule.
pub fn apply(sources: &Sources, queries: &[Query], findings: &mut Vec<Finding>) {
    let mut allowed: Vec<(Span, &str)> = Vec::new();
    for (file, source) in sources.files.iter() {
        let text = &source.text;
        if source.builtin || !text.contains(MARKER) {
            continue;
        }
        let data = &read_leniently(text, file, false).map(|(data, _)| data).unwrap_or_default();
        for (at, _) in text.match_indices(MARKER) {
            let Some(form) = subject(text, file, data, at) else { continue };
            let rest = text[at + MARKER.len()..].lines().next().unwrap_or_default();
            // What follows a further `;` is the reason.
            let words = rest.split(';').next().unwrap_or_default().split([',', ' ', '\t']);
            for word in words.filter(|word| !word.is_empty()) {
                if RULES.iter().any(|it| it.id == word) || queries.iter().any(|it| it.name == word)
                {
                    allowed.push((form, word));
                } else {
                    let start = (word.as_ptr().addr() - text.as_ptr().addr()) as u32;
                    let span = Span { file, start, end: start + word.len() as u32 };
                    let message = format!("there is no rule `{word}` to allow");
                    findings.push(Finding::new(
                        sources,
                        Severity::Warning,
                        "unknown-rule",
                        span,
                        message,
                    ));
                }
            }
        }
    }
    findings.retain(|it| {
        !allowed.iter().any(|&(form, rule)| rule == it.rule && form.contains(it.span))
    });
}

/// What the comment with its marker at `at` is about: the forms that start on its line, or else the
/// next form. `None` if it is no comment.
fn subject(text: &str, file: FileId, data: &[Datum], at: usize) -> Option<Span> {
    let line = text[..at].rfind('\n').map_or(0, |end| end + 1) as u32;
    let (is_comment, at) = (text[..at].trim_end_matches([' ', '\t']).ends_with(';'), at as u32);
    // Only the outermost data that are on this line, and the next one, can matter.
    let first = data.partition_point(|it| it.span.end <= line);
    let near = &data[first..(data.partition_point(|it| it.span.start < at) + 1).min(data.len())];
    let here = Span { file, start: at, end: at };
    if !is_comment
        || within(near).any(|it| matches!(it.form, Form::String(_)) && it.span.contains(here))
    {
        return None;
    }
    let spans = || within(near).map(|it| it.span);
    let on_line = spans().filter(|it| (line..at).contains(&it.start));
    let whole = on_line.reduce(|a, b| Span { end: a.end.max(b.end), ..a });
    Some(whole.or_else(|| spans().find(|it| it.start > at)).unwrap_or(here))
}

/// These data and all inside them, in the order of the text.
fn within(data: &[Datum]) -> impl Iterator<Item = &Datum> {
    let mut pending: Vec<&Datum> = data.iter().rev().collect();
    std::iter::from_fn(move || {
        let datum = pending.pop()?;
        match &datum.form {
            Form::List(items, tail) => pending.extend(items.iter().chain(tail.as_deref()).rev()),
            Form::Vector(items) => pending.extend(items.iter().rev()),
            Form::Labelled(_, inner) => pending.push(inner),
            _ => {}
        }
        Some(datum)
    })
}

/// Drops the faults that `test-error` expects. Makes a warning of each wrong operand that is written
/// inside the very form whose handler reads the irritants of the failure.
pub fn provoked(written: &Written, findings: &mut Vec<Finding>) {
    let is_in = |forms: &[Span], it: &Finding| forms.iter().any(|form| form.contains(it.span));
    let is_of_operand = |it: &Finding| {
        it.calls.is_empty() && ["wrong-type", "out-of-range", "division-by-zero"].contains(&it.rule)
    };
    // A name with no binding is a slip, even there.
    let is_failure = |it: &Finding| {
        let can_be_certain = |rule: &Rule| rule.id == it.rule && rule.severity == Severity::Certain;
        it.rule == "changed-literal"
            || (it.rule != "unbound-name" && RULES.iter().any(can_be_certain))
    };
    findings.retain(|it| !(is_in(&written.meant_to_fail, it) && is_failure(it)));
    let inspected = findings.iter_mut().filter(|it| {
        it.severity == Severity::Certain && is_in(&written.inspected, it) && is_of_operand(it)
    });
    inspected.for_each(|it| it.severity = Severity::Warning);
}
