//! Programs that run, so that a certain fault, a missed flow or dead code would be a false claim.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use sscfa::{Loader, Refinements, Severity};
use syntax::source::FileId;

use super::findings::expect;
use super::runs::{refuted, watch};
use super::*;

fn choices_of_analysis() -> [Options; 3] {
    let check = |analysis, refine| Options {
        analysis,
        refine,
        clients: vec![Client::Check],
        ..Options::default()
    };
    [
        check(Analysis::Auto, None),
        check(Analysis::Adaptive, Some(Refinements::ALL)),
        check(Analysis::Global, None),
    ]
}

/// What is wrong with an answer for the main file of a case.
fn mistakes(case: &Value, program: &Program, answer: &Answer) -> Vec<String> {
    let live = case["live"].as_array().map_or(&[][..], |lines| lines);
    let mut wrong = refuted(program, answer, &watch(program));
    for finding in answer.findings.iter().flatten() {
        let is_live = finding.at.file.is_none() && live.contains(&finding.at.line.into());
        if finding.severity == Severity::Certain
            || finding.rule == "use-before-definition"
            || (finding.rule.starts_with("unreached-") && is_live)
        {
            wrong.push(format!("{}: {}", finding.at, finding.message));
        }
    }
    for (name, values) in case["includes"].as_object().into_iter().flatten() {
        let variables = answer.variables.iter().filter(|it| it.name == *name);
        let flows: Vec<&str> = variables.flat_map(|it| it.values.iter()).map(|it| &**it).collect();
        for value in values.as_array().unwrap().iter().map(|it| it.as_str().unwrap()) {
            if !flows.contains(&value) && !flows.contains(&"unknown") {
                wrong.push(format!("`{name}` lacks {value}: {flows:?}"));
            }
        }
    }
    wrong
}

fn assert_hold(cases: &str) {
    let mut wrong = Vec::new();
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (folder, main) = (tempfile::tempdir().unwrap(), case["file"].as_str().unwrap());
        let beside =
            case["files"].as_object().into_iter().flatten().map(|(name, text)| (&**name, text));
        for (name, text) in beside.chain([(main, &case["program"])]) {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text.as_str().unwrap()).unwrap();
        }
        let program = Loader::default().load(folder.path().join(main)).unwrap();
        for options in choices_of_analysis() {
            let found = mistakes(&case, &program, &analyze(&program, &options).unwrap());
            let place = |it| format!("{}, {}: {it}", case["name"], options.analysis);
            wrong.extend(found.into_iter().map(place));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_refuted_cases_hold() {
    assert_hold(include_str!("../cases/refuted.jsonl"));
}

#[test]
fn so_do_others_of_their_kinds() {
    assert_hold(include_str!("../cases/refuted-kinds.jsonl"));
}

#[test]
fn a_definition_has_its_place_in_the_expansion_and_not_in_the_text() {
    const SWAPPED: &str = "(define-syntax swapped (syntax-rules () ((_ b a) (begin a b))))";
    let cases = [
        format!("{SWAPPED} (swapped (define (f) 1) (display (§f)))"),
        format!("{SWAPPED} (swapped (display (f)) (define (f) 1))"),
        format!("{SWAPPED} (let () (swapped (define (f) 1) (define a (§f))) a)"),
        "(define (my-macro-step x) (define a (§g x)) (define (g y) y) a) (my-macro-step 1)".into(),
        "(let-syntax () (define a (§g)) (define (g) 1) a)".into(),
        "(define p (§make 1)) (define-record-type t (make x) t? (x get)) (get p)".into(),
        "(letrec ((a (f)) (f (lambda () 1))) a)".into(),
    ];
    expect(&cases.map(|it| (&*it.leak(), &["is used before its definition"][..])));
}

#[test]
fn a_use_is_what_the_expander_resolves_or_cannot_see() {
    expect(&[
        ("(define ¶a 1) (display 'a) (display '(a))", &["`a` is defined"]),
        ("(define ¶a 1) (define A 2) A", &["`a` is defined"]),
        ("(import (rename (scheme base) (define def))) (def ¶a 1)", &["`a` is defined"]),
        ("(let ((define list) (a 1)) (define a 2))", &[]),
        ("(define a 1) (cond-expand (other a) (else 0))", &[]),
        ("(define a 1) (define-macro (¶m) 'a)", &["`m` is defined"]),
        ("(define-syntax m (syntax-rules () ((_) #t))) (assert (m))", &[]),
    ]);
}

#[test]
fn intent_is_read_from_bindings() {
    expect(&[
        ("(define (test-error x) x) (test-error §(car 5))", &[]),
        (
            "(import (scheme base) (prefix (srfi 64) t:)) (t:test-begin \"t\") (t:test-error (car 5))",
            &[],
        ),
        ("(define (my-irritants e) e) (guard (e (#t (my-irritants e))) §(car 5))", &[]),
        (
            "(import (rename (scheme base) (guard try) (error-object-irritants culprits)))
             (try (e (#t (culprits e))) ¶(car 5))",
            &[],
        ),
        ("(import (scheme base) (gone)) (fun (assq a b c) a) (assq 1 2 3)", &[]),
    ]);
}

#[test]
fn a_macro_that_spells_only_quoted_names_leaves_the_others_private() {
    let library = |transformer: &str| {
        format!(
            "(define-library (l) (export m) (import (scheme base) (rnrs syntax-case) (only (chibi) er-macro-transformer))
               (begin (define (hidden) 1) (define-syntax m {transformer})))"
        )
    };
    for (transformer, is_private) in [
        ("(lambda (x) (datum->syntax #'here 'car))", true),
        ("(er-macro-transformer (let ((n 1)) (lambda (x r c) (list (r 'list) n))))", true),
        ("(er-macro-transformer (let ((n 1)) (lambda (x r c) (map r (cdr x)))))", false),
    ] {
        let findings = answer(&library(transformer), Analysis::Auto).findings.unwrap();
        let is_dead = findings.iter().any(|it| it.message == "`hidden` is never entered");
        assert_eq!(is_dead, is_private, "{transformer}: {findings:?}");
    }
}

proptest! {
    #![proptest_config(match std::env::var_os("PROPTEST_CASES") {
        Some(_) => Config { failure_persistence: None, ..Config::default() },
        None => Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() },
    })]

    #[test]
    fn no_run_of_a_random_program_refutes_a_claim(choices in prop::collection::vec(any::<u8>(), 0..160)) {
        let source = generate::program(&choices);
        let program = load(&source);
        let run = watch(&program);
        prop_assert!(run.entered.iter().all(|it| (it.file, it.start) != (FileId::MAIN, 0)), "`never` is called in\n{source}");
        for options in choices_of_analysis() {
            let answer = analyze(&program, &options).unwrap();
            let mut wrong = refuted(&program, &answer, &run);
            // A run does not fail on a procedure that is used too early, so it cannot refute these.
            let early = answer.findings.iter().flatten().filter(|it| it.rule == "use-before-definition");
            wrong.extend(early.map(|it| format!("{}: {}", it.at, it.message)));
            prop_assert!(wrong.is_empty(), "{}: {wrong:?}\n{source}", options.analysis);
        }
    }
}
