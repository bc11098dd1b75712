//! Stack summaries, inside configurations and propagated.

use std::collections::BTreeSet;

use proptest::prelude::*;
use sscfa::Analysis::{self, Adaptive, Global, Pdcfa, Sscfa, Ssgcfa};
use sscfa::{Answer, Loader, Options, Program};

use crate::properties::check;
use crate::support::{complete, load, options, repository, rows, set, within};

const PUSHDOWN: [Analysis; 5] = [Pdcfa, Sscfa, Ssgcfa, Adaptive, Global];

fn with(summary: &str, analysis: Analysis) -> Options {
    let mut options = options(analysis, 0);
    (options.summaries, options.relations) = (vec![summary.into()], true);
    options
}

fn marks(answer: &Answer, at: &str) -> BTreeSet<String> {
    let rows = rows(answer, "stacks", ["at", "mark"]);
    rows.iter().filter(|row| row[0] == at).map(|row| row[1].to_owned()).collect()
}

/// Checks the marks at some places, under every pushdown analysis.
#[track_caller]
fn holds(source: &str, summary: &str, expected: &[(&str, &[&str])]) {
    let program = load(source);
    for analysis in PUSHDOWN {
        let answer = complete(&program, &with(summary, analysis));
        for (at, expected) in expected {
            assert_eq!(marks(&answer, at), set(expected), "{summary} at {at}, by {analysis}");
        }
    }
}

/// `leaf` runs twice under frames of `outer`, and then on the empty stack.
const NESTED: &str = "\
(define (leaf) (newline))
(define (relay) (leaf))
(define (outer x) (relay) (with-mark privileged (relay)) x)
(define (dead) (leaf))
(define kept (cons 1 2))
(define done (outer 1))
(car kept)
(relay)";

#[test]
fn each_shipped_summary_has_the_marks_of_the_stacks() {
    holds(NESTED, "depth", &[("1:16", &["empty", "2"]), ("4:16", &[])]);
    holds(NESTED, "top-frame", &[("1:16", &["empty", "frame@3:19", "mark:privileged@3:27"])]);
    let frames = ["empty", "frame@3:19", "mark:privileged@3:27", "frame@6:14"];
    holds(NESTED, "frame-set", &[("1:16", &frames), ("3:1", &["frame@6:14"])]);
    holds(NESTED, "live-procedures", &[("1:16", &["empty", "lambda@3:1"]), ("3:1", &["empty"])]);
    holds(NESTED, "privilege", &[("1:16", &["empty", "privileged"]), ("3:49", &["privileged"])]);
    let addresses = [("3:19", &["kept@5:9", "x@3:16"][..]), ("8:1", &["empty"])];
    holds(NESTED, "reachable-addresses", &addresses);
}

#[test]
fn depth_stops_at_its_bound() {
    let source = "(define (down n) (if (= n 0) 0 (+ 1 (down (- n 1)))))\n(down 100)";
    holds(source, "depth", &[("1:1", &["empty", "1", "2", "3", "4", "5", "6", "7", "8"])]);
}

#[test]
fn a_throw_brings_back_the_marks_of_its_continuation() {
    let source = "\
(define (after) 1)
(with-mark privileged
  (call/cc (lambda (k) (with-mark unprivileged (k 1))))
  (after))";
    holds(source, "privilege", &[("1:1", &["privileged"]), ("3:48", &["unprivileged"])]);
}

#[test]
fn a_callee_does_not_bring_the_marks_of_its_other_callers_back() {
    let source = "\
(define (shared) 1)
(with-mark privileged (shared) (newline))
(with-mark unprivileged (shared) (newline))";
    let both = ["privileged", "unprivileged"];
    holds(source, "privilege", &[("1:1", &both), ("2:32", &both[..1]), ("3:34", &both[1..])]);
}

#[test]
fn a_frame_in_a_built_in_procedure_belongs_to_its_caller() {
    let source = "(define (f x) x)\n(define (g) (map f '(1)))\n(g)";
    holds(source, "top-frame", &[("1:1", &["builtin-frame@2:13"])]);
    holds(source, "live-procedures", &[("1:1", &["lambda@2:1"])]);
}

/// Summaries in `sscfa` split the configurations of `pdcfa` and change nothing else.
#[test]
fn propagating_gives_the_union_of_the_summaries_in_configurations() {
    let summaries = ["depth", "frame-set", "live-procedures", "reachable-addresses", "top-frame"];
    let [finished] = check(|program| {
        let program = load(&program.text);
        for summary in summaries {
            let Some(kept) = within(200, &program, with(summary, Sscfa)) else {
                return Ok([false]);
            };
            let propagated = complete(&program, &with(summary, Pdcfa));
            let stacks = |answer| rows(answer, "stacks", ["at", "summary", "mark"]);
            prop_assert!(!stacks(&kept).is_empty());
            prop_assert_eq!(stacks(&kept), stacks(&propagated));
        }
        Ok([true])
    });
    assert!(finished >= 60, "{finished}% finish");
}

#[test]
fn propagating_splits_no_state() {
    let program = load(NESTED);
    for analysis in [Pdcfa, Adaptive, Global] {
        let size = |options| complete(&program, &options).stats.configurations;
        assert_eq!(size(with("frame-set", analysis)), size(options(analysis, 0)));
    }
}

fn corpus(name: &str) -> Program {
    Loader::default().load(repository("corpus/stack").join(name)).unwrap()
}

fn procedure(answer: &Answer, name: &str) -> String {
    let named = answer.procedures.iter().find(|p| p.name.as_deref() == Some(name));
    named.expect(name).at.to_string()
}

#[test]
fn ssgcfa_proves_a_privilege_that_the_call_graph_cannot() {
    let answer = complete(&corpus("privilege.scm"), &with("privilege", Ssgcfa));
    let erase_disk = procedure(&answer, "erase-disk");
    assert_eq!(marks(&answer, &erase_disk), set(&["privileged"]));

    // The same analysis's calls, without their contexts. Each procedure is a top-level form.
    let source = std::fs::read_to_string(repository("corpus/stack/privilege.scm")).unwrap();
    let lines: Vec<&str> = source.lines().collect();
    let form = |line: u32| lines[..line as usize].iter().rposition(|text| text.starts_with('('));
    let mut reached = vec![procedure(&answer, "guest")];
    let mut next = 0;
    while let Some(caller) = reached.get(next).cloned() {
        let inside = |line| form(line).is_some_and(|start| caller == format!("{}:1", start + 1));
        for call in answer.calls.iter().filter(|call| inside(call.at.line)) {
            let callees = call.callees.iter().filter_map(|callee| callee.strip_prefix("lambda@"));
            let new: Vec<_> = callees.map(String::from).filter(|f| !reached.contains(f)).collect();
            reached.extend(new);
        }
        next += 1;
    }
    assert!(reached.contains(&erase_disk), "{reached:?}");
    assert!(!reached.contains(&procedure(&answer, "administrator")));
}

#[test]
fn no_analysis_proves_a_privilege_that_can_be_lost() {
    let program = corpus("confused-deputy.scm");
    for analysis in PUSHDOWN {
        let answer = complete(&program, &with("privilege", analysis));
        let found = marks(&answer, &procedure(&answer, "erase-disk"));
        assert_eq!(found, set(&["privileged", "unprivileged"]), "{analysis}");
    }
}
