//! Ratios to the recorded times of two other analyzers. `docs/performance.md` has the caveats.

use crate::Program;
use crate::support::{Analysed, Targets, table};

/// A program, by the end of its path, and the peer's milliseconds on it.
type Baseline = [(&'static str, f64)];

const REACHABILITY: &Baseline = &[
    ("gcfa2/mj09", 265.0),
    ("gcfa2/eta", 66.0),
    ("gcfa2/kcfa2", 142.0),
    ("gcfa2/kcfa3", 124.0),
    ("gcfa2/blur", 7152.0),
    ("gcfa2/loop2", 1054.0),
    ("jfp/primtest", 1371.0),
    ("jfp/scm2java", 13292.0),
    ("kcfa/kcfa-worst-case-8", 3800.0),
];

const OAAM: &Baseline = &[
    ("church", 74.0),
    ("mbrotZ", 39.0),
    ("lattice", 166.0),
    ("earley", 310.0),
    ("maze", 2000.0),
    ("matrix", 3016.0),
    ("graphs", 3551.0),
    ("boyer", 9395.0),
    ("nbody", 15395.0),
    ("nucleic", 48095.0),
];

/// One of our analyses, and how many times faster than the peer it is to be.
type Entrant = (&'static str, fn(&Program) -> &Analysed, f64);

pub fn print(programs: &[Program], targets: &mut Targets) {
    let exact: [Entrant; 1] = [("ssgcfa", |p| &p.ssgcfa, 300.0)];
    compare("reachability", "pdcfa", REACHABILITY, &exact, programs, targets);
    let shared: [Entrant; 2] = [("global", |p| &p.global, 100.0), ("auto", |p| &p.auto, 10.0)];
    compare("OAAM", "oaam", OAAM, &shared, programs, targets);
}

fn compare(
    peer: &str,
    suite: &str,
    baseline: &Baseline,
    entrants: &[Entrant],
    programs: &[Program],
    targets: &mut Targets,
) {
    let find = |&(name, peer_ms): &(&str, f64)| {
        let is_it = |p: &&Program| p.suite == suite && p.path.with_extension("").ends_with(name);
        Some((programs.iter().find(is_it)?, peer_ms))
    };
    let Some(rows) = baseline.iter().map(find).collect::<Option<Vec<_>>>() else { return };
    let mut columns = vec!["Program".to_owned(), format!("{peer} ms")];
    columns.extend(entrants.iter().flat_map(|(name, ..)| [format!("{name} ms"), "Ratio".into()]));
    table(&format!("Against {peer}"), &columns.iter().map(String::as_str).collect::<Vec<_>>());
    for &(program, peer_ms) in &rows {
        let cells = entrants.iter().map(|(_, run, _)| {
            let ms = run(program).seconds() * 1e3;
            format!(" {ms:.2} | {:.0}× |", peer_ms / ms)
        });
        println!("| {} | {peer_ms} |{}", program.name(), cells.collect::<String>());
    }
    for &(name, run, wanted) in entrants {
        let ratios: Vec<f64> =
            rows.iter().map(|&(p, peer_ms)| peer_ms / 1e3 / run(p).seconds()).collect();
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
        let complete = rows.iter().all(|&(p, _)| run(p).is_complete());
        let text = format!(
            "{name} is {mean:.0}× as fast as {peer} as a geometric mean (at least {wanted}×), and \
             {least:.1}× at worst"
        );
        targets.check(complete && mean >= wanted && (name != "global" || least >= 1.0), text);
    }
}
