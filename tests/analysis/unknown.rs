//! Unknown code affects only what it can reach. `tests/syntax/split.rs` checks that it affects all that.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use sscfa::Analysis::{Adaptive, Auto, Global};
use sscfa::{Answer, Loader, NoteKind, Options, Refinements};

use crate::cases::cases;
use crate::support::{complete, flows, load, options, repository, set};

/// By default, and with a heap.
fn answers(source: &str) -> [Answer; 2] {
    let refined = Options { refine: Some(Refinements::ALL), ..options(Adaptive, 0) };
    [options(Auto, 0), refined].map(|options| complete(&load(source), &options))
}

/// In each program, `got` has just these values.
#[track_caller]
fn assert_got(programs: &[(&str, &[&str])]) {
    for (source, expected) in programs {
        for answer in answers(source) {
            assert_eq!(flows(&answer)["got"], set(expected), "{}: {source}", answer.analysis);
        }
    }
}

#[test]
fn the_cases_have_their_flows() {
    #[derive(Deserialize)]
    struct Case {
        name: String,
        program: String,
        values: BTreeMap<String, BTreeSet<String>>,
        includes: BTreeMap<String, BTreeSet<String>>,
    }
    for Case { name, program, values, includes } in cases("unknown.jsonl") {
        for found in answers(&program).iter().map(flows) {
            values.iter().for_each(|(var, all)| assert_eq!(&found[var], all, "{name}"));
            includes.iter().for_each(|(var, some)| assert!(some.is_subset(&found[var]), "{name}"));
        }
    }
}

#[test]
fn an_unknown_call_at_the_end_reaches_no_variable_of_the_corpus() {
    let with_unknown = |answer: Answer| -> BTreeSet<String> {
        let variables = answer.variables.into_iter();
        let open = variables.filter(|it| it.values.iter().any(|value| &**value == "unknown"));
        open.map(|it| format!("{}@{}", it.name, it.at)).collect()
    };
    let entries =
        walkdir::WalkDir::new(repository("corpus")).into_iter().map(|it| it.unwrap().into_path());
    let paths: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|it| it == "scm")).collect();
    assert!(paths.len() > 50);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let analysed = |text: String| {
            let program = Loader::default().buffer(&path, text.into()).load(&path).unwrap();
            complete(&program, &options(Auto, 0))
        };
        let open = analysed(format!("{text}\n(ext 1)\n"));
        assert!(open.notes.iter().any(|note| note.message.contains("`ext`")));
        assert_eq!(open.escaped.len(), 0, "{}", path.display());
        let open = with_unknown(open);
        assert!(
            open.is_empty() || open == with_unknown(analysed(text)),
            "{}: {open:?}",
            path.display()
        );
    }
}

#[test]
fn its_handlers_winders_and_ports_hold_under_its_own_frames() {
    assert_got(&[
        // A winder that is not on its stack is not run by it.
        (
            "(define n 'before) (dynamic-wind list list (lambda () (let ((got n)) got))) (ext 1)",
            &["'before"],
        ),
        ("(ext 1) (define got (guard (e (#t e)) (call/cc (lambda (k) (k 1))) (raise 2)))", &["2"]),
        (
            "(ext 1) (define got (guard (e ((symbol? e) e) (#t 0)) (display 1) (raise 'a)))",
            &["'a", "0"],
        ),
        ("(ext 1) (define got (current-output-port))", &["port"]),
        // A handler of the callback's own hides that of unknown code.
        (
            "(define own (list 1)) (ext (lambda () (guard (e (#t 0)) (raise own)))) (define got (car own))",
            &["1"],
        ),
        (
            "(define p (make-parameter 1))
             (parameterize ((p 2)) (ext (lambda () (let ((got (p))) got))))
             (parameterize ((p 3)) (p))",
            &["2"],
        ),
    ]);
}

#[test]
fn its_handler_returns_only_to_a_continuable_raise() {
    let under =
        |body| format!("(define (inner x) {body}) (ext (lambda (x) (let ((got (inner x))) 0)))");
    assert_got(&[
        (&under("(+ x 1)"), &["number"]),
        (&under("(if x (raise 1) 2)"), &["2"]),
        (&under("(raise-continuable 1)"), &["unknown"]),
    ]);
}

#[test]
fn a_port_of_unknown_code_runs_it() {
    for body in [
        "(guard (e (#t (note! e))) (read-char port))",
        "(ext (lambda () (guard (e (#t (note! e))) (newline))))",
    ] {
        let source = format!(
            "(define got #f) (define (note! x) (set! got x))
             (let ((port (ext))) {body})"
        );
        for answer in answers(&source) {
            assert!(flows(&answer)["got"].contains("unknown"), "{}: {body}", answer.analysis);
        }
    }
    assert_got(&[(
        "(define n 0) (define port (ext (lambda () (set! n 'changed))))
         (set! n 1) (read-char port) (define got (if (symbol? n) 'yes 'no))",
        &["'no", "'yes"],
    )]);
}

#[test]
fn a_handler_sees_the_irritants_of_what_fails_beneath_it() {
    let source = "
        (define a (guard (e (#t (car (error-object-irritants e)))) (car (lambda () 1))))
        (define b (guard (e (#t (car (error-object-irritants e)))) (car (lambda () 2))))";
    for found in answers(source).iter().map(flows) {
        let procedures =
            |name: &str| Vec::from_iter(found[name].iter().filter(|it| it.starts_with("lambda")));
        assert_eq!([procedures("a"), procedures("b")], [["lambda@2:73"], ["lambda@3:73"]]);
    }
}

#[test]
fn only_an_operand_that_can_be_at_fault_is_an_irritant() {
    assert_got(&[(
        "(define own (list 1)) (ext (lambda (x) (car (if x x own)) 0)) (define got (car own))",
        &["1"],
    )]);
}

#[test]
fn what_has_escaped_is_listed_once() {
    let source = "(define (f) 1)\n(define (g) 2)\n(define kept (list 3))
        (define got (case (read) ((0) (ext f)) ((1) f) ((2) g) ((3) 4) (else kept)))
        (define alone f)";
    for answer in answers(source) {
        assert_eq!(set(&answer.escaped), set(&["lambda@1:1"]));
        assert_eq!(flows(&answer)["got"], set(&["4", "lambda@2:1", "pair@3:14", "unknown"]));
        assert_eq!(flows(&answer)["alone"], set(&["lambda@1:1"]));
    }
}

#[test]
fn an_escaped_builtin_is_analysed_once_however_many_calls_it_reaches() {
    let size = |builtins: &str, calls: usize| {
        let source = format!(
            "(define all (list {builtins})) (ext all) (define f (car all)) {}",
            "(f f all)".repeat(calls)
        );
        complete(&load(&source), &options(Global, 0)).stats.configurations
    };
    let growth = |builtins| size(builtins, 40) - size(builtins, 20);
    assert_eq!(growth("map append assoc apply for-each"), growth("1"));
}

#[test]
fn eval_reaches_the_libraries_of_its_environment() {
    for (call, reached, is_noted) in [
        ("(eval 'x (environment '(scheme base) '(srfi 1) '(rnrs)))", [false, false], false),
        ("(eval 'x (null-environment 5))", [false, false], false),
        ("(eval 'x (environment '(only (a) a)))", [true, false], false),
        ("(define env (environment '(b))) (eval 'x env)", [false, true], false),
        ("(eval 'x (environment '(scheme eval)))", [true, true], true),
        ("(eval 'x (environment '(opener)))", [true, true], true),
        ("(eval 'x (environment '(not imported)))", [true, true], true),
        ("(eval 'x (environment (read)))", [true, true], true),
        ("(let ((quote list) (rnrs read)) (eval 1 (environment '(rnrs))))", [true, true], true),
        ("(eval 'x (apply environment '((a))))", [true, true], true),
        ("(eval 'x (interaction-environment))", [true, true], true),
        ("(environment '(scheme base)) (eval 'x (ext))", [true, true], true),
        ("(environment '(scheme base)) (eval 'x)", [true, true], true),
    ] {
        let source = format!(
            "(define-library (a) (export a) (import (scheme base)) (begin (define a (list 1))))
             (define-library (b) (export b) (import (scheme base)) (begin (define b (list 2))))
             (define-library (opener) (export m) (import (scheme base) (scheme eval))
               (begin (define-syntax m (syntax-rules () ((_ x) (environment x))))))
             (import (scheme base) (scheme eval) (scheme read) (scheme repl) (scheme r5rs) (a) (b) (opener))
             {call} (define in-a (car a)) (define in-b (car b))"
        );
        for answer in answers(&source) {
            assert_eq!(
                ["in-a", "in-b"].map(|it| flows(&answer)[it].contains("unknown")),
                reached,
                "{call}"
            );
            assert_eq!(
                answer.notes.iter().any(|it| it.kind == NoteKind::Unsound),
                is_noted,
                "{call}"
            );
        }
    }
}

#[test]
fn a_missing_library_and_an_unknown_macro_have_one_note_each() {
    let source = "(define-library (a) (export) (import (scheme base) (far)) (begin (m 1)))
        (import (a) (far)) (m 2) (m 3) (n 4)";
    let answer = complete(&load(source), &options(Auto, 0));
    let notes = answer.notes.iter().filter(|it| it.kind != NoteKind::Unbound);
    let notes: Vec<_> = notes.map(|it| (it.kind, it.others.len())).collect();
    assert_eq!(
        notes,
        [(NoteKind::MissingLibrary, 1), (NoteKind::Unsound, 2), (NoteKind::Unsound, 0)]
    );
}
