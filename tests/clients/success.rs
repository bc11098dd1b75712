//! Success types: blame at the caller, whoever else calls.

use serde_json::Value;
use sscfa::{Client, Finding, Loader, Options, Severity, analyze};

use crate::marked;
use crate::support::load;

fn is_fault(finding: &Finding) -> bool {
    matches!(finding.severity, Severity::Certain | Severity::Warning)
        && !finding.rule.starts_with("unreached-")
        && !finding.rule.starts_with("unused-")
}

fn options() -> Options {
    Options { clients: vec![Client::Check], source_map: true, ..Options::default() }
}

/// The faults of a library of one line that exports `f`, so that its operands are unknown.
fn faults(body: &str) -> Vec<(String, String)> {
    let source =
        format!("(define-library (l) (export f) (import (scheme base) (srfi 1)) (begin\n{body}))");
    let findings = analyze(&load(&source), &options()).unwrap().findings.unwrap();
    findings
        .into_iter()
        .filter(is_fault)
        .map(|it| (format!("1:{}", it.at.column), it.message))
        .collect()
}

#[test]
fn the_call_that_cannot_fit_is_blamed() {
    for (body, message) in [
        // What a use or a test has proved.
        (
            "(define (f s) (string-length s) §(+ s 1))",
            "`+` expects a number as argument 1, but gets string",
        ),
        ("(define (f s) (string-length s) (lambda () §(car s)))", "but gets string"),
        ("(define (f x) (if (and (pair? x) (car x)) §(vector-ref x 0) 0))", "but gets pair"),
        (
            "(define (is? x) (or (null? x) (pair? x))) (define (f x) (if (is? x) §(- x) x))",
            "but gets list",
        ),
        (
            "(define (f x) (unless (symbol? x) (error \"no\" x)) §(string-length x))",
            "but gets symbol",
        ),
        ("(define (f g) (let ((x (g))) (vector-length x) §(cdr x)))", "but gets vector"),
        ("(define (f . rest) §(+ rest 1))", "but gets () or pair"),
        // Helpers, aliases and factories.
        (
            "(define (size s) (string-length s)) (define (f s) (size s) §(size (size s)))",
            "this call of `size` always fails",
        ),
        ("(define less? <) (define (f s) (string-length s) §(less? s 0))", "but gets string"),
        (
            "(define (at i) (lambda (v) (vector-ref v i))) (define top (at 0)) (define (f l) (car l) §(top l))",
            "expects a vector",
        ),
        (
            "(define (at i) (lambda (v) (vector-ref v i))) (define (f v) (if v 0 §((at 0) v v)))",
            "expects 1 argument, but gets 2",
        ),
        // Uses that need not run: in a loop, a closure or a branch.
        (
            "(define (f l) §(map (lambda (a b) a) l))",
            "gets a procedure of 2 arguments where it expects a procedure of 1 argument",
        ),
        (
            "(define (walk g l) (if (pair? l) (g (car l)) 0)) (define (f l) (walk car l) §(walk '(1) l))",
            "`walk` fails wherever it uses argument 1",
        ),
        (
            "(define (later n) (lambda () (+ n 1))) (define (f n) (list (later n) §(later 'one)))",
            "`later` fails wherever it uses argument 1",
        ),
        // Optional operands.
        (
            "(define (from s . o) (and s (string-copy s (if (pair? o) (car o) 0)))) (define (f s) (from s s) §(from s \"1\"))",
            "uses argument 2",
        ),
        (
            "(define (g . o) (let* ((r (if (pair? o) (cdr o) '())) (b (if (pair? r) (car r) 0))) (+ b 1))) (define (f x) (g x x)) (define (h) §(g 1 'b))",
            "uses argument 2",
        ),
        // One branch, one use of a macro, and what the graph alone shows.
        (
            "(define (f . o) (string-length (if (null? o) \"a\" §o)))",
            "the value of this branch fails wherever it is used",
        ),
        (
            "(define-syntax top (syntax-rules () ((_ l) (car l)))) (define (f l) (top l) (lambda () (top §(length l))))",
            "where its macro puts it",
        ),
        (
            "(define n 0) (define (g l x) (when x (length l))) (define (f x) (set! n 1) (g x x) §(g n x))",
            "uses argument 1",
        ),
        // Beside what may be an unknown macro.
        (
            "(define (g a b) a) (define (f x) (import (native)) (unknown x g) (g x x) §(g x))",
            "expects 2 arguments",
        ),
        // A test that turns it away.
        (
            "(define (g n) (if (number? n) n (error \"no\" n))) (define (f x) (g x) §(g \"1\"))",
            "`g` never returns if argument 1 is \"1\": it needs number",
        ),
        // What fields hold.
        (
            "(define-record-type r (make n) r? (n get)) (define (new x) (make (+ x 1))) (define (f x) (if (r? x) §(get (get x)) (new x)))",
            "gets number",
        ),
    ] {
        let (body, at) = marked(body);
        let found = faults(&body);
        assert!(
            matches!(&found[..], [(place, text)] if *place == at && text.contains(message)),
            "{body}\n{found:?}"
        );
    }
}

#[test]
fn what_some_run_can_use_is_left_alone() {
    for body in [
        "(define (g x) (if (string? x) (string-length x) x)) (define (f) (g 1))",
        "(define (g kind x) (if (eq? kind 'n) (+ x 1) (string-length x))) (define (f) (g 'n 1) (g 's \"\"))",
        "(define (g use? x) (if use? (car x) x)) (define (f y) (g y y) (g y 1))",
        "(define (g use? out) (when use? (newline out))) (define (f y) (g y y) (g y #f))",
        "(define (g n l) (if (= n 0) 0 (g (- n 1) (cdr l)))) (define (f n l) (g n l) (g n '()))",
        "(define (g x) (if (eq? x 'none) 0 (car x))) (define (f) (g 'none))",
        "(define (g . o) (if (null? (cdr o)) (apply list o) (+ (car o) 1))) (define (f) (g 'a))",
        "(define (f g) (g 1) (g 1 2))",
        // An unknown macro may define its first operand anew.
        "(define (g a b) a) (define (f x) (import (native)) (unknown g) (g x x) (g x))",
        "(define (f . xs) (if (null? xs) (apply max xs) (car xs)))",
        "(define (lift g) (lambda xs (if (null? xs) (g) (g (car xs))))) (define f (lift -))",
        "(define (f x) (string-length (cond ((string? x) x) ((pair? x) (car x)) (else (or x \"\")))))",
        "(define (f x) (if (pair? x) (car x) (set! x (list x))) (cdr x))",
        "(define (f x y) (if y (string-length x) (+ x 1)) (if y (string-copy x) (- x)))",
        "(define (need ok) (if ok #t (error \"no\"))) (define (f x) (need x) (when x (need #f)))",
        "(define (g n) (if (number? n) n (error \"no\"))) (define (f) (guard (e (#t e)) (g 'a)))",
        "(define-record-type r (make n) r? (n get put!)) (define (f x) (let ((r (make 0))) (put! r x) (car (get r))))",
        "(define-record-type r (make n) r? (n get)) (define (f x) (list make (make 0) (car (get x))))",
    ] {
        assert_eq!(faults(body), [], "{body}");
    }
}

#[test]
fn a_procedure_has_the_type_that_its_uses_prove() {
    for (source, types) in [
        ("(define (f s i) (string-ref s i))", "(-> string number char)"),
        ("(define (f l) (if (null? l) 0 (+ 1 (f (cdr l)))))", "(-> list number)"),
        ("(define (f g x . more) (and (g x) #t))", "(-> (-> any any) any any ... boolean)"),
        (
            "(define f (case-lambda (() (error \"no\")) ((n) (if (> n 0) \"a\" #f))))",
            "(-> never) (-> number (or #f string))",
        ),
    ] {
        let found = analyze(&load(source), &options()).unwrap().source_map.signatures;
        assert_eq!(Vec::from_iter(found.into_iter().map(|it| it.1)).join(" "), types);
    }
}

#[test]
fn a_change_to_a_literal_is_a_warning() {
    for body in [
        "(define (f) §(set-car! '(1) 2))",
        "(define (fill! v) §(vector-fill! v 0)) (define (f) (fill! '#(1 2)))",
        "(define (text) \"ab\") (define (f) §(string-set! (text) 0 #\\c))",
        "(define (f) §(bytevector-u8-set! #u8(1) 0 0))",
    ] {
        let (body, at) = marked(body);
        assert_eq!(faults(&body), [(at, "this changes a literal constant".into())], "{body}");
    }
    for body in [
        "(define (f x) (let ((s (string-copy \"ab\"))) (string-set! s 0 x) s))",
        "(define (f x) (let ((l (cons 0 '(1)))) (set-car! l x) l))",
        "(define (f x) (let ((l (if x '() (list 1)))) (unless (null? l) (set-car! l x)) l))",
    ] {
        assert_eq!(faults(body), [], "{body}");
    }
}

#[test]
fn a_failure_on_purpose_is_no_fault() {
    for body in [
        "(define-syntax need (syntax-rules () ((_ ok) (or ok (car 0))))) (define (f x) (need x) (need #f))",
        "(define-syntax need (syntax-rules () ((_ ok) (unless ok (\"failed\"))))) (define (f x) (need x))",
        "(define (fail why) (write-string why) (newline) (car 0)) (define (f x) (or x (fail \"no\")))",
        "(define (need ok) (or ok (car '()))) (define (f x) (need x) (need #f))",
    ] {
        assert_eq!(faults(body), [], "{body}");
    }
    let slip = "(define-syntax first (syntax-rules () ((_ ok l) (if ok (car l) 0)))) (define (f x) (first x 5))";
    assert_eq!(faults(slip).len(), 1);
    assert_eq!(faults("(define (f x) (if x (car 0) 1))").len(), 1);
}

#[test]
fn many_values_are_named_by_their_kinds() {
    let source = "(define (f x) (+ x 1)) (f (vector-ref (vector (list 1) (list 2) (list 3) (list 4) #t #f) (read)))";
    let findings = analyze(&load(source), &options()).unwrap().findings.unwrap();
    let fault = findings.iter().find(|it| it.severity == Severity::Certain).unwrap();
    assert!(fault.message.ends_with("but gets boolean or pair"), "{}", fault.message);
}

#[test]
fn each_real_fault_of_the_cases_is_found() {
    for line in include_str!("../cases/faults.jsonl").lines() {
        let (case, folder): (Value, _) =
            (serde_json::from_str(line).unwrap(), tempfile::tempdir().unwrap());
        let main = folder.path().join(case["file"].as_str().unwrap());
        std::fs::write(&main, case["program"].as_str().unwrap()).unwrap();
        for (path, text) in case["files"].as_object().into_iter().flatten() {
            std::fs::write(folder.path().join(path), text.as_str().unwrap()).unwrap();
        }
        let findings =
            analyze(&Loader::default().load(main).unwrap(), &options()).unwrap().findings.unwrap();
        let is_there = |it: &Finding| {
            it.at.file.is_none() && case["lines"].as_array().unwrap().contains(&it.at.line.into())
        };
        assert!(
            findings.iter().any(|it| is_fault(it) && is_there(it)),
            "{}: {findings:?}",
            case["name"]
        );
    }
}
