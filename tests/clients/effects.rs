//! How precise `escape` and `dependence` are. `runs.rs` tests that they are sound.

use super::*;
use sscfa::Effects;

#[test]
fn each_allocation_escapes_in_just_the_expected_ways() {
    let mut wrong = Vec::new();
    for (source, ways) in [
        ("(define (f x) (let ((g §(lambda (n) (* n x)))) (+ (g 1) (g 2)))) (f 1)", ""),
        ("(define (f x) (car §(cons x x))) (f 1)", ""),
        ("(define (f xs) (map §(lambda (x) (cons x xs)) xs)) (f '(1))", ""),
        ("(define (f xs) (length §(map list xs))) (f '(1))", ""),
        ("(define (first p) (car p)) (define (f) (first §(list 1 2))) (f)", ""),
        (
            "(define (f) (let ((v (vector 0))) (vector-set! v 0 §(list 1)) (pair? (vector-ref v 0)))) (f)",
            "",
        ),
        ("(define (f n all) (if (= n 0) (length all) (f (- n 1) §(cons n all)))) (f 3 '())", ""),
        ("(define (f) (let ((p §(list 1))) (call/cc (lambda (k) (k (car p)))))) (f)", ""),
        ("(define (f) §(cons 1 2)) (f)", "returned"),
        ("(define (f) (list §(vector 1))) (f)", "returned"),
        ("(define (f x) §(lambda () x)) (f 1)", "returned"),
        ("(define (id x) x) (define (f) (id §(list 1))) (f)", "returned"),
        ("(define (f p) (set-car! p §(vector 1)) 0) (f (list 0))", "stored"),
        ("(define x 0) (define (f) (set! x §(list 1)) 0) (f)", "assigned"),
        ("(define (f k) (k §(list 1)) 0) (call/cc f) 0", "thrown"),
        (
            "(define k 0) (define (f) (let ((p §(list 1))) (call/cc (lambda (c) (set! k c))) (car p))) (f)",
            "captured",
        ),
    ] {
        let (source, at) = marked(source);
        for analysis in ANALYSES {
            let all = answer(&source, analysis).allocations.unwrap();
            let found =
                all.iter().find(|it| it.at.to_string() == at).map(|it| it.escapes.join(" "));
            if found.as_deref() != Some(ways) {
                wrong.push(format!("{analysis}: {source}: {found:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn effects(source: &str, analysis: Analysis) -> Effects {
    let all = answer(source, analysis).effects.unwrap();
    all.into_iter().find(|it| it.name.as_deref() == Some("f")).expect("there is an `f`")
}

#[test]
fn a_procedure_has_just_the_expected_effects() {
    let mut wrong = Vec::new();
    for (source, reads, writes, pure) in [
        ("(define (f p) (cons (car p) 1)) (f (list 1))", "", "", true),
        ("(define (f xs) (vector-map - (list->vector xs))) (f '(1))", "", "", true),
        (
            "(define (f) (define (g) b) (define a (list g)) (define b (length a)) (g)) (f)",
            "",
            "",
            true,
        ),
        (
            "(define (f x) (if x (error \"no\") (call/cc (lambda (k) (k 1))))) (f (read))",
            "",
            "",
            true,
        ),
        ("(define n 0) (define (f) (g)) (define (g) (set! n 1)) (f)", "", "n@1:9", false),
        ("(define n 0) (define (f) n) (set! n 1) (f)", "n@1:9", "", false),
        ("(define n 0) (define (f) 1) (f) (set! n 1)", "", "", true),
        ("(define p (cons 1 2)) (define (f) (cdr p)) (set-car! p 0) (f)", "", "", true),
        (
            "(define p (cons 1 2)) (define (f) (set-car! p (car p))) (f)",
            "pair@1:11.car",
            "pair@1:11.car",
            false,
        ),
        (
            "(define p (list (box 1))) (define (f) (equal? p 1)) (set-box! (car p) 0) (f)",
            "box@1:17.contents",
            "",
            false,
        ),
        ("(define (f s) (string-set! s 0 #\\a)) (f (make-string 1))", "", "string", false),
        ("(define (f) (newline)) (f)", "world", "world", false),
        (
            "(define (f xs) (let ((n 0)) (for-each (lambda (x) (set! n (+ n x))) xs) n)) (f '(1))",
            "n@1:23",
            "n@1:23",
            true,
        ),
        (
            "(define (f) (let ((v (make-vector 1))) (vector-set! v 0 1) v)) (f)",
            "",
            "vector@1:22.element",
            true,
        ),
    ] {
        for analysis in ANALYSES {
            let found = effects(source, analysis);
            if (&*found.reads.join(" "), &*found.writes.join(" "), found.pure)
                != (reads, writes, pure)
            {
                wrong.push(format!("{analysis}: {source}: {found:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_caller_gets_only_the_effects_of_its_own_operands() {
    let source = "(define (twice g) (g) (g)) (define (f) (twice list)) (f) (twice newline)";
    assert!(effects(source, Analysis::Ssgcfa).pure && effects(source, Analysis::Adaptive).pure);
    assert!(!effects(source, Analysis::Global).pure);
}

#[test]
fn unknown_code_keeps_and_changes_what_it_is_given() {
    let source = "(define (f) (mystery (list (vector 1))) 0) (f)";
    let all = answer(source, Analysis::Auto).allocations.unwrap();
    let kept = all.iter().filter(|it| it.escapes.contains(&"unknown")).map(|it| &*it.value);
    assert!(kept.collect::<Vec<_>>().ends_with(&["pair@1:22", "vector@1:28"]), "{all:?}");
    let writes = effects(source, Analysis::Auto).writes;
    assert!(["world", "vector@1:28.element"].iter().all(|it| writes.contains(&(*it).into())));
}

#[test]
fn to_look_into_what_unknown_code_made_is_a_read() {
    for look in ["(car z)", "(vector-ref z 0)", "(length z)", "(equal? (list z) 1)"] {
        let source = format!("(define (f z) {look}) (f (mystery))");
        assert!(effects(&source, Analysis::Auto).reads.contains(&"world".into()), "{look}");
    }
}

#[test]
fn a_change_to_an_object_of_the_library_is_a_write() {
    let sources = [
        "(import (scheme base) (srfi 41)) (define s (stream-cons (list 1) stream-null))
         (define (f) (stream-car s)) (f)",
        "(import (rnrs)) (define type (make-record-type-descriptor 't #f #f #f #f '#((mutable a))))
         (define r ((record-constructor (make-record-constructor-descriptor type #f #f)) 1))
         (define put (record-mutator type 0)) (define (f) (put r 2)) (f)",
    ];
    for source in sources {
        let effects = answer(source, Analysis::Auto).effects.unwrap();
        let f = effects.iter().find(|it| it.name.as_deref() == Some("f")).unwrap();
        assert!(!f.pure && f.writes.iter().any(|it| it.ends_with(".element")), "{f:?}");
    }
}
