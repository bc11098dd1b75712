//! Each procedure computes what Guile's or Chez's does, on seeded random inputs.
//!
//! `answers/` has what the judges printed, so the comparison holds without them. After a change to
//! the cases, `SSCFA_ASK_JUDGES=1 cargo test --test srfi` has the judges write those files again.

use std::collections::BTreeSet;

use syntax::datum::Datum;

use crate::printed;
use crate::suite::{SUITES, Suite, TAGS, elements, keyword, path, read};

const TRIALS: usize = 40;

/// A line for each case: a digest of all its results, and the start of the first.
fn summary(printed: &str, cases: usize) -> String {
    let lines: Vec<&str> = printed.lines().collect();
    assert_eq!(lines.len(), cases * TRIALS);
    let line = |case: usize| {
        let all: String = lines[case..].iter().step_by(cases).copied().collect();
        let digest = xxhash_rust::xxh3::xxh3_64(all.as_bytes());
        format!("{digest:016x} {}\n", format!("{:.80}", lines[case]).trim_end())
    };
    (0..cases).map(line).collect()
}

fn differences(suite: &Suite) -> Vec<String> {
    let (cases, file) = (suite.judged(), path(&format!("answers/{}.txt", suite.srfi)));
    let ours = printed(&suite.program(TRIALS));
    let mut found = Vec::new();
    if cases.is_empty() {
        return found;
    }
    let mut compare = |ours: &str, theirs: &str| {
        assert_eq!(ours.lines().count(), theirs.lines().count(), "SRFI {}", suite.srfi);
        let mut reported = BTreeSet::new();
        for (index, (ours, theirs)) in ours.lines().zip(theirs.lines()).enumerate() {
            let (case, judge) = (index % cases.len(), suite.judge);
            if ours != theirs && reported.insert(case) {
                found.push(format!("{}\n  sscfa: {ours}\n  {judge:?}: {theirs}", cases[case]));
            }
        }
    };
    if let Some(theirs) = suite.judge.run(suite.imports(), &suite.portable(TRIALS)) {
        if std::env::var_os("SSCFA_ASK_JUDGES").is_some() {
            std::fs::write(&file, summary(&theirs, cases.len())).unwrap();
        }
        compare(&ours, &theirs);
    }
    compare(&summary(&ours, cases.len()), &std::fs::read_to_string(file).unwrap());
    found
}

#[test]
fn every_case_agrees_with_its_judge() {
    let found: Vec<String> = SUITES.iter().flat_map(differences).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn each_type_of_numeric_vector_has_its_library() {
    for tag in TAGS {
        let source = "(import (scheme base) (srfi 160 @) (srfi 160 base))
                      (write-@vector (@vector-reverse-copy (@vector 1 100)))";
        let expected = match &tag[..1] {
            "f" => "(100.0 1.0)",
            "c" => "(100.0+0.0i 1.0+0.0i)",
            _ => "(100 1)",
        };
        assert_eq!(printed(&source.replace('@', tag)), format!("#{tag}{expected}"));
    }
}

fn atoms(datum: &Datum) -> Vec<String> {
    match elements(datum) {
        [] => vec![datum.to_string()],
        items => items.iter().flat_map(atoms).collect(),
    }
}

#[test]
fn no_export_is_left_out() {
    let mut missing = Vec::new();
    for (file, text) in builtins::prelude().libraries() {
        let name = file.strip_prefix("srfi/").unwrap_or_default();
        let (srfi, declarations) = match name.strip_suffix(".sld").map(str::parse::<u32>) {
            Some(Ok(srfi)) => (srfi, elements(&read(text)[0]).to_vec()),
            // What the types of numeric vector are made from.
            None if name.starts_with("160/") => (160, read(text)),
            _ => continue,
        };
        let Some(suite) = SUITES.iter().find(|suite| suite.srfi == srfi) else {
            // It only gives R7RS's names again.
            assert!(declarations.iter().all(|part| keyword(part) != "begin"), "{file}");
            continue;
        };
        let used: BTreeSet<String> = read(&suite.text()).iter().flat_map(atoms).collect();
        let exports = declarations.iter().filter(|part| keyword(part) == "export");
        let specs = exports.flat_map(|exports| &elements(exports)[1..]);
        let names = specs.filter_map(|spec| atoms(spec).pop());
        missing.extend(names.filter(|name| !used.contains(name)).map(|name| (srfi, name)));
    }
    // It needs `eval`, which cannot run.
    assert_eq!(missing, [(64, "test-read-eval-string".into())]);
}
