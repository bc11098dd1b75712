//! The clients on small programs, and their claims against concrete runs.

mod check;
#[path = "../../benches/edits/edit.rs"]
#[allow(dead_code, reason = "the bench uses the rest")]
mod edit;
mod effects;
mod findings;
#[path = "../verify/generate.rs"]
mod generate;
#[path = "../../benches/mutants/mutate.rs"]
#[allow(dead_code, reason = "the bench uses the rest")]
mod mutate;
mod names;
mod queries;
mod quiet;
mod refuted;
mod reloads;
mod runs;
mod sessions;
mod success;
#[path = "../support/mod.rs"]
mod support;
mod watcher;
mod why;

use crate::support::{ANALYSES, load};
use sscfa::{Analysis, Answer, Client, Options, Program, analyze};

fn options(analysis: Analysis) -> Options {
    let clients = vec![Client::Check, Client::Escape, Client::Dependence, Client::Why];
    let mut options = Options { analysis, clients, ..Options::default() };
    if !matches!(analysis, Analysis::Auto | Analysis::Adaptive | Analysis::Global) {
        options.budget.configurations = 3_000;
    }
    options
}

fn answer(source: &str, analysis: Analysis) -> Answer {
    analyze(&load(source), &options(analysis)).unwrap()
}

/// A program of one line, and the position that follows its `§`.
fn marked(source: &str) -> (String, String) {
    let column = source.chars().position(|c| c == '§').expect("there is a mark") + 1;
    (source.replace('§', ""), format!("1:{column}"))
}

/// The corpus, or the folder that `SSCFA_PROGRAMS` names.
fn corpus() -> Vec<(String, Program)> {
    let folder = std::env::var_os("SSCFA_PROGRAMS");
    folder.map_or_else(support::corpus, |folder| support::programs_in(folder.as_ref()))
}

/// Programs in which something outlives its call, or is changed, by a way that is easy to miss.
const TRICKY: &[&str] = &[
    "(define (f) (id (cons 1 2))) (define (id x) x) (car (f))",
    "(define (f) (let ((p (cons 1 2))) (lambda () p))) ((f))",
    "(define (f) (let ((p (cons 1 2))) (define (g) p) (define (h) (g)) (list h))) ((car (f)))",
    "(define (f b) (set-car! b (vector 1)) 0) (define (g) (let ((b (list 0))) (f b) (car b))) (g)",
    "(define keep #f) (define (f) (set! keep (list (vector 1))) 0) (f) keep",
    "(define (f) (let ((c '(0))) (set-car! c (vector 1)) c)) (define (g) (f) 0) (g) (f)",
    "(define (f n old) (let ((b (list 0))) (if old (set-car! old (vector n)) (f 1 b)) (vector? (car b))))
     (f 0 #f)",
    "(define (f bump) (let ((n 0)) (if bump (bump) (f (lambda () (set! n (+ n 1))))) n)) (f #f)",
    "(define (f k) (k (cons 1 2))) (car (call/cc f))",
    "(define k #f) (define n 0)
     (define (f) (let ((p (list 0))) (call/cc (lambda (c) (set! k c))) (set! n (+ n 1)) (car p)))
     (f) (if (< n 3) (k 0) n)",
    "(define (f) (let ((p (list 0))) (let ((r (call/cc values))) (if (pair? r) (set-car! r (car p))) r)))
     (let ((r (f))) (if (procedure? r) (r (list 1)) r))",
    "(define (f) (raise (list 1))) (guard (e (#t e)) (f))",
    "(define n 0) (define (f x) (car x))
     (call/cc (lambda (k) (with-exception-handler (lambda (e) (set! n 1) (k 0)) (lambda () (f 5))))) n",
    "(define (f) (let ((p (list 1))) (+ (raise-continuable p) (car p))))
     (define seen #f) (with-exception-handler (lambda (e) (set! seen e) 1) f) seen",
    "(define n 0) (define (f k) (k 0))
     (call/cc (lambda (k) (dynamic-wind list (lambda () (f k)) (lambda () (set! n 1))))) n",
    "(define p (make-parameter 0)) (define (get) (p))
     (define (f) (parameterize ((p (list 1))) (get))) (f) (get)",
    "(define (f) (let ((p (list 1))) (delay (cons p p)))) (define (g d) (force d) 0)
     (define d (f)) (g d) (g d) (force d)",
    "(define (f) (values (list 1) (vector 2))) (define (g) (call-with-values f list)) (g)",
    "(define (f . xs) xs) (define (g) (apply f 1 2 3 4 5 (list (vector 6)))) (g)",
    "(define-record-type cell (cell v) cell? (v get put!))
     (define (f c) (put! c (cell 1)) 0) (define (g c) (get c)) (define c (cell 0)) (f c) (g c)",
    "(define (f v) (vector-fill! v (list 1)) 0) (define (g op x) (op x 0))
     (define v (g vector-copy (vector 1))) (g vector-fill! v) (f v) (vector->list v)",
    "(define (f s) (string-set! s 0 #\\a)) (define (g s) (string->list s)) (define (h l) (length l))
     (define s (make-string 1)) (define l (list s)) (f s) (g s) (set-cdr! l '()) (h l) (equal? l l)",
    "(define (f) (let ((v (make-vector 1 0))) (if old (vector-set! old 0 1)) v))
     (define old #f) (set! old (f)) (f) (vector-ref old 0)",
    "(define (f) (let ((d (read (open-input-string \"(#(1))\")))) (vector-set! (car d) 0 (list 2)) d))
     (vector-ref (car (f)) 0)",
    "(define (f) (do ((i 0 (+ i 1)) (all '() (cons (box i) all))) ((= i 2) all)))
     (define (g) (for-each (lambda (b) (set-box! b (display 1))) (f))) (g) (map unbox (f))",
];

/// A program with more pair sites at one address than the heap tells apart.
fn crowd() -> String {
    let makers: String =
        (0..40).map(|i| format!("(define (m{i}) (note (cons {i} {i})) 0) (m{i}) ")).collect();
    format!(
        "(define last #f) (define (note p) (set! last p)) {makers}
         (define (change) (set-car! last (vector 1)) 0) (define (look) (car last))
         (define (peek p) (car p)) (define one (cons 1 2)) (note one) (change) (peek one)
         (define found (look)) (define other (cdr last)) found"
    )
}
