//! Findings as SARIF 2.1.0.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::check::{Checked, Outcome, Placed, normalized};
use analysis::query::Query;
use analysis::{RULES, Related, Rule, Severity};
use syntax::source::Position;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// GitHub refuses a result with more.
const MOST_LOCATIONS: usize = 1000;

pub fn write(out: &mut dyn Write, all: &[Checked], queries: &[Query]) -> io::Result<()> {
    let findings = || all.iter().flat_map(|checked| &checked.findings);
    let answered =
        queries.iter().filter(|query| findings().any(|it| it.finding.rule == query.name));
    let known: Vec<Rule> = RULES.iter().copied().chain(answered.map(Rule::of_query)).collect();
    let rules: Vec<Value> = known.iter().map(rule).collect();
    let problems = all.iter().filter_map(|checked| {
        let text = match &checked.outcome {
            Outcome::Complete { .. } => return None,
            Outcome::Incomplete { reason, .. } => format!("incomplete: {reason}"),
            Outcome::Error { reason } => reason.clone(),
        };
        let place =
            json!({"physicalLocation": {"artifactLocation": {"uri": uri(&checked.program)}}});
        Some(json!({"level": "error", "message": message(&text), "locations": [place]}))
    });
    let problems: Vec<Value> = problems.collect();
    // Findings on lines with the same text are told apart by their order.
    let mut seen: FxHashMap<(&Path, u64), usize> = FxHashMap::default();
    let results = findings().map(|placed| {
        let nth = seen.entry((&placed.file, placed.line_hash)).or_default();
        *nth += 1;
        result(placed, &known, format!("{:016x}:{nth}", placed.line_hash))
    });
    let run = json!({
        "tool": {"driver": {"name": "sscfa", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
        "invocations": [{
            "executionSuccessful": problems.is_empty(),
            "toolExecutionNotifications": problems,
        }],
        "columnKind": "unicodeCodePoints",
        "results": results.collect::<Vec<_>>(),
    });
    let log = json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]});
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Certain => "error",
        Severity::Note => "note",
        _ => "warning",
    }
}

fn rule(rule: &Rule) -> Value {
    let capitalized = |word: &str| word[..1].to_uppercase() + &word[1..];
    let allow =
        format!("To allow it on one form, put `; sscfa: allow {}` on the line before.", rule.id);
    let help = format!("{} {allow}", rule.help);
    let (problem, tag) = match rule.severity {
        Severity::Certain => ("error", "correctness"),
        Severity::Note => ("recommendation", "maintainability"),
        _ => ("warning", "maintainability"),
    };
    json!({
        "id": rule.id,
        "name": rule.id.split('-').map(capitalized).collect::<String>(),
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": rule.description},
        "help": {"text": help, "markdown": help},
        "defaultConfiguration": {"level": level(rule.severity)},
        "properties": {"tags": [tag], "precision": "high", "problem.severity": problem},
    })
}

fn location(file: &Path, at: &Position, end: &Position) -> Value {
    let region = json!({"startLine": at.line, "startColumn": at.column, "endLine": end.line, "endColumn": end.column});
    json!({"physicalLocation": {"artifactLocation": {"uri": uri(file)}, "region": region}})
}

fn result(
    Placed { file, finding, related, .. }: &Placed,
    known: &[Rule],
    fingerprint: String,
) -> Value {
    let here = location(file, &finding.at, &finding.end);
    let mut result = json!({
        "ruleId": finding.rule,
        "ruleIndex": known.iter().position(|rule| rule.id == finding.rule),
        "level": level(finding.severity),
        "message": message(&finding.message),
        "locations": [here],
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
        "properties": {"severity": finding.severity},
    });
    let said = |mut location: Value, text: &str| {
        location["message"] = message(text);
        location
    };
    let placed =
        |(it, file): (&Related, &PathBuf)| said(location(file, &it.at, &it.end), &it.message);
    if !finding.calls.is_empty() {
        let chain = [said(here, "this call always fails")]
            .into_iter()
            .chain(finding.calls.iter().zip(related).map(placed));
        let steps: Vec<Value> = chain
            .zip(0..MOST_LOCATIONS)
            .map(|(it, depth)| json!({"location": it, "nestingLevel": depth}))
            .collect();
        result["codeFlows"] = json!([{"threadFlows": [{"locations": steps}]}]);
    }
    if !finding.others.is_empty() {
        let others = finding.others.iter().zip(&related[finding.calls.len()..]).map(placed);
        let numbered = others.zip(1..MOST_LOCATIONS).map(|(mut it, id)| {
            it["id"] = id.into();
            it
        });
        result["relatedLocations"] = numbered.collect();
    }
    result
}

/// Braces would be placeholders, and brackets links.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}").replace('[', "\\[").replace(']', "\\]");
    json!({"text": text})
}

/// A file under the current folder has a relative one. Every byte but the unreserved ones is escaped.
fn uri(path: &Path) -> String {
    let path = normalized(path);
    let segment = |component: Component<'_>| {
        let mut text = String::new();
        for &byte in component.as_os_str().as_encoded_bytes() {
            if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
                text.push(byte.into());
            } else {
                _ = write!(text, "%{byte:02X}");
            }
        }
        text
    };
    let named = path.components().filter(|it| *it != Component::RootDir);
    let scheme = if path.has_root() { "file:///" } else { "" };
    format!("{scheme}{}", named.map(segment).collect::<Vec<_>>().join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_become_uri_references() {
        assert_eq!(uri("./a b/é#1%.scm".as_ref()), "a%20b/%C3%A9%231%25.scm");
        assert_eq!(uri("c:x/z/../y.scm".as_ref()), "c%3Ax/y.scm");
        assert_eq!(uri(&std::env::current_dir().unwrap().join("a/./b.scm")), "a/b.scm");
        assert_eq!(uri("../../y/../z.scm".as_ref()), "../../z.scm");
        assert_eq!(uri("/srv/a?.scm".as_ref()), "file:///srv/a%3F.scm");
    }

    #[test]
    fn a_message_has_no_placeholder_or_link() {
        assert_eq!(message("\"{0} [a](1)\"")["text"], "\"{{0}} \\[a\\](1)\"");
    }
}
