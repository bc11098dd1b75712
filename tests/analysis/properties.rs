//! What holds of every core program.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use sscfa::Analysis::{self, Adaptive, Cfa, Gcfa, Global, Pdcfa, Sscfa, Ssgcfa};
use sscfa::Answer;

use crate::core::{Program, programs};
use crate::dyck::Graph;
use crate::support::{load, options, rows, within};
use crate::worklist::build_dyck;

const CASES: u32 = 128;
/// A program with more configurations is passed over.
const LARGEST: usize = 400;

/// Checks a property, and returns how many programs in a hundred each of its tallies counted.
pub fn check<const N: usize>(
    property: impl Fn(&Program) -> Result<[bool; N], TestCaseError>,
) -> [u32; N] {
    let config = ProptestConfig {
        cases: CASES,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let tallies = [(); N].map(|()| Cell::new(0));
    let outcome = TestRunner::new(config).run(&programs(), |program| {
        for (tally, counts) in tallies.iter().zip(property(&program)?) {
            tally.set(tally.get() + u32::from(counts));
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    tallies.map(|tally| tally.get() * 100 / CASES)
}

fn agrees_with_the_worklist(analysis: Analysis, k: usize) {
    let [finished, rich, merging] = check(|program| {
        let mut options = options(analysis, k);
        (options.relations, options.full_closure) = (true, true);
        let Some(answer) = within(LARGEST, &load(&program.text), options) else {
            return Ok([false; 3]);
        };
        let rules = Graph::of(&answer).sorted();
        let plain = build_dyck(&program.root, analysis, k).sorted();
        prop_assert_eq!(&rules.confs, &plain.confs);
        prop_assert_eq!(&rules.epsilon, &plain.epsilon);
        prop_assert_eq!(&rules.push, &plain.push);
        prop_assert_eq!(&rules.pop, &plain.pop);
        prop_assert_eq!(&rules.closure, &plain.closure);
        prop_assert_eq!(&rules.pred, &plain.pred);
        let merges = |c: &crate::dyck::Conf| c.store.values().any(|values| values.len() > 1);
        Ok([true, plain.confs.len() >= 12 && plain.pop.len() >= 2, plain.confs.iter().any(merges)])
    });
    println!("{analysis} {k}: {finished}% finish, {rich}% are rich, {merging}% merge");
    assert!(finished >= 75 && rich >= 55 && merging >= 5);
}

#[test]
fn pdcfa_builds_the_graph_of_appendix_c() {
    agrees_with_the_worklist(Pdcfa, 0);
    agrees_with_the_worklist(Pdcfa, 1);
}

#[test]
fn sscfa_builds_the_graph_of_appendix_c() {
    agrees_with_the_worklist(Sscfa, 0);
    agrees_with_the_worklist(Sscfa, 1);
}

#[test]
fn ssgcfa_builds_the_graph_of_appendix_c() {
    agrees_with_the_worklist(Ssgcfa, 0);
    agrees_with_the_worklist(Ssgcfa, 1);
}

/// Every flow, call edge and result.
fn facts(answer: &Answer) -> BTreeSet<[&str; 2]> {
    let results = answer.result.iter().map(|value| ["result", &**value]);
    let flows = rows(answer, "flows", ["variable", "value"]);
    results.chain(flows).chain(rows(answer, "calls", ["at", "callee"])).collect()
}

/// Checks that `fine` finds nothing that `coarse` does not. Returns whether it ever finds less.
fn refines(fine: Analysis, coarse: Analysis, cap: usize) -> bool {
    let mut ever_less = false;
    for k in [0, 1] {
        let [finished, less] = check(|program| {
            let program = load(&program.text);
            let run = |analysis| {
                let mut options = options(analysis, k);
                (options.cap, options.relations) = (cap, true);
                within(2 * LARGEST, &program, options)
            };
            let (Some(fine), Some(coarse)) = (run(fine), run(coarse)) else {
                return Ok([false; 2]);
            };
            let (fine, coarse) = (facts(&fine), facts(&coarse));
            prop_assert!(fine.is_subset(&coarse), "at k = {k}: {:?}", &fine - &coarse);
            Ok([true, fine != coarse])
        });
        println!("{fine} and {coarse} {k}: {finished}% finish, {less}% differ");
        assert!(finished >= 70);
        ever_less |= less > 0;
    }
    ever_less
}

#[test]
fn matching_returns_only_removes_flows() {
    assert!(refines(Pdcfa, Cfa, 0));
    // With collection, returns merge only in recursion, which `core.jsonl` has more of.
    refines(Ssgcfa, Gcfa, 0);
}

#[test]
fn collecting_garbage_only_removes_flows() {
    assert!(refines(Gcfa, Cfa, 0));
    assert!(refines(Ssgcfa, Pdcfa, 0));
}

#[test]
fn adaptive_is_never_less_precise_than_global() {
    for cap in [1, 2, sscfa::Options::default().cap] {
        assert!(refines(Adaptive, Global, cap));
    }
}
