//! The macro code of real libraries, and what happens when it fails.

use crate::NONE;
use crate::support::Sandbox;

fn with(definitions: &str, program: &str) -> Sandbox {
    Sandbox::with(&[
        ("dep.sls", &format!("(library (dep) (export m) (import (rnrs)) {definitions})")),
        ("p.sps", &format!("(import (rnrs) (dep))\n{program}")),
    ])
}

#[test]
fn a_macro_of_a_dependency_that_fails_is_unknown() {
    for transformer in [
        "(lambda (x) (car 5))",
        "(car 5)",
        "(lambda (x) (let loop ((l '())) (loop (cons (make-vector 9999) l))))",
    ] {
        let sandbox = with(
            &format!("(define-syntax m {transformer})"),
            "(define a (m 1))\n(define-record-type p (fields x))\n(define (f) (p-x 0))",
        );
        assert_eq!(sandbox.notes("p.sps"), ["unsound"], "{transformer}");
        let alone = with(&format!("(define-syntax m {transformer})"), "(m 1)");
        assert_eq!(alone.notes("p.sps"), ["unsound"], "{transformer}");
        assert_eq!(sandbox.values("p.sps", "a"), "unknown");
        sandbox
            .run("check p.sps")
            .exits(0)
            .prints("since the code of this macro")
            .prints("`p-x` expects a record");
    }
    let own =
        Sandbox::with(&[("p.sps", "(import (rnrs)) (define-syntax m (lambda (x) (car 5))) (m)")]);
    own.run("check p.sps").fails_with("the code of this macro failed");
}

#[test]
fn a_use_that_a_macro_rejects_is_an_error_only_in_the_users_own_code() {
    for transformer in
        ["(syntax-rules () ((_ a) a))", "(lambda (x) (syntax-case x () ((_ a) #'a)))"]
    {
        let definition = format!("(define-syntax m {transformer})");
        with(&definition, "(m)").run("check p.sps").fails_with("p.sps:2:1");
        let inside = with(&format!("{definition} (define (f) (m))"), "(write (m 1))");
        assert_eq!(inside.notes("p.sps"), ["unsound"]);
        assert_eq!(inside.output("p.sps"), "1");
        inside.run("check dep.sls").exits(2);
    }
}

#[test]
fn macro_code_sees_what_earlier_definitions_have_done() {
    let uses = "(define-syntax m (lambda (x) (value)))";
    for definitions in [
        "(define n 1) (define (value) n) (define done (set! n 2))",
        "(define (value) 1) (define done (set! value (lambda () 2)))",
        "(define (value) 1) (set! value (lambda () 2))",
        "(define n 0) (define (bump!) (set! n (+ n 1)) n) (define a (bump!)) (define b (bump!))
         (define (value) (if (= a 1) n 'twice))",
    ] {
        let sandbox = with(&format!("{uses} {definitions}"), "(write (m))");
        assert_eq!(sandbox.output("p.sps"), "2", "{definitions}");
    }
}

#[test]
fn a_violation_that_a_handler_declines_is_still_an_error_at_the_use() {
    let sandbox = with(
        "(define-syntax m (lambda (x) (guard (e ((string? e) 1)) (syntax-violation 'm \"no good\" x))))",
        "(m)",
    );
    sandbox.run("run p.sps").fails_with("m: no good").fails_with("p.sps:2:1");
}

#[test]
fn a_macro_that_makes_a_name_like_its_keyword_is_used() {
    let sandbox = Sandbox::with(&[(
        "p.sps",
        "(import (rnrs))
(define-syntax with-it (lambda (x) (syntax-case x ()
  ((k e) (with-syntax ((it (datum->syntax #'k 'it))) #'(let ((it 3)) e))))))
(write (with-it it))",
    )]);
    sandbox.run("check p.sps").exits(0).prints("0 warnings");
}

#[test]
fn a_copy_that_leaves_a_srfi_to_its_scheme_gets_the_built_in_one() {
    let sandbox = Sandbox::with(&[
        (
            "srfi/1.sld",
            "(define-library (srfi 1) (export fold) (import (scheme base))
           (cond-expand (chibi) (else (begin (define (fold . any) 'own)))))",
        ),
        ("p.scm", "(import (scheme write) (srfi 1)) (write (fold + 0 (take '(1 2 3) 2)))"),
    ]);
    assert_eq!(sandbox.output("p.scm --scheme chibi"), "3");
    assert_eq!(sandbox.notes("p.scm --scheme chibi"), NONE);
}

#[test]
fn a_name_made_like_a_renamed_one_is_renamed_too() {
    let sandbox = with(
        "(define hidden 'library)
         (define-syntax m (er-macro-transformer (lambda (form r c) (datum->syntax (r 'm) 'hidden))))",
        "(define hidden 'user) (write (m))",
    );
    assert_eq!(sandbox.output("p.sps"), "library");
}

#[test]
fn a_case_of_a_library_may_be_for_other_callers() {
    let library = "(define-library (show) (export show) (import (scheme base)) (begin
        (define (show kind x) (case kind ((text) (string-length x)) (else x)))))";
    let severity = |call: &str| {
        let program = format!("(import (scheme base) (scheme read) (show)) {call}");
        let sandbox = Sandbox::with(&[("show.sld", library), ("p.scm", &program)]);
        let stdout = sandbox.run("check p.scm --possible").stdout;
        let line = stdout.lines().find(|it| it.contains("`string-length` expects"));
        line.and_then(|it| it.split(':').next()).map(String::from)
    };
    assert_eq!(severity("(show (read) 5)").as_deref(), Some("possible"));
    assert_eq!(severity("(show 'text 5)").as_deref(), Some("error"));
}
