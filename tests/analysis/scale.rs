//! What keeps large programs and large k in proportion. `benches/` has the times.

use std::collections::BTreeSet;

use sscfa::Analysis::{Adaptive, Auto, Global};
use sscfa::{Answer, Options};

use crate::support::{complete, flows, load, options, repository, set, within};

/// Forty pairs that hold `value`, and all meet in a variable.
fn crowd(name: &str, value: &str) -> String {
    let sets = format!("(set! {name} (cons {value} 0))\n").repeat(40);
    format!(
        "(define {name} #f)\n{sets}(define {name}-any {name})\n(define {name}-car (car {name}))\n"
    )
}

#[test]
fn sites_that_never_meet_are_not_merged() {
    let answer = complete(&load(&(crowd("a", "1") + &crowd("b", "2"))), &options(Global, 0));
    assert_eq!([&flows(&answer)["a-car"], &flows(&answer)["b-car"]], [&set(&["1"]), &set(&["2"])]);

    let sites = |name: &str| {
        let variable = answer.variables.iter().find(|it| it.name == name).unwrap();
        assert!(set(&variable.values).contains("pair@*"));
        let [group] = variable.merged[..] else { panic!("{variable:?}") };
        set(&answer.merged[group].sites)
    };
    let lines = |first: u32| (first..first + 40).map(|line| format!("pair@{line}:9")).collect();
    assert_eq!([sites("a-any"), sites("b-any")], [lines(2), lines(45)]);
}

#[test]
fn a_write_through_a_crowd_reaches_its_members() {
    let source =
        crowd("a", "1") + "(define p (cons 2 0)) (set! a p) (set-car! a 3) (define got (car p))";
    assert_eq!(flows(&complete(&load(&source), &options(Global, 0)))["got"], set(&["2", "3"]));
}

/// The flows of the variables in some lines, with positions counted from the first of those.
fn flows_in(answer: &Answer, first: u32, count: u32) -> Vec<(String, BTreeSet<String>)> {
    let relative = |value: &str| match value
        .split_once('@')
        .and_then(|(name, at)| Some((name, at.split_once(':')?)))
    {
        Some((name, (line, column))) => {
            format!("{name}@{}:{column}", line.parse::<u32>().unwrap() - first)
        }
        None => value.to_owned(),
    };
    let inside = answer.variables.iter().filter(|it| (first..first + count).contains(&it.at.line));
    inside
        .map(|it| (it.name.clone(), it.values.iter().map(|value| relative(value)).collect()))
        .collect()
}

#[test]
fn each_copy_of_a_program_has_the_flows_that_it_has_alone() {
    let body = std::fs::read_to_string(repository("corpus/programs/compiler.scm")).unwrap();
    let body =
        body.lines().filter(|line| !line.starts_with("(import")).collect::<Vec<_>>().join("\n");
    let library = |n| {
        format!(
            "(define-library (copy {n}) (import (scheme base) (scheme cxr) (scheme write)) (begin\n{body} (call/cc list)))\n"
        )
    };
    let lines = library(0).lines().count() as u32;
    for options in
        [Options { cap: 2, ..options(Auto, 0) }, options(Adaptive, 0), options(Global, 0)]
    {
        let answer = |copies: u32| {
            let imports: String = (0..copies).map(|n| format!("(import (copy {n}))")).collect();
            complete(
                &load(&((0..copies).map(library).collect::<String>() + &imports + "0")),
                &options,
            )
        };
        let (alone, together) = (flows_in(&answer(1), 1, lines), answer(3));
        assert!(alone.iter().filter(|(_, values)| values.len() > 1).count() > 20);
        for copy in 0..3 {
            assert_eq!(flows_in(&together, 1 + copy * lines, lines), alone, "{}", options.analysis);
        }
    }
}

/// Each level is called from two places, and the innermost closure has a variable of every level.
fn nested_closures(depth: usize) -> String {
    let all: String = (0..depth).map(|i| format!(" x{i}")).collect();
    (0..depth).fold(format!("(lambda () (vector{all}))"), |body, i| {
        format!("((lambda (f{i}) (f{i} 'a) (f{i} 'b)) (lambda (x{i}) {body}))")
    })
}

#[test]
fn flat_closures_keep_k_polynomial_with_a_heap() {
    let program = load(&nested_closures(24));
    for (analysis, k) in [(Global, 1), (Global, 2), (Adaptive, 1), (Auto, 2)] {
        assert!(within(5_000, &program, options(analysis, k)).is_some(), "{analysis} at k = {k}");
    }
}

#[test]
fn k_tells_calls_apart_with_a_heap() {
    let program =
        load("(define (id x) x) (define (via y) (id y)) (define a (via 1)) (define b (via 2))");
    let got = |k| flows(&complete(&program, &options(Global, k))).remove("a").unwrap();
    assert_eq!([got(1), got(2)], [set(&["1", "2"]), set(&["1"])]);
}

#[test]
fn auto_lowers_k_only_where_it_costs_too_much() {
    let body = "(display x)".repeat(200);
    let calls: String = (0..100).map(|n| format!("(large {n})")).collect();
    let program = load(&format!(
        "(define (large x) {body}) (define (small x) x) (small 1) (small 2) {calls}"
    ));
    let lowered = |analysis| {
        let procedures = complete(&program, &options(analysis, 1)).procedures.into_iter();
        procedures.filter(|it| it.lowered).filter_map(|it| it.name).collect::<Vec<_>>()
    };
    assert_eq!((lowered(Auto), lowered(Adaptive)), (vec!["large".to_owned()], vec![]));
}

#[test]
fn every_raise_shares_one_copy_of_unknown_code() {
    let configurations = |raises: usize| {
        let text = format!(
            "(missing map append assoc (lambda (x) (case x {})))",
            (0..raises).map(|n| format!("(({n}) (raise {n}))")).collect::<String>()
        );
        complete(&load(&text), &options(Global, 0)).stats.configurations
    };
    let (one, each) = (configurations(1), (configurations(11) - configurations(1)) / 10);
    assert!(each * 5 < one, "{each} for each raise, and {one} in all for one");
}

#[test]
fn auto_gives_up_precision_in_steps_and_says_so() {
    let program =
        sscfa::Loader::default().load(repository("corpus/programs/interpreter.scm")).unwrap();
    let whole = complete(&program, &options(Auto, 1));
    assert!(whole.notes.is_empty());
    let (mut budget, mut steps) = (whole.stats.configurations - 1, Vec::new());
    while let Some(answer) = within(budget, &program, options(Auto, 1)) {
        let note = &answer.notes[0];
        assert_eq!(note.kind, sscfa::NoteKind::Coarse);
        steps.push(note.message.clone());
        for (coarse, fine) in answer.procedures.iter().zip(&whole.procedures) {
            assert!(coarse.reached || !fine.reached);
        }
        budget = answer.stats.configurations - 1;
    }
    steps.dedup();
    assert!(steps[0].ends_with("the calls of this procedure apart"), "{steps:?}");
    assert!(steps[1].ends_with("the calls of any procedure apart"), "{steps:?}");
    assert!(budget * 2 < whole.stats.configurations);
}

#[test]
fn auto_leaves_very_many_callees_to_unknown_code_only_if_it_must() {
    let each = |line: fn(usize) -> String| (0..600).map(line).collect::<String>();
    let program = load(&format!(
        "{}(define all (vector{})) (define (pick) (vector-ref all (read)))\n{}
         (define (id y) y) (define apart (id 7))",
        each(|n| format!("(define (f{n} x) (if (pair? x) (car x) {n}))\n")),
        each(|n| format!(" f{n}")),
        each(|n| format!("((pick) {n})\n"))
    ));
    let whole = complete(&program, &options(Auto, 0));
    assert!(whole.notes.is_empty() && whole.escaped.is_empty());
    let (mut small, mut answers) = (options(Auto, 0), Vec::new());
    for megabytes in [64, 32, 24, 16, 12, 8] {
        small.budget.memory = megabytes << 20;
        answers.extend(within(usize::MAX, &program, small.clone()));
    }
    for answer in &answers {
        assert!(answer.notes[0].message.contains("over 64 procedures"), "{:?}", answer.notes);
        assert_eq!(answer.escaped.iter().filter(|it| it.starts_with("lambda@")).count(), 600);
        assert!(answer.procedures.iter().all(|it| it.reached));
        assert!(flows(answer)["x"].contains("unknown"));
        assert_eq!(flows(answer)["apart"], set(&["7"]));
    }
    // That is the first step, and it works with the later ones.
    assert_eq!(answers[0].notes.len(), 1);
    assert!(answers.iter().flat_map(|it| &it.notes).any(|it| it.message.contains("any procedure")));
}

#[test]
fn very_many_handlers_do_not_multiply_the_edges_of_failures() {
    let answer = |guards: usize| {
        let source = format!(
            "(define own (list 1)) (define (work x) {} (raise own)) {} (ext 1) (define got (car own))",
            "(vector-ref x 0)".repeat(50),
            "(guard (e (#t (let ((seen (error-object-irritants e))) e))) (work (vector own)))\n"
                .repeat(guards)
        );
        complete(&load(&source), &options(Global, 0))
    };
    let (few, many) = (answer(40), answer(80));
    let added = |size: fn(&Answer) -> usize| size(&many) - size(&few);
    assert!(added(|it| it.stats.edges) < 2 * added(|it| it.stats.configurations));
    for caught in many.variables.iter().filter(|it| it.name == "e") {
        assert_eq!(
            set(&caught.values),
            set(&["error-object@builtin", "pair@1:13"]),
            "{}",
            caught.at
        );
    }
    assert!(many.escaped.is_empty());
}
