//! What each special form computes.

use super::{assert_values, load, outcome};

#[test]
fn definitions() {
    assert_values(&[
        ("(define ((add a) . bs) (apply + a bs)) ((add 1) 2 3)", "6"),
        ("((λ (x . y) y) 1 2)", "(2)"),
        ("(define (f) (define a 1) (set! a 2) (define b (+ a 1)) (list a b)) (f)", "(2 3)"),
        ("(begin (define a 1) (begin) (begin (define b 2))) (+ a b)", "3"),
        ("(define (f) later) (define g (list f)) (define later 1) ((car g))", "1"),
        ("(define (f) 1) (define a (f)) (define (f) 2) (list a (f))", "(1 2)"),
        ("(define-values (a b . c) (values 1 2 3 4)) (list a b c)", "(1 2 (3 4))"),
        ("(define-values all (values 1 2)) (define-values () (values)) all", "(1 2)"),
        ("(when #t (define a 1) a)", "1"),
    ]);
    let unspecified = outcome(&load("(if #f #f)"));
    for source in ["", "1 (define a 2)", "1 (define-syntax m (syntax-rules ()))"] {
        assert_eq!(outcome(&load(source)), unspecified);
    }
    assert!(outcome(&load("(letrec ((a (+ b 1)) (b 1)) a)")).starts_with("error"));
}

#[test]
fn a_replaced_builtin_starts_with_its_old_value() {
    assert_values(&[
        ("(define old car) (define (car x) (list (old x))) (car '(1))", "(1)"),
        ("(define (f) (abs -1)) (define a (f)) (define (abs x) 'mine) (list a (f))", "(1 mine)"),
        (
            "(define reverse (let ((old reverse)) (lambda (x) (old (cdr x))))) (reverse '(1 2 3))",
            "(3 2)",
        ),
        ("(define (f) (cadr '(1 2))) (define a (f)) (set! cadr car) (list a (f))", "(2 1)"),
        (
            "(define (spoil!) (set! map 0)) (define a (map - '(1))) (spoil!) (list a map)",
            "((-1) 0)",
        ),
    ]);
}

#[test]
fn the_library_never_sees_the_users_definitions() {
    assert_values(&[
        ("(define (cons a b) 0) (set! car 0) (map - '(1 2))", "(-1 -2)"),
        ("(define (append . x) 0) (define (list . x) 0) `(,@'(1) ,2)", "(1 2)"),
        ("(define (eqv? a b) #t) (case 1 ((2) 'two) (else 'other))", "other"),
        ("(define (%delay x) 0) (let ((lambda 1)) (force (delay lambda)))", "1"),
    ]);
}

#[test]
fn keywords_can_be_shadowed() {
    assert_values(&[
        ("(let ((if list) (quote -)) (if 1 '2 3))", "(1 -2 3)"),
        ("(let ((else #f) (=> 1)) (cond (else 0) (#t => 2)))", "2"),
        ("(define (f define) (define 1 2)) (f +)", "3"),
        ("(define (f x) (if x 1 2)) (define if list) (if (f #f) 3)", "(2 3)"),
        ("(define (f) (map assert '(1))) (define (assert x) 'mine) (f)", "(mine)"),
        ("(let ((unquote 1)) `(,a))", "((unquote a))"),
    ]);
}

#[test]
fn binding_forms() {
    assert_values(&[
        ("(let ((a 1) (b 2)) (let ((a b) (b a)) (list a b)))", "(2 1)"),
        ("(let* ((a 1) (a (+ a 1))) a)", "2"),
        ("(let ((f -)) (let f ((n (f 1))) n))", "-1"),
        ("(let loop ((n 1)) (if (= n 1) (begin (set! loop list) (loop 2)) n))", "(2)"),
        ("(letrec* ((a 1) (f (lambda () b)) (b (+ a 1))) (f))", "2"),
        (
            "(let ((a 1)) (let-values (((a . b) (values 2 3)) (c (values a))) (list a b c)))",
            "(2 (3) (1))",
        ),
        ("(let*-values (((a) 1) ((a b) (values (+ a 1) a))) (list a b))", "(2 1)"),
        ("(do ((i 0 (+ i 1)) (l '())) ((= i 2) l) (set! l (cons i l)))", "(1 0)"),
        ("(map (case-lambda ((a) 1) ((a b) 2)) '(0) '(0))", "(2)"),
    ]);
}

#[test]
fn conditionals() {
    assert_values(&[
        ("(list (and) (or) (and 1 2) (and #f 2) (or #f 3) (or 4 (car 0)))", "(#t #f 2 #f 3 4)"),
        ("(list (cond (#f 1) (2)) (cond ((assv 1 '((1 . a))) => cdr)))", "(2 a)"),
        ("(list (case 2 ((1 2) => -)) (case 3 (() 0) (else => list)))", "(-2 (3))"),
        ("(case 17 ((1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17) 'yes) (else 'no))", "yes"),
        ("(let ((k 1)) (case k ((1) => (begin (set! k 2) list))))", "(1)"),
        ("(unless #f 1 2)", "2"),
        ("(cond-expand ((and r7rs (not guile) (library (scheme base))) 1) (else 2))", "1"),
        ("(cond-expand ((or x (library (no such))) (define a 1)) (else (define a 2))) a", "2"),
        ("(+ 1 (with-mark m (define a 1) a))", "2"),
    ]);
}

#[test]
fn cond_expand_knows_every_feature() {
    let features = outcome(&load("(cons 'and (features))"));
    assert_values(&[(&format!("(cond-expand ({features} 1))"), "1")]);
}

#[test]
fn operands_are_evaluated_from_left_to_right() {
    assert_values(&[
        ("(define a 1) (list a (begin (set! a 2) a) (begin (set! a 3) a))", "(1 2 3)"),
        ("(define f list) (f (begin (set! f -) 1))", "(1)"),
        ("(define a 1) (let ((b a) (c (set! a 2))) (set! b (+ b 10)) b)", "11"),
    ]);
}

#[test]
fn returning_twice_to_a_let_makes_new_locations() {
    let source = "(define k #f)
        (let ((a 0) (again (call/cc (lambda (c) (set! k c) #t))))
          (set! a (+ a 1))
          (if again (k #f) a))";
    assert_values(&[(source, "1")]);
}

#[test]
fn returning_twice_to_a_letrec_assigns_all_its_variables() {
    let source = "(define k #f)
        (letrec ((a (list 'initial)) (again (call/cc (lambda (c) (set! k c) #t))))
          (when again (set! a '(changed)) (k #f))
          (car a))";
    let in_order = "(letrec ((a (call/cc (lambda (k) 1))) (b (+ a 1))) b)";
    assert_values(&[(source, "initial"), (in_order, "2")]);
}

#[test]
fn returning_twice_to_an_inner_definition_assigns_it() {
    let source = "(let ((saved #f))
          (define x (call/cc (lambda (k) k)))
          (if saved (saved) (begin (set! saved (lambda () x)) (x 'second))))";
    assert_values(&[(source, "second")]);
}

#[test]
fn returning_twice_to_a_top_level_definition_assigns_it_and_those_after_it() {
    let source = "(define k #f)
        (define saved #f)
        (define (mark) (call/cc (lambda (c) (set! k c) 'first)))
        (define x (mark))
        (define y (list x))
        (unless saved (set! saved (lambda () (cons x y))) (k 'second))
        (saved)";
    assert_values(&[(source, "(second second)")]);
}

#[test]
fn a_continuation_reenters_the_unrelated_definitions_that_it_jumps_over() {
    let source = |import: &str, keep: &str, fetch: &str| {
        format!(
            "(import (scheme base) {import})
             (define first #f)
             (define count 0)
             (define (again!) (if (= count 1) ({fetch} #f) (first)))
             (call/cc (lambda (k) {keep}))
             (define y (begin (set! count (+ count 1)) count))
             (unless first (set! first (lambda () y)))
             (again!)"
        )
    };
    let by_variable = source("", "(set! kept k)", "kept")
        .replace("(define first", "(define kept #f) (define first");
    let by_library = source("(srfi 64)", "(test-runner-factory k)", "(test-runner-factory)");
    assert_values(&[(&by_variable, "2"), (&by_library, "2")]);
}

#[test]
fn quasiquotation() {
    assert_values(&[
        ("`(1 ,(+ 1 1) ,@(list 3 4) 5 . ,(+ 3 3))", "(1 2 3 4 5 . 6)"),
        ("`(,@'() ,@'(1) . 2)", "(1 . 2)"),
        ("(list `#(1 ,2) `#(,@'(1 2) 3) `,4 `#(unquote a))", "(#(1 2) #(1 2 3) 4 #(unquote a))"),
        ("(equal? `(a `(b ,(c ,(+ 1 2)) ,,@'(d e))) '(a `(b ,(c 3) (unquote d e))))", "#t"),
        ("(let ((tail (list 1))) (eq? tail (cdr `(0 ,@tail))))", "#t"),
    ]);
}

#[test]
fn labelled_data() {
    assert_values(&[
        ("(let ((l '#0=(a b . #0#))) (eq? l (cddr l)))", "#t"),
        ("(let ((l '(#0=(a) . #0#))) (eq? (car l) (cdr l)))", "#t"),
        ("(list '#0=(a) '#0# #1=(+ 1 2) #1#)", "((a) (a) 3 3)"),
        ("(let ((v '#0=#(#0#))) (eq? v (vector-ref v 0)))", "#t"),
        ("(define-syntax m (syntax-rules () ((_ (a b)) 'b))) (car (m #0=(1 (2 #0#))))", "2"),
    ]);
}

#[test]
fn primitives_are_values() {
    assert_values(&[
        ("(map (lambda (f) (f '((1) 2 3))) (list car cddr caar))", "((1) (3) 1)"),
        (
            "(map (lambda (l) (apply + l)) '(() (1) (1 2 3) (1 2 3 4) (1 2 3 4 5 6)))",
            "(0 1 6 10 21)",
        ),
        (
            "(list (apply list 1 '(2)) (apply number->string '(5 2)) (eq? car car))",
            "((1 2) \"101\" #t)",
        ),
    ]);
}

#[test]
fn records() {
    let point = "(define-record-type point (make y x) point? (x x set-x!) (y y) z)";
    let fresh = "(define (new) (define-record-type t (make a) is? (a get)) (list (make 1) is? get))
        (define one (new)) (define two (new))";
    assert_values(&[
        (
            &format!("{point} (define p (make 1 2)) (set-x! p 3) (list (x p) (y p) (point? 0))"),
            "(3 1 #f)",
        ),
        ("(define-record-type t t #f (a get)) (get (t 1))", "1"),
        (&format!("{fresh} (map (cadr one) (list (car one) (car two) 0))"), "(#t #f #f)"),
        (
            &format!("{fresh} (guard (e (#t ((caddr one) (car one)))) ((caddr one) (car two)) 0)"),
            "1",
        ),
    ]);
}

#[test]
fn library_macros_print_as_code_that_runs() {
    assert_values(&[
        ("(guard (e ((symbol? e) e)) (guard (e ((pair? e) 0)) (raise 'out)))", "out"),
        ("(define p (make-parameter 1 -)) (parameterize ((p 2)) (p))", "-2"),
        ("(define p (make-parameter 1)) (parameterize ((p 2) ((make-parameter 0) 3)) (p))", "2"),
        ("(force (delay-force (delay (time (assert (add1 1))))))", "2"),
    ]);
}
