//! Faults in context, after other faults, and in code that nothing calls.

use sscfa::{Finding, Severity};

use super::*;

/// In a program, `§` comes before each certain fault and `¶` before each warning. The words are in
/// their messages, in order.
type Case = (&'static str, &'static [&'static str]);

const INC: &str = "(define (inc n) (+ n 1)) (inc 1)";
const EVAL: &str = "(eval (read) (interaction-environment))";

/// What is reported without `--possible`, apart from notes and dead code.
pub fn reported(source: &str, analysis: Analysis) -> Vec<Finding> {
    let mut options = Options::default();
    (options.analysis, options.clients) = (analysis, vec![Client::Check]);
    let mut findings = analyze(&load(source), &options).unwrap().findings.unwrap();
    findings.retain(|it| matches!(it.severity, Severity::Certain | Severity::Warning));
    findings.retain(|it| !it.rule.starts_with("unreached-"));
    findings
}

pub fn expect(cases: &[Case]) {
    let mut wrong = Vec::new();
    for (marked, words) in cases {
        let marked = marked.replace("INC", INC).replace("EVAL", EVAL);
        let (mut expected, mut source) = (Vec::new(), String::new());
        for c in marked.chars() {
            let (line, column) =
                (source.split('\n').count(), source.rsplit('\n').next().unwrap().len() + 1);
            match c {
                '§' => expected.push((format!("{line}:{column}"), Severity::Certain)),
                '¶' => expected.push((format!("{line}:{column}"), Severity::Warning)),
                _ => source.push(c),
            }
        }
        for analysis in [Analysis::Auto, Analysis::Adaptive] {
            let found = reported(&source, analysis);
            let places: Vec<_> = found.iter().map(|it| (it.at.to_string(), it.severity)).collect();
            let messages: Vec<_> = found.iter().map(|it| &it.message).collect();
            if places != expected
                || !messages.iter().zip(*words).all(|(it, words)| it.contains(words))
            {
                wrong.push(format!("{analysis}: {marked}\n  {places:?}\n  {messages:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_call_that_always_fails_in_its_context_is_the_fault() {
    expect(&[
        (
            "INC §(inc \"two\")",
            &[
                "this call of `inc` always fails: `+` expects a number as argument 1, but gets \"two\"",
            ],
        ),
        ("INC (define (twice n) (inc (inc n))) (twice 1) §(twice 'a)", &["`twice` always fails"]),
        ("INC (define (main) §(inc 'a)) (main)", &["`inc` always fails"]),
        ("INC §(map inc '(1 a))", &["`map` always fails"]),
        ("(define (f g) (g)) (f list) §(f 5)", &["this call expects a procedure, but gets 5"]),
        ("(define (f g) (g 1)) (f list) §(f cons)", &["`cons` expects 2 arguments"]),
        ("(define (f p) (+ (car p) 1)) (f '(1)) §(f '(a))", &["but gets 'a"]),
        (
            "(define (f l x) (if (null? l) (car x) (f (cdr l) x))) (f '() '(1)) §(f '(1 2 3 4 5 6) 7)",
            &["gets 7"],
        ),
        ("(define (f x) (if (read) (error \"no\") (car x))) (f '(1)) §(f 2)", &["gets 2"]),
        (
            "INC (define (try f) (guard (e (#t 0)) (f))) (try (lambda () §(inc 'a)))",
            &["`inc` always fails"],
        ),
        (
            "INC (inc 2) (inc 3) (inc 4) (inc 5) (inc 6) (inc 7) (inc 8) (inc 9) (inc 10) §(inc #t)",
            &["gets #t"],
        ),
    ]);
}

#[test]
fn a_call_that_may_end_otherwise_is_at_most_a_warning() {
    expect(&[
        ("INC (inc (if (read) 1 '¶a))", &[]),
        (
            "(define (f k x) (if (read) (k 0)) (car x)) (call/cc (lambda (k) (f k '(1)) ¶(f k 5)))",
            &[],
        ),
        ("(define (f x) (if (read) (exit 0)) (car x)) (f '(1)) ¶(f 5)", &[]),
        ("(define (f x) (if (number? x) (error \"no\") (car x))) (f '(1)) ¶(f 5)", &[]),
        (
            "(define (f x) (car x)) (f '(1)) (define (serve x) (if (read) (f x)) (serve x)) (serve (if (read) ¶5 '(1)))",
            &[],
        ),
        (
            "(define (die x) (if (read) (car x)) (error \"no\")) (if (read) (die '(1)) ¶(die 5))",
            &[],
        ),
        ("(define (spin) (spin)) (define (f x) (if (read) (spin)) (car x)) (f '(1)) ¶(f 5)", &[]),
    ]);
}

#[test]
fn the_chain_goes_down_to_the_primitive() {
    let source =
        "(define (a x) (b x))\n(define (b x) (list (c x)))\n(define (c x) (car x))\n(a '(1)) (a 5)";
    for analysis in ANALYSES {
        let found = reported(source, analysis);
        let chain: Vec<_> = found[0].calls.iter().map(|it| it.at.to_string()).collect();
        assert_eq!((found.len(), found[0].at.to_string()), (1, "4:10".into()), "{analysis}");
        assert_eq!(chain, ["1:15", "2:21", "3:15"], "{analysis}");
    }
}

#[test]
fn one_fault_hides_no_other() {
    expect(&[
        ("INC §(inc 1 2) §(string-length 7) §(inc 'a) §(inc \"b\") (§lenght 1)", &[]),
        ("(define (f) §(car 1) §(cdr 2)) (f) (define (g) §(f 3)) (g)", &[]),
        ("§(car 1) (define s (number->string 1)) (define (f) s) §(+ (f) 1)", &["", "gets string"]),
        (
            "(define t #f) (define (init! n) (set! t (make-vector n))) §(init!) (vector-ref t 0)",
            &[],
        ),
        ("§(car 1) (define x #f) (if x (car x)) (if (list? x) (cdr x))", &[]),
    ]);
}

#[test]
fn later_forms_are_analysed_unless_they_share_state_with_the_fault() {
    expect(&[
        (
            "§(car 1) (for-each (lambda (x) §(string-length x)) '(1)) §(map (lambda (a b) a) '(1)) (define p (cons 1 2)) §(cadr p)",
            &[],
        ),
        (
            "(define (f p) (+ (car p) 1)) (f '(1)) §(f '(a)) (f '(2)) §(f '(b)) §(let-values (((a) (values))) a)",
            &[],
        ),
        (
            "(define p (list #f)) (define (fill! x) (set-car! p x)) (fill! §(car 1)) ((car p)) §(cadr '(1))",
            &[],
        ),
        (
            "(define h #f) (define (set-h! x) (set! h x)) (define (run) (h)) (set-h! §(car 1)) (run)",
            &[],
        ),
        ("(define a §(car 1)) (define (f) (list a)) (car (car (f))) §(cadr '(1))", &[]),
    ]);
}

#[test]
fn a_fault_that_the_program_provokes_is_not_certain() {
    expect(&[
        ("(guard (e (#t (error-object-irritants e))) ¶(car 5))", &[]),
        (
            "(import (scheme base) (srfi 64)) (test-begin \"t\") (test-error (car 5)) (test-assert §(cdr 5))",
            &[],
        ),
    ]);
}

#[test]
fn a_fault_that_needs_no_caller_is_a_warning() {
    expect(&[
        (
            "INC (define (f) ¶(inc) ¶(inc \"a\") ¶(5) ¶(map inc 5) ¶(/ 1 0))",
            &["`inc` expects 1", "`inc` always fails", "", "`map` gets 5"],
        ),
        ("(define (f x) (if (null? x) ¶(car x) (cdr x)))", &["but gets ()"]),
        ("(define (f x) (string-length x) ¶(+ x 1))", &["but gets string"]),
        (
            "(define-record-type a (a) a?) (define-record-type b (b x) b? (x x)) (define (f) ¶(x (a)))",
            &["type `b`"],
        ),
        ("(define (f x) (car x)) (define (g) (f (read)))", &[]),
        ("(define (f) (let ((x 1)) (set! x '(1)) (car x)))", &[]),
        (
            "(define-syntax m (syntax-rules () ((_ x) (if (pair? x) (car x))))) (define (f) (m 5))",
            &[],
        ),
        ("(define-syntax m (syntax-rules () ((_ x) (car x)))) (define (f) (m ¶5) (m '(1)))", &[]),
    ]);
}

#[test]
fn a_use_before_its_definition_is_a_fault() {
    expect(&[
        ("(define a (list §b)) (define b 1) a", &["`b` is used before its definition"]),
        ("(define a §a) a", &[]),
        ("(define (f) (list §b)) (define a (f)) (define b 1) a", &[]),
        ("(define (f) (define a (+ §b 1)) (define b 1) a) (f)", &[]),
        ("(letrec ((a §b) (b 1)) a)", &[]),
        ("(§f) (define (f) 1)", &[]),
        ("(define (main) (§f)) (main) (define (f) 1)", &[]),
        ("(define (f) b) (define a (list f)) (define b 1) ((car a))", &[]),
        ("(define a (delay b)) (define b 1) (force a)", &[]),
        ("(define-syntax m (syntax-rules () ((_) (f)))) (define (f) 1) (m)", &[]),
        ("(do ((i 0 (+ i 1))) ((= i 2) (list i)) (let () (define (f) i) (f)))", &[]),
        (
            "(define k #f) (define a (if (call/cc (lambda (c) (set! k c) #f)) b 0)) (define b 1) (if (= a 0) (k #t))",
            &[],
        ),
    ]);
}

#[test]
fn a_number_that_is_known_to_be_out_of_range_is_a_fault() {
    expect(&[
        ("§(modulo (read) 0)", &["`modulo` expects a divisor other than 0, but gets 0"]),
        ("(define (f a b) (/ a b)) (f 1 2) §(f 1 0)", &["`f` always fails"]),
        (
            "(define v (make-vector 3 0)) (vector-ref v 2) §(vector-set! v 3 1)",
            &["an index below 3, but gets 3"],
        ),
        ("(define (f v) (vector-ref v 2)) (f #(1 2 3)) §(f (vector 1 2))", &[]),
        (
            "§(string-ref \"ab\" 2) §(substring \"ab\" 0 3) (substring \"ab\" 0 2) §(list-ref '(1) 1)",
            &[],
        ),
        ("§(vector-ref (read) -1) §(make-vector 1.5)", &["not negative"]),
        ("(/ 1 0.) (/ 0 1) (vector-ref (vector-ref '#(#(1 2)) 0) 1)", &[]),
        ("(define (f v i) (if (< i (vector-length v)) (vector-ref v i))) (f (vector 1) 5)", &[]),
        (
            "(define (f v) (vector-ref v 5)) (define v (vector 1)) (if (> (vector-length v) 5) (f v))",
            &[],
        ),
        ("(define (f . xs) (if (> (length xs) 1) (cadr xs) 0)) (f 1)", &[]),
        ("(define (f a b) (if (< (abs b) 1e-9) 0 (/ a b))) (f 1 0)", &[]),
    ]);
}

#[test]
fn a_wrong_number_of_values_is_found() {
    expect(&[
        ("§(let-values (((a b) (values 1 2 3))) (list a b))", &["expects 2 values, but gets 3"]),
        ("(define (two) (values 1 2)) (display ¶(two))", &["never returns just one value"]),
        ("(define (two) (values 1 2)) (two) (call-with-values two list)", &[]),
    ]);
}
