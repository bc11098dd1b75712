//! Three counts of imprecision on the large programs, and what each refinement and k does to them.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::Program;
use crate::support::{SSCFA, Targets, analyse_once, geometric_mean, procedure_or_type, table};

/// A program of these suites is large if the baseline finds this many possible faults in it.
const SUITES: [&str; 2] = ["oaam", "r7rs"];
const LARGE: usize = 10;
const REFINEMENTS: [&str; 5] = ["narrow", "fields", "count", "context", "dynamic"];

/// Possible faults, surplus kinds, surplus callees, and then configurations.
type Counts = [usize; 4];

fn counts(binary: &str, program: &Program, flags: &[&str]) -> Counts {
    let run = analyse_once(binary, &program.path, &[flags, &["--client", "check"]].concat());
    let run = run.filter(|run| run.is_complete()).expect("a complete run");
    fn list(value: &Value) -> &[Value] {
        value.as_array().map_or(&[], Vec::as_slice)
    }
    let possible = list(&run.json["findings"]).iter().filter(|it| it["severity"] == "possible");
    let kinds = |it: &Value| {
        list(&it["values"])
            .iter()
            .filter_map(Value::as_str)
            .map(procedure_or_type)
            .collect::<BTreeSet<_>>()
            .len()
    };
    [
        possible.map(|it| it["at"].as_str()).collect::<BTreeSet<_>>().len(),
        list(&run.json["variables"]).iter().map(|it| kinds(it).saturating_sub(1)).sum(),
        list(&run.json["calls"])
            .iter()
            .map(|it| list(&it["callees"]).len().saturating_sub(1))
            .sum(),
        run.stat("configurations") as usize,
    ]
}

/// The large programs, with the counts of a baseline.
fn large<'a>(binary: &str, flags: &[&str], programs: &'a [Program]) -> Vec<(&'a Program, Counts)> {
    let all = programs.iter().filter(|it| SUITES.contains(&&*it.suite));
    all.map(|it| (it, counts(binary, it, flags))).filter(|(_, counts)| counts[0] >= LARGE).collect()
}

/// This build's counts, as shares of the baseline's.
fn shares(large: &[(&Program, Counts)], flags: &[&str]) -> [f64; 4] {
    let ours: Vec<Counts> = large.iter().map(|(it, _)| counts(SSCFA, it, flags)).collect();
    [0, 1, 2, 3].map(|i| {
        let pairs = ours.iter().zip(large);
        geometric_mean(
            pairs.map(|(ours, (_, theirs))| (ours[i] + 1) as f64 / (theirs[i] + 1) as f64),
        )
    })
}

pub fn compare(other: &str, programs: &[Program], targets: &mut Targets) {
    let unrefined = large(SSCFA, &["--refine", "none"], programs);
    if unrefined.is_empty() {
        return;
    }
    table(
        &format!(
            "The {} large programs, as a share of the counts of `--refine none`",
            unrefined.len()
        ),
        &["Flags", "Possible faults", "Surplus kinds", "Surplus callees", "Configurations"],
    );
    let row = |flags: &[&str]| {
        let cells = shares(&unrefined, flags).map(|it| format!("{it:.2}"));
        println!("| `{}` | {} |", flags.join(" "), cells.join(" | "));
    };
    row(&["--refine", "all"]);
    for refinement in REFINEMENTS {
        let others: Vec<&str> = REFINEMENTS.into_iter().filter(|&it| it != refinement).collect();
        row(&["--refine", refinement]);
        row(&["--refine", &others.join(",")]);
    }
    row(&["-k", "1"]);
    row(&["-k", "2"]);
    let [faults, kinds, callees, _] = shares(&large(other, &[], programs), &[]);
    for (name, ratio, most) in [
        ("possible faults", faults, 0.4),
        ("surplus kinds", kinds, 0.7),
        ("surplus callees", callees, 1.0),
    ] {
        targets.check(
            ratio <= most,
            format!("{name} are {ratio:.3}× the other build's (at most {most}×)"),
        );
    }
}
