//! What the analyses and `check` make of programs that use the libraries.

use ::analysis::Run;
use concrete::{Limits, Sandbox};
use sscfa::{Analysis, Answer, Client, Options, Severity};
use verify::{Verdict, verify};

use crate::suite::SUITES;
use crate::support::load;

fn options(analysis: Analysis) -> Options {
    let mut options = Options { analysis, ..Options::default() };
    options.budget.time = std::time::Duration::MAX;
    options
}

/// The answer, once it is seen to cover the whole run.
fn verified(source: &str, options: &Options) -> Answer {
    let program = load(source);
    let mut run = Run::of(&program, options, sscfa::catalog()).unwrap();
    let mut answer = run.answer();
    run.run_clients(options, &Default::default(), &mut answer);
    match verify(&mut run, &answer, Sandbox::default(), Limits::default()) {
        Verdict::Covered { .. } => answer,
        other => panic!("{other:?}\n{source}"),
    }
}

#[test]
fn every_case_is_covered_and_has_no_certain_fault() {
    let options = Options { clients: vec![Client::Check], ..options(Analysis::Global) };
    for suite in SUITES {
        let mut findings = verified(&suite.program(1), &options).findings.unwrap();
        findings.retain(|finding| finding.severity == Severity::Certain);
        assert!(findings.is_empty(), "SRFI {}: {findings:?}", suite.srfi);
    }
}

/// Correct programs, and the values of their variables `a`, `b` and so on.
const TYPICAL: &[(&str, &str, &[&str])] = &[
    (
        "(srfi 69)",
        "(define ages (make-hash-table))
         (define actions (make-hash-table eq?))
         (define (put! table key value) (hash-table-set! table key value))
         (put! ages \"Ann\" 31)
         (put! actions 'first car)
         (hash-table-update! ages \"Ann\" (lambda (n) (+ n 1)) (lambda () 0))
         (hash-table-walk ages (lambda (a b) (string-append a (number->string b))))
         (define c (hash-table-ref (hash-table-copy actions) 'first))
         (define d (hash-table-ref/default actions 'other 'none))",
        &["\"Ann\"", "number", "builtin:car", "'none"],
    ),
    (
        "(scheme hash-table) (scheme comparator)",
        "(define table (make-hash-table (make-comparator char? char=? #f (lambda (c) 0))))
         (hash-table-set! table #\\a 'x)
         (define a (hash-table-intern! table #\\b (lambda () 'y)))
         (define b (hash-table-ref (hash-table-map symbol->string table) #\\a))
         (define c (<? (make-default-comparator) (read-line) 1))",
        &["'x 'y", "string", "#f #t"],
    ),
    (
        "(srfi 1)",
        "(define-values (numbers names) (unzip2 (list (list 1 'x) (list 2 'y))))
         (define a (find even? numbers))
         (define b (last (cons 'x names)))
         (define c (any (lambda (x y) (and (odd? x) y)) numbers names))
         (define d (fold + 0 (append-map iota (delete-duplicates numbers))))",
        &["#f 1 2", "'x 'y", "#f 'x 'y", "number"],
    ),
    (
        "(srfi 41)",
        "(define-stream (from n) (stream-cons n (from (+ n 1))))
         (define a (stream-ref (stream-map number->string (stream-filter odd? (from 0))) 2))
         (define b (stream-ref (from 1) 2))",
        &["string", "number"],
    ),
    (
        "(srfi 13) (srfi 14)",
        "(define a (string-join (map string-reverse (string-tokenize \"a b\" char-set:letter))))
         (define b (string-count (string-trim-both a #\\a) char-whitespace?))",
        &["string", "number"],
    ),
    (
        "(srfi 132) (srfi 133)",
        "(define a (vector-ref (vector-sort string<? (vector \"y\" \"x\")) 0))
         (define b (vector-ref (vector-unfold (lambda (i n) (values (even? n) (+ n 1))) 2 0) 1))
         (define c (car (list-sort char<? (list #\\b #\\a))))",
        &["\"x\" \"y\"", "#f #t", "#\\a #\\b"],
    ),
    (
        "(srfi 158)",
        "(define a (generator-find symbol? (gtake (make-for-each-generator for-each '(x y)) 2)))
         (define b (generator-fold + 0 (gmap string-length (gcons* \"s\" (generator \"t\")))))",
        &["#f 'x 'y", "number"],
    ),
    (
        "(srfi 160 base) (srfi 160 f64)",
        "(define v (f64vector-map sqrt (make-f64vector 2 4.0)))
         (define a (f64vector-ref v 0))
         (define b (s16vector? v))
         (define c (u8vector 1))",
        &["number", "#f", "bytevector"],
    ),
    (
        "(srfi 64)",
        "(test-begin \"all\")
         (test-equal '(1) (let ((a (list 1))) a))
         (test-assert (let ((b (string? \"s\"))) b))
         (test-end)",
        &["pair@3:36", "#t"],
    ),
    (
        "",
        "(define (from n) (cons-stream n (from (+ n 1))))
         (define a (stream-car (from 0)))
         (define b (first (take-while symbol? '(x))))",
        &["0", "'x"],
    ),
];

fn importing(libraries: &str, body: &str) -> String {
    match libraries {
        "" => body.into(),
        _ => format!("(import (scheme base) {libraries})\n{body}"),
    }
}

#[test]
fn typical_uses_are_precise_and_check_is_quiet() {
    let (clients, refine) = (vec![Client::Check], Some(sscfa::Refinements::ALL));
    let options = Options { clients, refine, ..options(Analysis::Adaptive) };
    let (mut found, mut expected) = (Vec::new(), Vec::new());
    for (libraries, body, values) in TYPICAL {
        let answer = verified(&importing(libraries, body), &options);
        for (name, values) in ('a'..).map(String::from).zip(*values) {
            let variable = answer.variables.iter().rfind(|it| it.name == name).unwrap();
            found.push(format!("{libraries} {name}: {}", variable.values.join(" ")));
            expected.push(format!("{libraries} {name}: {values}"));
        }
        let faults = answer.findings.unwrap().into_iter();
        found.extend(faults.filter(|it| it.severity != Severity::Warning).map(|it| it.message));
    }
    assert_eq!(found, expected);
}

#[test]
fn a_wrong_use_is_a_certain_fault() {
    let options = Options { clients: vec![Client::Check], ..options(Analysis::Adaptive) };
    for (call, message) in [
        ("(first 5)", "`first` gets 5 where it expects a pair"),
        ("(any 5 '(1))", "`any` gets 5 where it expects a procedure"),
        ("(string-contains 5 \"a\")", "`string-contains` gets 5 where it expects a string"),
        ("(string-join (list 1 2))", "`string-join` gets 1 where it expects a string"),
        ("(stream-car '(1))", "expects a record of type `stream`"),
        ("(hash-table-ref 5 1)", "gets 5 where it expects a record of type `hash-table`"),
        ("(hash-table-ref/default (make-hash-table) 1)", "expects 3 arguments, but gets 2"),
        ("(u8vector-ref 0 (u8vector 1))", "`u8vector-ref` gets 0 where it expects a bytevector"),
        ("(s16vector-ref (u16vector 1) 0)", "expects a record of type `s16vector`"),
        ("(f64vector-set! (f64vector 1.0) 0 'a)", "gets 'a where it expects a number"),
        ("(fxneg 'a)", "`fxneg` gets 'a where it expects a number"),
        ("(generator->list 5)", "`generator->list` gets 5 where it expects a procedure"),
    ] {
        let libraries = "(srfi 1) (srfi 4) (srfi 13) (srfi 41) (srfi 69) (srfi 143) (srfi 158)";
        let program = load(&importing(libraries, call));
        let mut findings = sscfa::analyze(&program, &options).unwrap().findings.unwrap();
        findings.retain(|finding| !finding.rule.starts_with("unused-"));
        let [finding] = &findings[..] else { panic!("{call}: {findings:?}") };
        assert_eq!(finding.severity, Severity::Certain, "{call}");
        assert!(finding.message.contains(message), "{call}: {}", finding.message);
    }
}
