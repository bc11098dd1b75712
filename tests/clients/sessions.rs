//! Sessions: each answer against a run of its own text, and the settled one against a fresh analysis.

use analysis::{Request, Session, Update};
use concrete::{Limits, Sandbox};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use sscfa::{Loader, Refinements, Severity};
use verify::{Verdict, verify};

use super::runs::{refuted, watch};
use super::*;

fn checking(analysis: Analysis) -> Options {
    Options {
        analysis,
        refine: Some(Refinements::ALL),
        clients: vec![Client::Check],
        ..Options::default()
    }
}

fn bytes(options: &Options, mut answer: Answer) -> String {
    let mut out = Vec::new();
    answer.stats.seconds = 0.0;
    report::json::write(&mut out, options, &answer).unwrap();
    String::from_utf8(out).unwrap()
}

/// Takes a session through the versions. Gives how many answers were provisional, or what is wrong with one.
fn follow(versions: &[String], options: &Options) -> Result<usize, String> {
    let request =
        Request { options, catalog: sscfa::catalog(), queries: &Default::default(), flows: true };
    let (mut session, mut provisional, mut last) = (Session::default(), 0, None);
    for (number, text) in versions.iter().enumerate() {
        let loader = Loader::default().buffer("p.scm", text[..].into());
        let loaded = loader.reload("p.scm".as_ref(), session.reloader(Update::Quick));
        assert_eq!(
            loaded.as_ref().err().map(ToString::to_string),
            loader.load("p.scm").err().map(|it| it.to_string())
        );
        let Ok(mut program) = loaded else { continue };
        let read = |run: &mut analysis::Run| {
            let answer = request.read(run);
            let limits = Limits { steps: Some(5_000), memory: 1 << 22, ..Limits::default() };
            (verify(run, &answer, Sandbox::default(), limits), answer)
        };
        let ((verdict, answer), _) =
            session.read(&mut program, request, Update::Quick, read).unwrap();
        let wrong = refuted(&program, &answer, &watch(&program));
        let values = answer.variables.iter().flat_map(|it| it.values.iter());
        let retired = values.filter(|it| ["lambda@builtin", "record@builtin"].contains(&&***it));
        if !matches!(verdict, Verdict::Covered { .. }) || !wrong.is_empty() || retired.count() > 0 {
            let earlier = &versions[number.saturating_sub(1)];
            return Err(format!(
                "version {number}: {verdict:?} {wrong:?}\n{earlier}\nbecame\n{text}"
            ));
        }
        provisional += usize::from(answer.is_provisional());
        last = Some(loader);
    }
    let Some(loader) = last else { return Ok(0) };
    let mut program = loader.reload("p.scm".as_ref(), session.reloader(Update::Settled)).unwrap();
    let settled = session.answer(&mut program, request, Update::Settled).unwrap();
    match bytes(options, settled)
        == bytes(options, analyze(&loader.load("p.scm").unwrap(), options).unwrap())
    {
        true => Ok(provisional),
        false => Err(format!("it settles to another answer for\n{}", versions[versions.len() - 1])),
    }
}

/// The definitions that no program assigns become a library.
fn with_library(program: &str) -> String {
    let (moved, rest): (Vec<_>, Vec<_>) = program.lines().partition(|it| {
        ["tagged? ", "box ", "counter "]
            .iter()
            .any(|name| it.starts_with(&format!("(define ({name}")))
    });
    format!(
        "(define-library (l) (export tagged? box counter) (import (scheme base)) (begin\n{}))\n\
         (import (scheme base) (scheme read) (scheme lazy) (scheme case-lambda) (sscfa) (l))\n{}",
        moved.join("\n"),
        rest.join("\n")
    )
}

/// A program and its edits. One changes a choice that spells it, and so any part of it. The others
/// are those of the bench, and undoing the last.
fn versions(mut choices: Vec<u8>, steps: &[(u8, u16)]) -> Vec<String> {
    let is_linked = choices[0].is_multiple_of(2);
    let spell = |choices: &[u8]| {
        // Inside a procedure, so that not every edit is one of the top level.
        let text = generate::program(choices);
        let (start, last) = text.rsplit_once('\n').unwrap();
        let text = format!("{start}\n(define (main x) {last})\n(main x)");
        if is_linked { with_library(&text) } else { text }
    };
    let mut all = vec![spell(&choices)];
    for &(kind, seed) in steps {
        let (kind, now) = (usize::from(kind) % 16, &all[all.len() - 1]);
        let next = match kind {
            0..9 => edit::apply(now, kind, seed.into()),
            9 | 10 => edit::pick(mutate::all(now), seed.into(), "mutant").map(|it| it.apply(now)),
            11 => all.iter().rev().nth(1).cloned(),
            _ => {
                let at = usize::from(seed >> 8) % choices.len();
                choices[at] = seed as u8;
                Some(spell(&choices))
            }
        };
        all.extend(next);
    }
    all
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for a longer search.
#[test]
fn every_answer_to_random_edits_covers_its_own_run() {
    let mut config =
        Config { failure_persistence: None, max_shrink_iters: 60, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        (config.cases, config.rng_seed) = (24, RngSeed::Fixed(1));
    }
    let (cases, provisional) = (config.cases as usize, std::cell::Cell::new(0));
    let (choices, steps) = (
        prop::collection::vec(any::<u8>(), 20..120),
        prop::collection::vec(any::<(u8, u16)>(), 6..9),
    );
    let outcome =
        TestRunner::new(config).run(&(choices, steps, 0..5usize), |(choices, steps, setting)| {
            let (analysis, k, cap) = [
                (Analysis::Global, 0, 0),
                (Analysis::Adaptive, 0, 8),
                (Analysis::Adaptive, 0, 1),
                (Analysis::Adaptive, 1, 2),
                (Analysis::Global, 1, 0),
            ][setting];
            let found =
                follow(&versions(choices, &steps), &Options { k, cap, ..checking(analysis) });
            provisional.set(provisional.get() + found.map_err(TestCaseError::fail)?);
            Ok(())
        });
    outcome.unwrap_or_else(|error| panic!("{error}"));
    assert!(provisional.get() > 2 * cases, "only {} answers were reused", provisional.get());
}

/// Each is a program in which `«before|after»` is an edit. The code around it reads the same in both,
/// but has other transitions.
const DISTANT: &[&str] = &[
    // What a predicate proves, and so what its caller's branch sees.
    "(define (ok? x) «(pair? x)|(not x)») (define (f x) (if (ok? x) (list x) 0)) (f '(1)) (f #f)",
    "(define (stop x) «(error \"no\")|x») (define (f x) (if (not (pair? x)) (stop x)) (if (pair? x) 1 (list x))) (f '(1)) (f 2)",
    "(define (ok? x) «(pair? x)|(not x)») (define (fine? x) (ok? x)) (define (f x) (if (fine? x) (list x) 0)) (f '(1)) (f #f)",
    "(define (is? x tag) («eq?|(lambda (a b) (not (eq? a b)))» x tag)) (define (f x) (if (is? x 'a) (list x) 0)) (f 'a) (f 'b)",
    // What holds where a procedure is made.
    "(define (get) (car (list 1 'a))) (define n (if (read) 'a (get))) («+|list» n) (define (f) (let ((y n)) y)) (f)",
    // What a callee disturbs.
    "(define n 1) (define (g) «0|(set! n 'a)») (define (f) (set! n 2) (g) (let ((m n)) m)) (f)",
    "(define v (vector 1)) (vector-set! v 0 1) (define (g) «0|(vector-set! v 0 'a)») (define (f) (if (number? (vector-ref v 0)) (begin (g) (let ((y (vector-ref v 0))) y)))) (f)",
    // Whether a first value is ever read.
    "(define n 1) (define (h) (let ((m n)) m)) (define (f x) «(set! n 2)|(if x (set! n 2))» (h)) (f #f)",
    "(define (make) (vector 'blank)) (define (f) (let ((v (make))) «(vector-set! v 0 1)|» (let ((y (vector-ref v 0))) y))) (vector-set! (vector 0) 0 0) (f)",
    // What a closure must carry, through the procedures that name it.
    "(define (outer a b) (define (inner) «a|b») (define (middle) (lambda () (inner))) ((middle))) (define y (outer 1 2))",
    // A call that had the wrong number of operands has no edge.
    "(define (g «|x») 1) (define (f h) (let ((y (h 5))) y)) (f g)",
    // One that could fail already has another irritant.
    "(define (g «x|») 1) (define (other) 2) (for-each (lambda (h) (guard (e (#t (let ((y (car (error-object-irritants e)))) y))) (h 5))) (list other g))",
    // The first write to a field, a handler, a continuation and a parameter.
    "(define p '(1)) (define (f) (let ((y (car p))) y)) (define (g) «0|(set-car! p 'a)») (g) (f)",
    "(define (f) (car 5)) (define (g) (call/cc (lambda (k) «(with-exception-handler (lambda (e) (k 1)) f)|(list 0) (with-exception-handler (lambda (e) (k 'a)) f)»))) (define y (g))",
    "(define k #f) (define n 0) (define (f) (let ((y (call/cc (lambda (c) (set! k c) 1)))) «y|(list y)»)) (define (g) (set! n 1) (k 'a)) (define z (f)) (if (= n 0) (g))",
    "(define p (make-parameter 1)) (define (f) (let ((y (p))) y)) (define (g) (parameterize ((p «2|'a»)) (f))) (g) (f)",
    "(define-syntax m (syntax-rules () ((_ x) «(list x)|(vector x)»))) (define (f x) (m x)) (define y (f 1))",
];

pub fn both(source: &str) -> [String; 2] {
    let (start, rest) = source.split_once('«').unwrap();
    let (edit, end) = rest.split_once('»').unwrap();
    <[&str; 2]>::from(edit.split_once('|').unwrap()).map(|it| [start, it, end].concat())
}

/// With so much else in a program, only what an edit concerns is surveyed again.
fn padded(source: &str) -> [String; 2] {
    let rest: String =
        (0..100).map(|i| format!("(define (p{i} x) (cons (cdar x) (caar x)))")).collect();
    both(source).map(|it| format!("{rest}\n{it}"))
}

/// Nothing calls `f`, so only success types find the fault that the edit makes.
const UNREACHED: &[&str] = &[
    "(define (f) (car «'(1)|1»))",
    "(define (g x) («list|car» x)) (define (h x) (g x)) (define (f) (h 1))",
    "(define (g) (list 0) «'(1)|1») (define (h) (g)) (define (f) (car (h)))",
    "(define (ok? x) (list 0) («pair?|number?» x)) (define (f x) (if (ok? x) (car x) 0))",
    "(define (stop) (list 0) «(stop)|1») (define (g x) (if (number? x) (stop)) (car x)) (define (f) (g 1))",
    "(define n «'(1)|1») (define (f) (car n))",
];

#[test]
fn success_types_follow_an_edit_through_callers() {
    let faults = |answer: &Answer| {
        let all = answer.findings.iter().flatten().filter(|it| it.rule == "wrong-type");
        Vec::from_iter(all.map(|it| (it.at.to_string(), it.message.clone())))
    };
    for [good, bad] in UNREACHED.iter().map(|it| padded(it)) {
        let all = answers(Analysis::Global, &[&good, &bad, &good]);
        let [before, after] = [&good, &bad].map(|it| faults(&answers(Analysis::Global, &[it])[0]));
        let edit = bad.lines().last().unwrap();
        assert!(all[1].reuse.unwrap().afresh.is_none() && before != after, "{edit}");
        assert_eq!(
            Vec::from_iter(all.iter().map(faults)),
            [before.clone(), after, before],
            "{edit}"
        );
    }
    // A field can only gain sorts until the session settles.
    let [bad, good] = padded(
        "(define-record-type r (make v) r? (v get)) (define (new v) (make v)) (define (a) (new 1))
         (define (b) «0|(new '(1))») (define (f x) (car (get x)))",
    );
    let all = answers(Analysis::Global, &[&bad, &good]);
    assert_eq!(Vec::from_iter(all.iter().map(|it| faults(it).len())), [1, 0]);
}

#[test]
fn an_edit_reaches_code_whose_text_is_the_same() {
    for analysis in [Analysis::Global, Analysis::Adaptive] {
        let mut provisional = 0;
        for [before, after] in DISTANT.iter().map(|it| padded(it)) {
            for versions in
                [[before.clone(), after.clone(), before.clone()], [after.clone(), before, after]]
            {
                provisional +=
                    follow(&versions, &checking(analysis)).unwrap_or_else(|it| panic!("{it}"));
            }
        }
        assert!(provisional >= 3 * DISTANT.len(), "only {provisional} answers were reused");
    }
}

fn answers(analysis: Analysis, versions: &[&str]) -> Vec<Answer> {
    let mut session = sscfa::Session::new(&checking(analysis), &["uncaught"]).unwrap();
    versions.iter().map(|it| session.update(load(it)).unwrap()).collect()
}

/// Other Schemes give more irritants than `run` does, so a run alone does not show all that is needed.
#[test]
fn a_reused_answer_has_the_flows_of_a_fresh_one() {
    for [before, after] in DISTANT.iter().map(|it| padded(it)) {
        let reused = answers(Analysis::Global, &[&before, &after]).pop().unwrap();
        let fresh = answers(Analysis::Global, &[&after]).pop().unwrap();
        for (reused, fresh) in reused.variables.iter().zip(&fresh.variables) {
            let lacks =
                Vec::from_iter(fresh.values.iter().filter(|it| !reused.values.contains(it)));
            assert!(lacks.is_empty(), "`{}` lacks {lacks:?} in {after}", fresh.name);
        }
    }
}

#[test]
fn a_fault_comes_with_its_edit_and_goes_with_the_undoing() {
    let [good, bad] = both(
        "(define (size s) (string-length s)) (define (f x) (size «\"a\"|(list x)»)) (size \"b\") (f 1)",
    );
    let certain = |answer: &Answer| {
        answer.findings.iter().flatten().filter(|it| it.severity == Severity::Certain).count()
    };
    let all = answers(Analysis::Adaptive, &[&good, &bad, &good]);
    assert_eq!(
        all.iter().map(|it| (certain(it), it.is_provisional())).collect::<Vec<_>>(),
        [(0, false), (1, true), (0, true)]
    );
    // The pair of the edit is retired with it.
    let values = |answer: &Answer| {
        answer.variables.iter().find(|it| it.name == "s").unwrap().values.join(" ")
    };
    assert!(
        values(&all[1]).contains("pair@") && !values(&all[2]).contains("pair"),
        "{}",
        values(&all[2])
    );
}

#[test]
fn an_edit_costs_what_it_changes() {
    let rest: String = (0..200)
        .map(|i| format!("(define (f{i} x) (map car (list (list x {i})))) (f{i} 'a)\n"))
        .collect();
    let [before, after] = both("(define (g x) (+ x «1|2»)) (g 1)").map(|it| it + &rest);
    let all = answers(Analysis::Global, &[&before, &format!("; A comment.\n{before}"), &after]);
    let [first, comment, edit] = [0, 1, 2].map(|it| all[it].reuse.unwrap());
    assert_eq!((first.afresh, first.kept), (Some("it is the first answer"), 0));
    assert_eq!((comment.afresh, comment.derived, all[1].is_provisional()), (None, 0, false));
    assert!(
        edit.afresh.is_none() && edit.kept == first.derived && edit.derived * 100 < edit.kept,
        "{edit:?}"
    );
}

#[test]
fn queries_follow_an_edit() {
    let [before, after] = both(
        "(define (f) (raise 1)) (define (g) «(guard (e (#t 0)) (f))|(list (f))») (guard (e (#t 0)) (raise 2)) (g)",
    );
    let all = answers(Analysis::Adaptive, &[&before, &after]);
    assert_eq!(
        all.iter()
            .map(|it| (it.answers.as_ref().unwrap().len(), it.is_provisional()))
            .collect::<Vec<_>>(),
        [(0, false), (1, true)]
    );
}

#[test]
fn it_runs_afresh_where_that_is_better_and_says_why() {
    for (analysis, source, why) in [
        (Analysis::Auto, "(list «1|2»)", "the program is small"),
        (Analysis::Pdcfa, "(list «1|2»)", "this analysis has no heap"),
        (
            Analysis::Global,
            "(list «1|(native)»)",
            "the edit changes how the whole program is analysed",
        ),
    ] {
        let [before, after] = both(source);
        let answer = answers(analysis, &[&before, &after]).pop().unwrap();
        assert_eq!((answer.reuse.unwrap().afresh, answer.is_provisional()), (Some(why), false));
    }
}
