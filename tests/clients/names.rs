//! `check` on names, imports and exports, and on code that is never expanded.

use sscfa::{Analysis, Severity};

use crate::{answer, marked};

const RULES: [&str; 7] = [
    "unbound-name",
    "missing-import",
    "undefined-export",
    "assigned-import",
    "invalid-definition",
    "wrong-arity",
    "wrong-type",
];

/// Each error and warning of those rules, as `LINE:COL severity rule: message`.
fn found(source: &str) -> Vec<String> {
    let answer = answer(source, Analysis::Auto);
    let findings = answer.findings.as_ref().expect("check was asked for").iter();
    let shown = findings.filter(|it| matches!(it.severity, Severity::Certain | Severity::Warning));
    let line =
        |it: &sscfa::Finding| format!("{} {:?} {}: {}", it.at, it.severity, it.rule, it.message);
    shown.filter(|it| RULES.contains(&it.rule)).map(line).collect()
}

/// The one finding is at the `§`, and has these `words`.
#[track_caller]
fn finds(source: &str, words: &str) {
    let (source, at) = marked(source);
    let found = found(&source);
    let fits = |it: &String| it.starts_with(&format!("{at} ")) && it.contains(words);
    assert!(matches!(&found[..], [one] if fits(one)), "{source}: {found:#?}");
}

#[track_caller]
fn is_quiet(source: &str) {
    assert_eq!(found(source), Vec::<String>::new(), "{source}");
}

/// A library that exports `f`, with more `imports`.
fn library(imports: &str, body: &str) -> String {
    format!("(define-library (m) (export f) (import (scheme base) {imports}) (begin {body}))")
}

fn r6rs(body: &str) -> String {
    format!("(library (m) (export f) (import (rnrs)) {body})")
}

fn rules(rules: &str) -> String {
    library(
        "",
        &format!("(define (two a b) a) (two 1 2) (define-syntax f (syntax-rules (in) {rules}))"),
    )
}

/// A library whose second branch is not taken.
fn branch(requirement: &str, declarations: &str) -> String {
    format!(
        "(define-library (m) (export f) (import (scheme base)) (cond-expand \
         ((library (srfi 1)) (begin (define (f x) x))) ({requirement} {declarations})))"
    )
}

#[test]
fn a_missing_import_names_its_library() {
    finds(&library("", "(define (f s) (§string-upcase s))"), "(scheme char) exports it");
    finds(&library("", "(define (f x) (§delay x))"), "(scheme lazy) exports it");
    finds(&library("", "(define f (§case-lambda ((x) x)))"), "(scheme case-lambda)");
    finds(&library("", "(define (f l) (map §caddr l))"), "(scheme cxr)");
    finds(&library("", "(define (f l) (§fold + 0 l))"), "(srfi 1) exports it");
    finds(&library("", "(define (f l) (§delete-duplicates l))"), "(srfi 1) exports it");
    finds(&r6rs("(define (f p) (§set-car! p 1))"), "(rnrs mutable-pairs) exports it");
    finds("(import (scheme base)) (§display 1)", "(scheme write)");
    finds(&rules("((_ x) (§display x))"), "(scheme write)");
}

#[test]
fn a_name_that_may_be_there_is_no_missing_import() {
    is_quiet("(display (string-upcase \"a\"))");
    is_quiet("(import (srfi 1)) (display (first '(1)))");
    is_quiet(&library("(not found)", "(define (f s) (string-upcase s))"));
    is_quiet(&library("", "(define (f l) (filter l)) (define (filter l) l)"));
    is_quiet(&library("", "(define (f display) (display 1))"));
    is_quiet(
        "(define-library (a) (export say) (import (scheme base) (scheme write))
           (begin (define-syntax say (syntax-rules () ((_ x) (display x))))))
         (import (scheme base) (a)) (say 1)",
    );
}

#[test]
fn exports_and_assignments_are_checked() {
    let exporting = |name: &str, imports: &str| {
        format!(
            "(define-library (m) (export {name}) (import (scheme base) {imports}) (begin (define (peek) 1)))"
        )
    };
    finds(
        &exporting("§peeek", ""),
        "undefined-export: `peeek` is exported, but not defined; did you mean `peek`?",
    );
    finds(&exporting("(rename §display show)", ""), "neither defined nor imported");
    is_quiet(&exporting("other", "(not found)"));
    is_quiet(&exporting("car else ...", ""));

    let counter = "(define-library (c) (export n bump!) (import (scheme base)) (begin (define n 0) \
        (define-syntax bump! (syntax-rules () ((_) (set! n 1)))))) (import (scheme base) (c))";
    finds(&format!("{counter} (set! §n 2)"), "assigned-import");
    finds("(import (scheme base)) (set! §car cdr)", "assigned-import");
    is_quiet(&format!("{counter} (bump!) (let ((n 0)) (set! n 1))"));
    is_quiet("(set! car cdr)");
}

#[test]
fn a_slip_is_reported_even_beside_a_missing_library() {
    let open = |body: &str| library("(not found)", body);
    finds(&open("(define (f width height) (* width §heigth))"), "did you mean `height`?");
    finds(&open("(define (f height) (draw §heigth))"), "did you mean `height`?");
    finds(&open("(define (f v) (§vectr-ref v 0))"), "Warning unbound-name");
    finds(&open("(define (g proc) (proc)) (define (f h) (g h) (§proc))"), "a local variable");
    for name in ["point2", "points", "point?", "ipoint", "u8-point", "other"] {
        is_quiet(&open(&format!("(define (f point s8-point) (list point s8-point {name}))")));
    }
    is_quiet(&library("(only (not found) heigth)", "(define (f height) heigth)"));
    finds("(define (length-of x) x) (§lenght-of 1)", "did you mean `length-of`?");
}

#[test]
fn unseen_code_lowers_only_the_names_that_it_can_bind() {
    let evaluates = "(define (f x) (eval x (interaction-environment)) (§nowhere))";
    finds(&library("(scheme eval) (scheme repl)", evaluates), "Certain");
    is_quiet("(eval '(define x 1) (interaction-environment)) (display x)");
    finds("(eval '(+ 1 2) (scheme-report-environment 5)) (display §x)", "Certain");

    finds("(define (f) (odd-macro (a . b) (g a))) (display §y) (f)", "Certain");
    is_quiet("(define (f) (odd-define (a . b)) (list a c)) (f)");
    is_quiet("(odd-define (a . b)) (display c)");
    finds("(§define-native f \"code\") (f 1)", "`define-native` is not bound");
    is_quiet("(define (f) (odd (a . b)) 1) (f) (list (odd (x) y))");
    finds(&library("", "(define (f) (§odd-macro (a . b) a))"), "Warning unbound-name");
}

#[test]
fn templates_are_read_without_a_use() {
    finds(&rules("((_ v) (§vectr-ref v 0))"), "template; did you mean `vector-ref`?");
    finds(&rules("((_ (x e) ...) (let ((x e) ... (tmp 1)) (list §tpm x ...)))"), "`tmp`?");
    finds(&rules("((_ x) §(two x))"), "`two` expects 2 arguments, but gets 1");
    finds(&rules("((_ x) (let loop ((i x)) §(loop)))"), "wrong-arity");
    finds(&rules("((_ x) §(vector-ref x \"0\"))"), "wrong-type");
    finds(&rules("((_ x) `(a ,§b))"), "`b` is not bound");
    finds(
        "(define (f) (define-syntax m (syntax-rules () ((_) (later §never)))) (define (later x) x) 1) (f)",
        "`never`",
    );
    for quiet in [
        "((_ x ...) (two x ...))",
        "((_ . x) (two . x))",
        "((_ x) (begin (define (g) (h)) (define (h) x) (g)))",
        "((_ x) (list 'a `(b ,x) (case x ((c) 1) (else 2))))",
        "((_ k) (k a (b c)))",
        "((_ x) (f \"step\" tmp x)) ((_ \"step\" t x) (let ((t x)) t))",
        "((_ x) (or x (car 0)))",
        "((_ n) (define-syntax n (syntax-rules () ((_ y (... ...)) (two y (... ...))))))",
        "((_ x) (guard (e (#t e)) (do ((i 0 (+ i 1))) (x i))))",
        "((_ x) (begin (define-record-type t (make a) t? (a get)) (get (make x))))",
    ] {
        is_quiet(&rules(quiet));
    }
}

#[test]
fn transformers_are_read_without_a_use() {
    let case =
        |clause: &str| r6rs(&format!("(define-syntax f (lambda (x) (syntax-case x () {clause})))"));
    finds(&case("((_ a) §(car #'a x))"), "in this macro's transformer");
    finds(&case("((_ a) (§identifer? #'a) #'a)"), "did you mean `identifier?`?");
    finds(&case("((_ a) #`(§vectr-ref a #,(length (list x))))"), "template");
    is_quiet(&case(
        "((_ a) (with-syntax ((t #'tmp) ((p ...) #'(b c))) #'(let ((t a)) (list tmp p ...))))",
    ));
    is_quiet(&case("((_ a) (let ((use #'(g y))) #`(let ((y a) (g car)) #,use)))"));
}

#[test]
fn other_branches_are_held_to_what_any_scheme_needs() {
    finds(&branch("else", "(begin (define (f l) (car §items)))"), "in this branch");
    finds(&branch("else", "(import (only (a b) g)) (begin (define (f l) (list (g l) §h)))"), "`h`");
    finds(&branch("else", "(begin (define (f l) (§caddr l)))"), "(scheme cxr)");
    finds(&branch("gauche", "(begin (define (f l) §(cons l)))"), "wrong-arity");
    finds(&branch("gauche", "(begin (define (g a) a) (define (f l) §(g l l)))"), "wrong-arity");
    finds(&branch("gauche", "(begin (define (f items) (car §itmes)))"), "`items`?");
    finds(
        "(define (f items) (cond-expand (full-unicode 1) (else (car §itmes)))) (f 1)",
        "`items`?",
    );
    is_quiet(&branch("gauche", "(begin (define (f l) (sys-time (read-line l #t))))"));
    is_quiet(&branch("else", "(import (not found)) (begin (define (f l) (g l)))"));
    is_quiet(&branch(
        "else",
        "(import (scheme cxr) (prefix (srfi 1) s:)) (begin (define (f l) (caddr (s:last l))))",
    ));
    is_quiet(&branch("chicken", "(import (chicken file)) (begin (define create creat))"));
    finds(
        &branch("guile", "(begin (define (g proc) (proc)) (define (f h) (§proc)))"),
        "a local variable",
    );
    is_quiet("(cond-expand (r7rs 1) (else (use-whatever-there-is)))");
}

#[test]
fn a_child_needs_a_protocol_if_its_parent_has_one() {
    let parent = "(import (rnrs)) (define-record-type a (fields x) (protocol (lambda (new) (lambda () (new 0)))))";
    finds(&format!("{parent} §(define-record-type b (parent a))"), "needs a protocol");
    is_quiet(&format!(
        "{parent} (define-record-type b (parent a) (protocol (lambda (p) (lambda () ((p))))))"
    ));
    is_quiet("(import (rnrs)) (define-record-type a) (define-record-type b (parent a)) (make-b)");
}

#[test]
fn a_branch_that_is_huge_or_cyclic_is_given_up() {
    let shared: String = (1..60).map(|i| format!("#{i}=(list #{0}# #{0}#) ", i - 1)).collect();
    let deep = format!("{}1{}", "(list ".repeat(3_000), ")".repeat(3_000));
    for code in [format!("#0=(list 1) {shared}"), "#0=(begin (list #0#) . #0#)".into(), deep] {
        is_quiet(&format!("(cond-expand (full-unicode 1) (else {code}))"));
    }
}

#[test]
fn many_undefined_exports_are_one_finding() {
    finds(
        "(define-library (l) (export §a b c d e f g) (import (scheme base)) (cond-expand (kawa)))",
        "`a` is exported, but not defined; nor are 6 more exports",
    );
}

#[test]
fn an_else_branch_has_what_the_schemes_left_for_it_import() {
    let library = |first: &str| {
        format!(
            "(define-library (l) (export f) (import (scheme base)) (cond-expand (kawa (import (srfi 1))) (else)) (begin (cond-expand ({first} (define f 1)) ((library (scheme base)) (define f 2)) (else (define (f l) §(fold + 0 l))))))"
        )
    };
    is_quiet(&library("gauche").replace('§', ""));
    finds(&library("kawa").replace("§(fold", "(§fold"), "`fold` is used, but not imported");
}

#[test]
fn a_library_of_an_unknown_scheme_may_use_its_names() {
    let rest = "(export f) (import (scheme base)) (begin (define (f) (§native-thing))))";
    is_quiet(&format!("(define-library (scheme other util) {}", rest.replace('§', "")));
    finds(&format!("(define-library (other util) {rest}"), "`native-thing` is not bound");
}
