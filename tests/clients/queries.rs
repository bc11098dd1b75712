//! The shipped queries: on cases, and against what runs show.

use std::collections::BTreeSet;

use concrete::{Limits, Outcome, Sandbox};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use sscfa::{Analysis, Options, OptionsError, Refinements, analyze_with_queries};

use crate::support::{ANALYSES, load};

/// The lines of the answers, unless the run is incomplete.
fn lines(source: &str, query: &str, options: &Options) -> Option<BTreeSet<u32>> {
    let answers = analyze_with_queries(&load(source), options, &[query]).unwrap().answers?;
    Some(answers.iter().map(|it| it.at.line).collect())
}

fn under(analysis: Analysis) -> Options {
    let refine = (analysis == Analysis::Global).then_some(Refinements::ALL);
    Options { refine, clients: Vec::new(), ..crate::options(analysis) }
}

#[test]
fn the_cases_have_exactly_their_lines() {
    for line in include_str!("../cases/queries.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [program, query] = ["program", "query"].map(|it| case[it].as_str().unwrap());
        let expected: BTreeSet<u32> = serde_json::from_value(case["lines"].clone()).unwrap();
        for analysis in [Analysis::Auto, Analysis::Ssgcfa, Analysis::Global] {
            let found = lines(program, query, &under(analysis));
            assert_eq!(found.as_ref(), Some(&expected), "{} under {analysis}", case["name"]);
        }
    }
}

/// A `§` starts a line that has an answer, and a `¶` one that has none. No other line has any.
#[track_caller]
fn expect(query: &str, cases: &[&str]) {
    let mut wrong = Vec::new();
    for marked in cases {
        let marks = marked.chars().filter(|it| "§¶".contains(*it));
        let expected: BTreeSet<u32> =
            (2..).zip(marks).filter(|it| it.1 == '§').map(|it| it.0).collect();
        let source = marked.replace(['§', '¶'], "\n");
        let found = lines(&source, query, &Options::default()).unwrap();
        wrong.extend((found != expected).then(|| format!("{marked}: {found:?}")));
        for analysis in ANALYSES {
            let found = lines(&source, query, &under(analysis));
            let is_missed = found.is_some_and(|it| !it.is_superset(&expected));
            wrong.extend(is_missed.then(|| format!("{marked}: {analysis} misses one")));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn uncaught_asks_the_stack() {
    expect(
        "uncaught",
        &[
            "(define (f) §(raise 1)) ¶(guard (e (#t 0)) (f)) (f)",
            "(define (f) ¶(raise 1)) (define (try t) (guard (e (#t 0)) (t))) (try f)",
            "(with-exception-handler (lambda (e) §(raise e)) (lambda () ¶(raise-continuable 1)))",
            "¶(guard (e ((string? e) 0)) (if (read) §(raise 1) ¶(raise \"s\")))",
            "(guard (e ((number? e) 0)) (guard (e ((string? e) 0)) ¶(raise 1)))",
            "(define-record-type oops (make-oops) oops?) (guard (e ((oops? e) 0)) (car (read)) ¶(raise (make-oops)))",
            "¶(with-exception-handler (lambda (e) 0) (lambda () §(error \"no\")))",
            "(define later (guard (e (#t #f)) (lambda () §(error \"no\")))) ¶(later)",
            "§(for-each raise (read))",
            "§(assert (read))",
            "(list-tail (read) 2) (car (read))",
            "(define-library (l) (export f) (import (scheme base)) (begin (define (f) §(raise 1))))",
        ],
    );
}

#[test]
fn tainted_follows_what_is_computed() {
    expect(
        "tainted",
        &[
            "(define (in n) (string-append \"a/\" n)) (define (at n) (in n)) §(open-input-file (at (read-line))) ¶(delete-file (at \"x\"))",
            "§(load (read-line))",
            "(define p (cons (read-line) \"x\")) §(delete-file (car p)) ¶(delete-file (cdr p))",
            "§(open-input-file (cadr (command-line)))",
            "§(with-output-to-file (get-environment-variable \"LOG\") newline)",
            "§(eval (list 'display (list (read))) (environment '(scheme base)))",
            "§(for-each delete-file (call-with-input-file \"list\" read))",
            "§(apply delete-file (list (read-line)))",
            "(define (hold x) (lambda () x)) §(delete-file ((hold (read-line))))",
            "(define s (make-string 1)) (define t (make-string 1)) (string-set! s 0 (read-char)) §(delete-file s) ¶(delete-file t)",
            "(define b (make-bytevector 1)) (read-bytevector! b) §(delete-file (utf8->string b))",
            "(define o (open-output-string)) (parameterize ((current-output-port o)) (display (read))) §(delete-file (get-output-string o))",
            "(guard (e (#t §(delete-file e))) ¶(raise (read-line)))",
            "§(delete-file (call/cc (lambda (k) (k (read-line)))))",
            "(import (scheme base) (scheme file) (only (gone) quoted)) §(delete-file (quoted (read-line)))",
            "(define name (if (read) \"a\" \"b\")) ¶(delete-file name)",
        ],
    );
}

#[test]
fn recursion_is_of_calls_and_not_of_frames() {
    expect(
        "recursion",
        &[
            "(define (zero) 0) (define (sum l) (+ 1 (if (null? l) ¶(zero) §(sum (cdr l))))) ¶(sum (read))",
            "(define (even n) (if (= n 0) #t ¶(odd (- n 1)))) (define (odd n) (not §(even n))) ¶(even (read))",
            "(define (walk t) (if (pair? t) §(map walk t) t)) ¶(walk (read))",
            "(define (step n) n) (let loop ((n (read))) (when (> n 0) ¶(step n) ¶(loop (- n 1))))",
            "(define (f more?) (if more? (+ 1 ¶(f #f)) 0)) (f #t)",
            "(define (app f) (+ 1 §(f))) ¶(app (lambda () (app (lambda () 1))))",
            "(define (app f) (+ 1 ¶(f))) (app (lambda () 1)) (app (lambda () 2))",
        ],
    );
}

#[test]
fn an_unknown_query_is_refused_and_an_incomplete_run_has_no_answers() {
    let (program, mut options) = (load("(raise (list (read)))"), Options::default());
    let refused = analyze_with_queries(&program, &options, &["nothing"]).unwrap_err();
    assert_eq!(refused, OptionsError::UnknownQuery("nothing".into()));
    options.budget.configurations = 1;
    assert!(analyze_with_queries(&program, &options, &["uncaught"]).unwrap().answers.is_none());
}

/// What a run reports through: in the analysed program, `watched` is the bare call.
const WATCHED: &str = "(define pending (make-parameter '()))
(define-syntax watched (syntax-rules () ((_ line call)
  (begin (when (memv line (pending)) (report 'recursion line))
         (parameterize ((pending (cons line (pending)))) call)))))
(define (report query line) (for-each (lambda (x) (display x out)) (list query \" \" line \"\\n\")))
(define out (current-output-port))
(define (seen line name) (when (memv #\\! (string->list name)) (report 'tainted line)) name)";

const PRELUDE: &str = "(define n 5) (define s \"s\") (define t (make-string 1 #\\t)) \
    (define p (list \"p\")) (define o (open-output-string)) (define q (make-parameter \"q\")) \
    (define (same x) x) (define (hold x) (lambda () x)) (define (app f x) (f x)) (define k same)";

/// Each capital letter is a hole: a `S`tring, a `F`unction on strings, a `G` that may recur or an `E`ffect. `<` and `>` mark
/// a call that is no tail call, `[` and `]` the operand of a sink, and `^` begins a line.
fn templates(hole: char) -> [&'static [&'static str]; 2] {
    match hole {
        'G' => {
            [&["f"], &["f", "F", "(lambda (s) (app f s))", "(lambda (s) (car (map f (list S))))"]]
        }
        'F' => [
            &["same", "k", "string-copy", "f"],
            &["(lambda (s) S)", "(lambda (s) E S)", "(let ((s S)) (lambda (x) s))"],
        ],
        'S' => [
            &["s", "t", "\"c\"", "(read-line)", "(car p)", "(q)", "(get-output-string o)"],
            &[
                "(string-append S S)",
                "(string-copy <(F S)>)",
                "(string-copy <(app F S)>)",
                "((hold S))",
                "(begin E S)",
                "(if (> n 1) S S)",
                "(let ((s S)) S)",
                "(car (map F (list S)))",
                "(vector-ref (vector S S) 1)",
                "(list->string (reverse (string->list S)))",
                "(symbol->string (string->symbol S))",
                "(guard (e (else S)) S)",
                "(guard (s ((string? s) S)) S)",
                "(call/cc (lambda (k) S))",
                "(parameterize ((q S)) S)",
                "(apply F (list S))",
                "(begin ^(raise S) S)",
                "(begin ^(error \"no\" S) S)",
                "(dynamic-wind (lambda () E) (lambda () S) (lambda () #f))",
                "(with-exception-handler (lambda (e) S) (lambda () S))",
                "(string-map char-upcase S)",
                "(call-with-values (lambda () (values S S)) (lambda (x s) S))",
            ],
        ],
        _ => [
            &["(set! n (- n 1))", "(guard (e (else #f)) ^(delete-file [s]))"],
            &[
                "(guard (e (else #f)) ^(delete-file [S]))",
                "(set! s S)",
                "(set-car! p S)",
                "(write-string S o)",
                "(string-set! t 0 (string-ref (string-append S \"c\") 0))",
                "(parameterize ((current-output-port o)) (display S))",
            ],
        ],
    }
}

fn fill(template: &str, depth: usize, choices: &mut dyn Iterator<Item = usize>, text: &mut String) {
    for character in template.chars() {
        if !character.is_ascii_uppercase() {
            text.push(character);
            continue;
        }
        let (shape, choice) = (choices.next().unwrap_or(0), choices.next().unwrap_or(0));
        let among = templates(character)[usize::from(shape % 5 >= depth.max(1))];
        fill(among[choice % among.len()], depth + 1, choices, text);
    }
}

/// The program to analyse, and one with the same lines that prints what it shows.
fn programs(choices: &[u8]) -> [String; 2] {
    let mut text = String::new();
    let body = "(define (f s) (set! n (- n 1)) (if (negative? n) s (string-append S <(G S)>))) E E (f S) E (guard (e (else #f)) ^(delete-file [S]))";
    fill(body, 0, &mut choices.iter().map(|&it| it.into()), &mut text);
    let (mut plain, mut watched, mut line) = (PRELUDE.to_owned(), PRELUDE.to_owned(), 1);
    for piece in text.replace("(> n 1)", "(positive? n)").replace("->", "→").chars() {
        line += u32::from("<^".contains(piece));
        let [ours, theirs]: [String; 2] = match piece {
            '^' => ["\n".into(), "\n".into()],
            '<' => ["\n".into(), format!("\n(watched {line} ")],
            '[' => [String::new(), format!("(seen {line} ")],
            '>' | ']' => [String::new(), ")".into()],
            '→' => ["->".into(), "->".into()],
            _ => [piece.into(), piece.into()],
        };
        plain += &ours;
        watched += &theirs;
    }
    [plain, WATCHED.replace('\n', " ") + &watched]
}

/// Each query that a run of the `watched` program shows to have an answer, with the line.
fn shown(watched: &str) -> BTreeSet<(String, u32)> {
    let mut world = Sandbox::new(Vec::new(), b"!\n".repeat(200)).keeping_output();
    let limits = Limits { steps: Some(100_000), ..Limits::default() };
    let outcome = concrete::run(&load(watched), &mut world, limits);
    let output = world.output();
    let reports = output.lines().filter_map(|it| it.split_once(' '));
    let mut shown: BTreeSet<_> =
        reports.map(|(query, line)| (query.into(), line.parse().unwrap())).collect();
    if let Outcome::Error(error) = outcome
        && ["uncaught exception", "no ", "a handler returned"]
            .iter()
            .any(|it| error.message().contains(it))
    {
        shown.insert(("uncaught".into(), error.position().unwrap().line));
    }
    shown
}

#[test]
fn what_a_run_shows_is_among_the_answers() {
    let config = Config {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Config::default()
    };
    let all = std::cell::RefCell::new(Vec::new());
    proptest!(config, |(choices in prop::collection::vec(any::<u8>(), 40..160))| {
        let [plain, watched] = programs(&choices);
        let (shown, program) = (shown(&watched), load(&plain));
        for analysis in [Analysis::Auto, Analysis::Global] {
            let answer = analyze_with_queries(&program, &under(analysis), &["recursion", "tainted", "uncaught"]);
            let Some(answers) = answer.unwrap().answers else { continue };
            let found: BTreeSet<_> = answers.iter().map(|it| (it.query.to_owned(), it.at.line)).collect();
            prop_assert!(found.is_superset(&shown), "{analysis}: {:?}\n{plain}", shown.difference(&found));
        }
        all.borrow_mut().extend(shown.into_iter().map(|it| it.0));
    });
    for query in ["recursion", "tainted", "uncaught"] {
        let count = all.borrow().iter().filter(|it| *it == query).count();
        assert!(count >= 5, "the runs showed {query} only {count} times");
    }
}
