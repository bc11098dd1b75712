//! `--scheme` and `--feature`.

use crate::NONE;
use crate::support::Sandbox;

fn one(program: &str) -> Sandbox {
    Sandbox::with(&[("p.scm", program)])
}

#[test]
fn each_scheme_has_its_features() {
    let sandbox =
        one("(write (cond-expand (chezscheme 'chez) (chibi 'chibi) (guile 'guile) (gauche 'gauche)
                             (chicken 'chicken) (gambit 'gambit) ((and a b) 'both) (else 'none)))");
    for scheme in ["chez", "chibi", "guile", "gauche", "chicken", "gambit"] {
        assert_eq!(sandbox.output(&format!("p.scm --scheme {scheme}")), scheme);
    }
    assert_eq!(sandbox.output("p.scm --feature a"), "none");
    assert_eq!(sandbox.output("p.scm --feature a --feature b"), "both");
    sandbox.run("run p.scm --scheme mit").fails_with("possible values: chez, chibi");
    let listed =
        one("(write (map (lambda (x) (and (memq x (features)) x)) '(r7rs guile mine chibi)))");
    assert_eq!(listed.output("p.scm --scheme guile --feature mine"), "(r7rs guile mine #f)");
}

#[test]
fn an_import_anywhere_implies_the_scheme_for_the_whole_program() {
    let sandbox = Sandbox::with(&[
        ("p.scm", "(import (scheme write) (first) (second)) (write (list host (any odd? '(2 3))))"),
        (
            "first.sld",
            "(define-library (first) (export host) (import (scheme base))
                         (begin (define host (cond-expand (chibi 'chibi) (else 'other)))))",
        ),
        ("second.sld", "(define-library (second) (export any) (import (chibi)))"),
        ("asks.scm", "(write (cond-expand ((library (chibi)) 'has) (else 'lacks)))"),
    ]);
    assert_eq!(sandbox.output("p.scm"), "(chibi #t)");
    assert_eq!(sandbox.output("asks.scm"), "lacks");
    assert_eq!(sandbox.output("asks.scm --scheme chibi"), "has");
    assert!(sandbox.notes("p.scm --scheme guile").contains(&"missing-library".into()));

    sandbox.write("chibi.sld", "(define-library (chibi) (export any) (import (srfi 1)))");
    assert_eq!(sandbox.output("p.scm"), "(other #t)");
}

#[test]
fn a_file_for_one_scheme_is_picked_by_that_scheme_alone() {
    let library = |who| format!("(library (who) (export who) (import (rnrs)) (define who '{who}))");
    let sandbox = Sandbox::with(&[
        ("p.sps", "(import (rnrs) (who)) (write who)"),
        ("who.sls", &library("any")),
        ("who.chezscheme.sls", &library("chez")),
        ("who.guile.sls", &library("guile")),
        ("who.ikarus.sls", "(car 1)"),
    ]);
    for (flags, who) in [
        ("", "any"),
        ("--scheme chez", "chez"),
        ("--scheme guile", "guile"),
        ("--scheme chibi", "any"),
    ] {
        assert_eq!(sandbox.output(&format!("p.sps {flags}")), who);
    }
    sandbox.run("check . --scheme chez").exits(0).prints("3 programs checked");
    sandbox.run("check .").exits(1);
}

#[test]
fn a_notation_is_read_by_its_own_schemes() {
    for (scheme, text, printed) in [
        (
            "chez",
            "(write (list (#%car '(1)) (#3%cdr '(1)) '#3(a b) (unbox '#&(2))))",
            "(1 () #(a b b) (2))",
        ),
        ("chez", "(write (case (read-char) ((#\\a #!eof) (eq? '#{g 1} '#{g 1})) (else 0)))", "#t"),
        ("chez", "(write (map eof-object? (vector->list (cadr '(1 #(#!eof 2))))))", "(#t #f)"),
        ("chez", "(write (eq? '#{g 1} (read (open-input-string \"#{g 1}\"))))", "#t"),
        ("guile", "(write (symbol->string '#{a b}#))", "\"a b\""),
        ("chicken", "(display #<<END\none (\n two\nEND\n)", "one (\n two"),
        ("gambit", "(write (list '##car (box? '#&1)))", "(|##car| #t)"),
    ] {
        assert_eq!(one(text).output(&format!("p.scm --scheme {scheme}")), printed, "{text}");
        assert_ne!(one(text).run("run p.scm").stdout, printed);
    }
    for (scheme, literal) in [
        ("chibi", "#f64(1.0)"),
        ("gauche", "#/a(b/"),
        ("gauche", "#[a-z(]"),
        ("chez", "#vfx(1)"),
        ("guile", "#:key"),
    ] {
        let sandbox = one(&format!("(define x {literal})"));
        assert_eq!(sandbox.values(&format!("p.scm --scheme {scheme}"), "x"), "unknown");
        assert_eq!(sandbox.notes(&format!("p.scm --scheme {scheme}")), NONE);
    }
    one("'#s8(1)").run("run p.scm").fails_with("`--scheme chibi` reads it");
    let skipped =
        one("(write (cond-expand (chezscheme '(#3(a) #2%car #{a b})) (gauche #/(/) (else 1)))");
    assert_eq!(skipped.output("p.scm"), "1");
    one("'#99999999999(0)").run("run p.scm --scheme chez").exits(2);
    one("#<<END\nnever").run("run p.scm --scheme chicken").fails_with("never closed");
}

#[test]
fn a_script_for_chez_has_its_names() {
    let sandbox = one(
        "(define-record-type p (fields x))\n(printf \"~a\" (sort < (list (p-x (make-p 2)) 1)))\n(list-head '(1))",
    );
    assert_eq!(sandbox.faults("p.scm --scheme chez"), ["3 wrong-arity"]);
    assert_eq!(sandbox.run("run p.scm --scheme chez").exits(1).stdout, "(1 2)");
}

#[test]
fn a_module_hides_what_it_does_not_export() {
    let sandbox = one("(import (chezscheme))
(define hidden 'outer)
(module m (get (bump! count)) (define hidden 'inner) (define count 0) (define (get) (list hidden count))
  (define-syntax bump! (syntax-rules () ((_) (set! count (+ count 1))))))
(define (f) (import (prefix m m:)) (m:bump!) (m:get))
(write (list (f) hidden))
(get)");
    assert_eq!(sandbox.run("run p.scm").exits(1).stdout, "((inner 1) outer)");
    assert_eq!(sandbox.faults("p.scm"), ["7 unbound-name"]);
    one("(import (chezscheme)) (module (a) (define b 1))")
        .run("run p.scm")
        .fails_with("does not define `a`");
}

#[test]
fn a_library_for_chibi_keeps_an_import_until_it_defines_the_name() {
    let sandbox = one("(define-library (l) (export f square) (import (scheme base))
  (begin (define (f) (square 3)) (define (square x) 'mine)))
(import (scheme write) (l)) (write (list (f) (square 3)))");
    assert_eq!(sandbox.output("p.scm --scheme chibi"), "(9 mine)");
    assert_eq!(sandbox.output("p.scm"), "(mine mine)");
}

#[test]
fn what_reaches_further_than_unknown_code_gets_a_note() {
    for program in [
        "(import (chezscheme)) (define x 1) (set-top-level-value! 'x '(2)) (car x)",
        "(import (chezscheme)) (define x 1) (eval '(f) (environment '(chezscheme)))",
        "(import (chezscheme)) (define x 1) (load \"other.ss\" (lambda (form) form)) (car x)",
        "(import (chezscheme)) (define x 1) (fork-thread (lambda () (set! x '(2)))) (car x)",
        "(import (chibi) (srfi 18))
         (define (f x) (thread-start! (make-thread (lambda () (set! x '(2))))) (set! x 1) (car x)) (f 1)",
    ] {
        assert_eq!(one(program).notes("p.scm"), ["unsound"], "{program}");
        assert_eq!(one(program).faults("p.scm"), NONE, "{program}");
    }
}

#[test]
fn the_expressions_of_a_module_run_after_the_definitions_around_it() {
    let sandbox = one("(import (chezscheme))
(define (f) (module (a) (define a 1) (display (g))) (define (g) 2) (display 3) a)
(display (f))");
    assert_eq!(sandbox.output("p.scm"), "231");
    assert_eq!(sandbox.faults("p.scm"), NONE);
}

#[test]
fn the_text_of_a_gensym_is_its_first_name() {
    let sandbox = one(r#"(import (chezscheme))
(write (list (symbol->string (gensym "a")) (symbol->string '#{b c}) (gensym->unique-string '#{b c})
             (gensym? '|d e|) #\101 #36rZ))"#);
    assert_eq!(sandbox.output("p.scm"), r#"("a" "b" "c" #f #\A 35)"#);
}
