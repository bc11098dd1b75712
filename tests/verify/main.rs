//! That `verify` finds what is missing, and that it finds nothing missing from the analyses.

mod generate;
mod primitives;
mod refinements;
#[path = "../support/mod.rs"]
mod support;

use std::sync::Arc;
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{ANALYSES, corpus, load};
use analysis::{Analysis, Answer, Budget, Options, Run, Values};
use concrete::{Limits, Sandbox};
use domain::{Configuration, Stack, Store};
use sscfa::Program;
use sscfa::summaries;
use verify::{Uncovered, Verdict, verify};

/// Seeded. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for a longer search.
fn config(cases: u32) -> Config {
    let asked = Config::default();
    if std::env::var_os("PROPTEST_CASES").is_some() {
        return Config { failure_persistence: None, ..asked };
    }
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..asked }
}

fn options(analysis: Analysis, k: usize) -> Options {
    // The paper's analyses are exponential. One that is slow on a test program is passed over.
    let is_exact = !matches!(analysis, Analysis::Adaptive | Analysis::Global);
    let configurations = if is_exact { 600 } else { usize::MAX };
    let mut budget = Budget::default();
    (budget.configurations, budget.time) = (configurations, Duration::MAX);
    Options { analysis, k, budget, ..Options::default() }
}

/// Verifies the analysis after `tamper` has had its way with it.
fn verdict(
    program: &Program,
    options: &Options,
    tamper: impl Fn(&mut Run, &mut Answer),
) -> Verdict {
    let mut run = Run::of(program, options, sscfa::catalog()).unwrap();
    let mut answer = run.answer();
    tamper(&mut run, &mut answer);
    verify(
        &mut run,
        &answer,
        Sandbox::default(),
        Limits { steps: Some(10_000), ..Limits::default() },
    )
}

/// Returns whether the analysis finished.
#[track_caller]
fn assert_sound(program: &Program, options: &Options, name: &str) -> bool {
    match verdict(program, options, |_, _| {}) {
        Verdict::Covered { .. } => true,
        Verdict::Incomplete(_) => false,
        Verdict::Uncovered(Uncovered { step, span, gap }) => {
            let Options { analysis, k, cap, summaries, refine, .. } = options;
            let at = program.sources.position(span);
            panic!(
                "{analysis} k={k} cap={cap} {summaries:?} {refine:?}: step {step} at {at}: {gap:?}\n{name}"
            )
        }
    }
}

#[track_caller]
fn assert_always_sound(source: &str) {
    let program = load(source);
    for k in [0, 1] {
        for analysis in ANALYSES {
            let finished = assert_sound(&program, &options(analysis, k), source);
            assert!(finished || !matches!(analysis, Analysis::Adaptive | Analysis::Global));
        }
        for cap in [0, 1, 2] {
            assert!(assert_sound(
                &program,
                &Options { cap, ..options(Analysis::Adaptive, k) },
                source
            ));
        }
    }
}

const EXAMPLE: &str = "\
(define (id x) x)
(define p (cons (id 3) '()))
(set-car! p id)
((car p) 4)";

/// The place of the first uncovered step, what the run did, and what the analysis had.
#[track_caller]
fn gap(options: &Options, tamper: impl Fn(&mut Run, &mut Answer)) -> String {
    let program = load(EXAMPLE);
    match verdict(&program, options, tamper) {
        Verdict::Uncovered(Uncovered { span, gap, .. }) => {
            format!("{} {} / {}", program.sources.position(span), gap.run, gap.analysis)
        }
        other => panic!("{other:?}"),
    }
}

fn remove(values: &mut Values, name: &str) {
    *values = values.iter().filter(|value| ***value != *name).cloned().collect::<Arc<_>>();
}

#[test]
fn a_flow_that_is_taken_out_of_an_answer_is_missed() {
    let global = options(Analysis::Global, 0);
    let flow = gap(&global, |_, answer| {
        answer.variables.iter_mut().for_each(|variable| remove(&mut variable.values, "4"));
    });
    assert_eq!(flow, "4:1 `x` (1:13) is bound to 4 / {3}");
    let result = gap(&global, |_, answer| remove(&mut answer.result, "4"));
    assert!(result.ends_with("the result is 4 / {3}"), "{result}");
    let without_callee = |name| {
        gap(&global, |_, answer| {
            answer.calls.iter_mut().for_each(|call| remove(&mut call.callees, name))
        })
    };
    assert_eq!(
        without_callee("lambda@1:1"),
        "2:17 it calls #<procedure id>, which is lambda@1:1 / {}"
    );
    assert_eq!(without_callee("builtin:car"), "4:2 it calls builtin:car / {}");
    let dead = gap(&global, |_, answer| answer.procedures[0].reached = false);
    assert_eq!(dead, "2:17 it enters lambda@1:1 / no call of that procedure");
}

/// Replaces each configuration of the graph, and leaves the answer as it was.
fn rewrite(run: &mut Run, change: impl Fn(Configuration) -> Configuration) {
    let old = std::mem::take(&mut run.machine.confs);
    for c in old.ids() {
        run.machine.confs.intern(change(old[c]));
    }
}

#[test]
fn a_store_or_a_summary_that_is_taken_out_of_the_graph_is_missed() {
    let sscfa = options(Analysis::Sscfa, 0);
    let store = gap(&sscfa, |run, _| rewrite(run, |c| Configuration { store: Store::EMPTY, ..c }));
    assert!(
        store.ends_with("`x` (1:13) holds 3 / {} there, in its closest configuration"),
        "{store}"
    );
    let stack = gap(&sscfa, |run, _| rewrite(run, |c| Configuration { stack: Stack::EMPTY, ..c }));
    assert!(stack.starts_with("2:17 its stack has 1 marks of frame-set"), "{stack}");
}

#[test]
fn a_cell_that_is_taken_out_of_the_stores_is_missed() {
    let cell = gap(&options(Analysis::Pdcfa, 0), |run, _| {
        let domain = &mut run.machine.domain;
        let mut variables_only = std::collections::HashMap::new();
        for store in domain.confs.ids().map(|c| domain.confs[c].store).collect::<Vec<_>>() {
            let mut entries = domain.stores[store].to_vec();
            entries.retain(|&(addr, _)| domain.variable(addr).is_some());
            variables_only.insert(store, domain.stores.intern(&entries));
        }
        rewrite(run, |c| Configuration { store: variables_only[&c.store], ..c });
    });
    assert!(cell.contains("the car of pair@2:11 holds 3 / {}"), "{cell}");
}

#[test]
fn the_corpus_is_covered_by_the_analyses_with_a_heap() {
    for (name, program) in corpus() {
        for analysis in [Analysis::Global, Analysis::Adaptive] {
            assert!(assert_sound(&program, &options(analysis, 0), &name), "{name}");
        }
    }
}

#[test]
fn the_corpus_is_covered_by_the_papers_analyses_and_every_summary() {
    let summaries = summaries().into_iter().map(|(name, _)| name.to_owned()).collect();
    let mut all = Vec::from(ANALYSES.map(|analysis| options(analysis, 0)));
    all.truncate(5);
    all.extend([
        options(Analysis::Ssgcfa, 1),
        Options { summaries, ..options(Analysis::Ssgcfa, 0) },
    ]);
    let corpus = corpus();
    for options in &all {
        let finished = corpus.iter().filter(|(name, program)| assert_sound(program, options, name));
        assert!(finished.count() >= 15, "{options:?}");
    }
}

fn with_every_summary(options: Options) -> Options {
    Options { summaries: summaries().into_iter().map(|(name, _)| name.into()).collect(), ..options }
}

#[test]
fn the_corpus_is_covered_by_every_propagated_summary() {
    for (name, program) in corpus() {
        for (analysis, k) in [(Analysis::Global, 0), (Analysis::Adaptive, 0), (Analysis::Pdcfa, 1)]
        {
            let finished = assert_sound(&program, &with_every_summary(options(analysis, k)), &name);
            assert!(finished || analysis == Analysis::Pdcfa, "{name}");
        }
    }
}

#[test]
fn a_push_that_is_not_propagated_is_missed() {
    let depth = Options { summaries: vec!["depth".into()], ..options(Analysis::Global, 0) };
    let missed = gap(&depth, |run, _| run.graph.push.clear());
    assert_eq!(missed, "2:17 its stack has the mark 1 of depth / {}");
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn random_programs_are_covered(choices in prop::collection::vec(any::<u8>(), 0..160)) {
        assert_always_sound(&generate::program(&choices));
    }

    #[test]
    fn random_programs_are_covered_by_propagated_summaries(
        choices in prop::collection::vec(any::<u8>(), 0..160),
        k in 0..2usize,
        cap in 0..3usize,
    ) {
        let source = generate::program(&choices);
        let options = with_every_summary(Options { cap, ..options(Analysis::Adaptive, k) });
        prop_assert!(assert_sound(&load(&source), &options, &source));
    }
}

#[test]
fn unknown_covers_what_has_escaped_and_nothing_else() {
    // The second line gives the escape time to spread, so that `cons` is never called where it is named.
    let program = load(
        "(define all (vector (list 1) cons)) (if (char? (read-char)) (ext all))
         (for-each display (reverse '(1 2)))
         (define old (vector-ref all 0)) (define made ((vector-ref all 1) 1 2))",
    );
    let global = options(Analysis::Global, 0);
    let is_implicit = |_: &mut Run, answer: &mut Answer| {
        for variable in answer.variables.iter().filter(|it| it.name != "all") {
            assert_eq!(*variable.values, ["unknown".into()], "{}", variable.name);
        }
    };
    assert!(matches!(verdict(&program, &global, is_implicit), Verdict::Covered { .. }));
    for lost in ["pair@1:21", "builtin:cons", "pair@builtin"] {
        let forget = |_: &mut Run, answer: &mut Answer| {
            answer.escaped = answer.escaped.iter().filter(|it| ***it != *lost).cloned().collect();
        };
        assert!(matches!(verdict(&program, &global, forget), Verdict::Uncovered(_)), "{lost}");
    }
}
