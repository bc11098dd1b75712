//! What each refinement gains. `tests/verify/refinements.rs` checks that none loses a flow.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use sscfa::Analysis::{self, Adaptive, Auto, Cfa, Gcfa, Global, Pdcfa, Ssgcfa};
use sscfa::{Loader, Options, Program, Refinements};

use crate::cases::cases;
use crate::support::{complete, flows, load, options, repository, set};

/// An expression that can be true or false, as far as any analysis knows.
const COIN: &str = "(eof-object? (read-char))";

fn values(program: &Program, analysis: Analysis, refine: &str, name: &str) -> BTreeSet<String> {
    let options = Options { refine: Some(refine.parse().unwrap()), ..options(analysis, 0) };
    flows(&complete(program, &options)).remove(name).unwrap_or_default()
}

/// In each program `got` has just these values with the refinement, and more without it.
#[track_caller]
fn gains(refinement: &str, analyses: &[Analysis], programs: &[(&str, &[&str])]) {
    for (source, expected) in programs {
        let program = load(&source.replace("COIN", COIN));
        for &analysis in analyses {
            assert_eq!(
                values(&program, analysis, refinement, "got"),
                set(expected),
                "{analysis}: {source}"
            );
        }
        assert_ne!(values(&program, analyses[0], "none", "got"), set(expected), "{source}");
    }
}

#[test]
fn the_precision_cases_are_exact() {
    #[derive(Deserialize)]
    struct Case {
        program: String,
        values: BTreeMap<String, BTreeSet<String>>,
    }
    let refined = Options { refine: Some(Refinements::ALL), ..options(Adaptive, 0) };
    for Case { program, values } in cases("precision.jsonl") {
        for options in [&options(Auto, 0), &refined] {
            let mut found = flows(&complete(&load(&program), options));
            found.retain(|name, _| values.contains_key(name));
            assert_eq!(found, values, "{}: {program}", options.analysis);
        }
    }
}

#[test]
fn each_corpus_program_needs_its_own_refinement() {
    const ALL: [&str; 5] = ["narrow", "fields", "count", "context", "dynamic"];
    for (refinement, name, value) in [
        ("narrow", "radius", "2"),
        ("fields", "name", "\"Ada\""),
        ("count", "square", "number"),
        ("context", "word", "\"three\""),
        ("dynamic", "shown", "\"> \""),
    ] {
        let path = repository(&format!("corpus/refinements/{refinement}.scm"));
        let program = Loader::default().load(path).unwrap();
        assert_eq!(values(&program, Adaptive, refinement, name), set(&[value]));
        let others: Vec<&str> = ALL.into_iter().filter(|&other| other != refinement).collect();
        assert!(values(&program, Adaptive, &others.join(","), name).len() > 1, "{refinement}");
    }
}

#[test]
fn narrow_keeps_what_tests_and_primitives_prove() {
    let with = |uses: &str| {
        format!(
            "(define-record-type point (point x) point? (x point-x))
             (define-record-type line (line a) line? (a line-a))
             (define (text? x) (string? x))
             (define (second x) (car (cdr x)))
             (define all (vector 1 \"s\" 'a 'b 'c #f (point 2) (line 3) (list 'k 4) (list 'j #\\c)))
             (let ((x (vector-ref all (read)))) {uses})"
        )
    };
    let programs: [(&str, &[&str]); 12] = [
        ("(if (text? x) (let ((got x)) got))", &["\"s\""]),
        ("(if (point? x) (let ((got x)) got))", &["record@5:52"]),
        ("(case x ((a b) (let ((got x)) got)))", &["'a", "'b"]),
        ("(if (symbol? x) (if (memq x '(a b)) 0 (let ((got x)) got)))", &["'c"]),
        ("(if (or (number? x) (not x)) (let ((got x)) got))", &["#f", "1"]),
        ("(unless (number? x) (error \"no\")) (let ((got x)) got)", &["1"]),
        ("(+ x 1) (let ((later (lambda () (let ((got x)) got)))) (later))", &["1"]),
        ("(let ((ok (string? x))) (newline) (if ok (let ((got x)) got)))", &["\"s\""]),
        ("(if (and (pair? x) (char? (second x))) (let ((got (cadr x))) got))", &["#\\c"]),
        ("(if (pair? x) (if (eq? (car x) 'k) 0 (let ((got (cadr x))) got)))", &["#\\c"]),
        ("(let ((y (string->symbol \"z\"))) (if (eq? y 'z) (let ((got y)) got)))", &["'z"]),
        ("(set! x (vector-ref all (read))) (if (string? x) (let ((got x)) got))", &["\"s\""]),
    ];
    for (uses, expected) in programs {
        gains("narrow", &[Adaptive, Global, Ssgcfa, Cfa], &[(&with(uses), expected)]);
    }
}

#[test]
fn fields_keeps_indices_and_lengths_apart() {
    gains(
        "fields",
        &[Adaptive, Global, Ssgcfa, Gcfa],
        &[
            ("(define got (vector-ref (vector-ref '#(#(1 2) #(a b)) 1) 0))", &["'a"]),
            ("(define got (cadr (cadr '((a 1) (b 2)))))", &["2"]),
            (
                "(define slot 1) (define (f v) (vector-ref v slot)) (define got (f (vector 1 2)))",
                &["2"],
            ),
            (
                "(define v (vector 1 2)) (vector-set! v (read) 3) (define got (vector-ref v 0))",
                &["1", "3"],
            ),
            ("(define got (vector-length (if COIN (make-vector 70) '#(1))))", &["1", "70"]),
            ("(define got (if COIN (vector-ref (make-vector 2 'a) 2) 0))", &["0"]),
        ],
    );
}

#[test]
fn count_takes_away_what_is_overwritten() {
    gains(
        "count",
        &[Adaptive, Global, Ssgcfa, Pdcfa],
        &[
            ("(define x 1) (set! x 2) (set! x 3) (define got x)", &["3"]),
            (
                "(define x #f) (define (init!) (set! x 1)) (define (f) (let ((got x)) got)) (init!) (f)",
                &["1"],
            ),
            ("(let ((x #f)) (if COIN (set! x 1) (set! x 2)) (let ((got x)) got))", &["1", "2"]),
            (
                "(let ((f #f) (x #f)) (set! f (lambda () (let ((got x)) got))) (set! x 1) (f))",
                &["1"],
            ),
            ("(let ((p (cons #f #f))) (set-car! p 1) (let ((got (car p))) got))", &["1"]),
            (
                "(define (f n) (let ((v (make-vector n)))
               (let loop ((i (- n 1))) (when (>= i 0) (vector-set! v i 'a) (loop (- i 1)))) v))
             (define got (vector-ref (f (read)) (read)))",
                &["'a"],
            ),
        ],
    );
    let maker = "(define (new) (make-vector 2))
                 (define got (let ((v (new))) (vector-set! v 0 1) (vector-set! v 1 2) (vector-ref v 1)))";
    gains("count,fields", &[Adaptive, Ssgcfa], &[(maker, &["2"])]);
    let cell = "(define p (list 1)) (define (put! x) (set-car! p x)) (put! 2) (put! 3) (define got (car p))";
    gains("count", &[Ssgcfa, Gcfa], &[(cell, &["3"])]);
}

#[test]
fn context_keeps_the_callers_of_small_procedures_apart() {
    gains(
        "context",
        &[Adaptive, Global, Ssgcfa, Pdcfa],
        &[
            (
                "(define (copy l) (if (null? l) '() (cons (car l) (copy (cdr l)))))
             (define a (copy '(1))) (define b (copy '(2))) (define got (car a)) (car b)",
                &["1"],
            ),
            (
                "(define (box x) (vector x)) (define (wrap x) (box x))
             (define a (wrap 1)) (define b (wrap 2)) (define got (vector-ref a 0)) b",
                &["1"],
            ),
        ],
    );
}

#[test]
fn dynamic_sees_only_the_innermost_binding() {
    gains(
        "dynamic",
        &[Adaptive, Global, Ssgcfa],
        &[(
            "(define p (make-parameter 1)) (define q (make-parameter 2))
             (define (f) (let ((got (q))) got))
             (parameterize ((q 3)) (parameterize ((p 4) (q 5)) (f)))",
            &["5"],
        )],
    );
}

#[test]
fn a_raise_goes_to_the_innermost_handler_with_no_refinement() {
    for (source, expected) in [
        ("(guard (got (#t 0)) (guard (e (#t 1)) (raise 'a)) (raise 'b))", "'b"),
        ("(guard (got (#t 0)) (guard (e ((symbol? e) 1)) (raise 2))) (guard (e (#t 0)) (raise 3))", "2"),
        (
            "(with-exception-handler (lambda (e) 'one) (lambda () (raise-continuable 0)))
             (define got (with-exception-handler (lambda (e) 'two) (lambda () (raise-continuable 0))))",
            "'two",
        ),
    ] {
        for (analysis, refine) in [Adaptive, Global, Ssgcfa].into_iter().flat_map(|it| [(it, "none"), (it, "all")]) {
            assert_eq!(values(&load(source), analysis, refine, "got"), set(&[expected]), "{analysis}: {source}");
        }
    }
}
