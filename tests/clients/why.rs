//! The chains that `why` finds.

use super::*;
use analysis::{Explanation, Run, Subject};
use syntax::program::Origin;

fn explain(
    program: &Program,
    options: &Options,
    wanted: impl Fn(&str) -> bool,
) -> Vec<Explanation> {
    let users = program.vars.iter().filter(|(_, var)| var.origin == Origin::User);
    let asked = users.filter(|(_, var)| wanted(program.names.resolve(&var.name)));
    let asked: Vec<_> = asked.map(|(id, _)| Subject::Variable(vec![id])).collect();
    Run::of(program, options, sscfa::catalog()).unwrap().explain(&asked).unwrap_or_default()
}

/// For each value of `v`: the value, the column of its origin, and each step's kind and column.
fn chains(source: &str, analysis: Analysis) -> Vec<String> {
    let explained = explain(&load(source), &options(analysis), |name| name == "v");
    let chains = explained[0].values.iter().map(|chain| {
        let steps = chain.steps.iter().map(|step| format!(" {}@{}", step.kind, step.at.column));
        format!(
            "{} {}{}",
            chain.value,
            chain.origin.as_ref().unwrap().column,
            steps.collect::<String>()
        )
    });
    chains.collect()
}

#[test]
fn a_chain_follows_each_kind_of_move() {
    for (source, expected) in [
        ("(define (id x) x) (define v (id 4))", "4 33 argument@29 return@16 result@29"),
        ("(define p (cons 1 2)) (define v (cdr p))", "2 19 store@11 load@33"),
        ("(define v (cadr '(1 2)))", "2 18 load@11"),
        (
            "(define (f . r) (car r)) (define v (f 1 2))",
            "1 39 store@36 load@17 return@17 result@36",
        ),
        ("(define v (call/cc (lambda (k) (k 1) 2)))", "1 35 argument@32 throw@32 result@11"),
        (
            "(define v (call/cc (lambda (k) (k 1) 2))) (map abs (list v))",
            "1 35 argument@32 throw@32 result@11 assign@9",
        ),
        ("(for-each (lambda (v) v) (list 7))", "7 32 store@26 load@1 argument@1"),
        ("(define (f) v) (define v (begin (list f) (+ 1 2)))", "number 42 assign@24"),
    ] {
        for analysis in ANALYSES {
            assert_eq!(chains(source, analysis), [expected], "{analysis}: {source}");
        }
    }
}

#[test]
fn the_shortest_of_two_ways_is_chosen() {
    let source = "(define (id x) x) (define a 1) (define v (id (id a))) (set! v a)";
    assert_eq!(chains(source, Analysis::Auto), ["1 29 bind@29 assign@55"]);
}

#[test]
fn a_chain_enters_by_the_call_that_it_leaves_by() {
    let source = "(define (id x) x) (define a (id 4)) (define v (id 4))";
    assert_eq!(chains(source, Analysis::Auto), ["4 51 argument@47 return@16 result@47"]);
}

#[test]
fn every_value_of_every_variable_has_a_chain() {
    let open = "(define p (list 1)) (define a (mystery p (lambda (x) x))) (define b (car p)) (define c (car a))";
    let sources = TRICKY.iter().map(ToString::to_string).chain([crowd(), open.into()]);
    let small = corpus().into_iter().filter(|(_, program)| program.exps.len() < 400);
    let mut lost = Vec::new();
    for (name, program) in sources.map(|source| (source.clone(), load(&source))).chain(small) {
        let with_context = Options { k: 1, ..options(Analysis::Gcfa) };
        for options in [options(Analysis::Adaptive), options(Analysis::Global), with_context] {
            for variable in explain(&program, &options, |_| true) {
                let end = format!("{}@{}", variable.name, variable.at.as_ref().unwrap());
                let broken = variable
                    .values
                    .iter()
                    .filter(|it| it.steps.last().is_none_or(|it| *it.to != *end));
                lost.extend(
                    broken
                        .map(|it| format!("{name}\n  {}: {} to {end}", options.analysis, it.value)),
                );
            }
        }
    }
    assert!(lost.is_empty(), "{}", lost.join("\n"));
}

#[test]
fn every_escaped_value_has_a_chain_to_unknown_code() {
    let program = load(
        "(define (pass x) (mystery x)) (define inner (list 1)) (define kept (list 2))
         (pass (mystery)) (pass (vector inner (lambda () (cons 3 4))))",
    );
    for analysis in [Analysis::Auto, Analysis::Adaptive, Analysis::Global] {
        let mut run = Run::of(&program, &options(analysis), sscfa::catalog()).unwrap();
        let [all] = &run.explain(&[Subject::Unknown(None)]).unwrap()[..] else { panic!() };
        let values = Vec::from_iter(all.values.iter().map(|it| &*it.value));
        assert_eq!(values, ["lambda@2:47", "pair@1:45", "pair@2:58", "vector@2:33"], "{analysis}");
        for chain in &all.values {
            assert_eq!(
                chain.origin.as_ref().unwrap().to_string(),
                chain.value.split('@').nth(1).unwrap()
            );
            assert_eq!(&*chain.steps.last().unwrap().to, "unknown", "{analysis}: {chain:?}");
        }
        let one = run.explain(&[Subject::Unknown(Some("pair@1:45".into()))]).unwrap();
        assert_eq!(one[0].values.len(), 1);
    }
}
