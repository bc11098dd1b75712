//! Projects under their `--scheme`: `cargo bench --bench hosts -- OTHER_SSCFA FOLDER`.
//!
//! A *gap* is a note of kind `unsound`, `unbound` or `missing-library`.

#[expect(dead_code, reason = "each bench uses a part")]
mod support;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use serde_json::Value;
use support::{APPLICATIONS, SSCFA, Targets, measure, measure_with, table};

/// Each one's main file and library path.
/// Where Debian's `scheme-chez-srfi` is.
const R6RS: &str = "/usr/share/r6rs";
const ROUNDS: usize = 5;

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let [other, folder] = &args[..] else {
        println!("This bench needs another build of sscfa and a folder: see docs/performance.md.");
        return ExitCode::SUCCESS;
    };
    let (folder, mut targets) = (Path::new(folder), Targets::default());
    table("`check --scheme chibi`", &["Program", "Gaps", "s", "Units", "MB"]);
    for &(main, paths) in APPLICATIONS.iter().filter(|it| it.0.contains("chibi")) {
        let words = words("check", "chibi", &folder.join(main), &folder.join(paths[0]));
        let compiler = ["check".into(), folder.join("r7rs/compiler.scm")];
        let round = |_| (measure(&words), measure_with(other, &compiler).wall);
        let (runs, units): (Vec<_>, Vec<f64>) = (0..ROUNDS).map(round).unzip();
        let best = runs.iter().min_by(|a, b| a.wall.total_cmp(&b.wall)).expect("some rounds");
        let units = best.wall / units.into_iter().fold(f64::INFINITY, f64::min);
        let gaps = gaps("chibi", &folder.join(main), &folder.join(paths[0]))
            .map_or(usize::MAX, |it| it.len());
        println!("| {main} | {gaps} | {:.2} | {units:.2} | {:.0} |", best.wall, best.megabytes);
        let is_complete =
            serde_json::from_str::<Value>(&best.output).is_ok_and(|it| it["status"] == "complete");
        targets.check(
            is_complete && gaps <= 10 && units <= 5.0,
            format!("{main} has at most 10 gaps, within 5 units"),
        );
    }
    suite("chibi", &folder.join("chibi-scheme/lib"), "sld", 330.0 / 362.0, &mut targets);
    suite("chez", R6RS.as_ref(), "sls", 210.0 / 220.0, &mut targets);
    start_up(other, &mut targets);
    targets.report()
}

fn words(command: &str, scheme: &str, main: &Path, path: &Path) -> Vec<PathBuf> {
    let flags = [command, "--format", "json", "--scheme", scheme, "-I"].map(PathBuf::from);
    flags.into_iter().chain([path.into(), main.into()]).collect()
}

/// The message of each gap, unless the program is refused.
fn gaps(scheme: &str, main: &Path, path: &Path) -> Option<Vec<String>> {
    let unsolved = ["--analysis", "global", "--max-configurations", "1"].map(PathBuf::from);
    let run = measure(words("analyze", scheme, main, path).into_iter().chain(unsolved));
    let answer: Value = serde_json::from_str(&run.output).ok()?;
    let is_gap = |it: &&Value| {
        ["unsound", "unbound", "missing-library"].iter().any(|kind| it["kind"] == *kind)
    };
    Some(
        answer["notes"]
            .as_array()?
            .iter()
            .filter(is_gap)
            .map(|it| it["message"].to_string())
            .collect(),
    )
}

/// Each library under `root`, but for those of other Schemes, such as `compat.guile.sls`.
fn suite(scheme: &str, root: &Path, extension: &str, share: f64, targets: &mut Targets) {
    let is_ours = |path: &PathBuf| {
        let infix = path.file_stem().and_then(|it| Path::new(it).extension());
        path.extension().is_some_and(|it| it == extension)
            && infix.is_none_or(|it| {
                it == "chezscheme" || it.to_string_lossy().contains(char::is_numeric)
            })
    };
    let entries = walkdir::WalkDir::new(root)
        .into_iter()
        .map(|it| it.expect("a readable folder").into_path());
    let all: Vec<_> = entries.filter(is_ours).map(|it| gaps(scheme, &it, root)).collect();
    let mut causes: BTreeMap<&str, usize> = BTreeMap::new();
    for gaps in &all {
        let first = gaps.as_ref().map_or(Some("It is refused"), |it| it.first().map(|it| &it[..]));
        first.into_iter().for_each(|it| *causes.entry(it).or_default() += 1);
    }
    table(&format!("The first gap under `--scheme {scheme}`"), &["Libraries", "Gap"]);
    causes.iter().for_each(|(cause, count)| println!("| {count} | {cause} |"));
    let clean = all.len() - causes.values().sum::<usize>();
    targets.check(
        all.iter().all(Option::is_some) && clean as f64 / all.len() as f64 >= share,
        format!(
            "under {scheme}, none is refused, and {clean} of {} have no gap ({:.1}% must)",
            all.len(),
            share * 100.0
        ),
    );
}

/// A program that uses none of this, in turns with the other build.
fn start_up(other: &str, targets: &mut Targets) {
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/precision/id.scm");
    let once = |binary: &str| {
        let start = Instant::now();
        let status =
            Command::new(binary).arg("analyze").arg(&program).stdout(Stdio::null()).status();
        assert!(status.expect("the binary starts").success());
        start.elapsed().as_secs_f64() * 1e3
    };
    let (ours, theirs): (Vec<f64>, Vec<f64>) = (0..300).map(|_| (once(SSCFA), once(other))).unzip();
    let [ours, theirs] = [ours, theirs].map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    });
    targets.check(
        ours <= theirs + 2.0,
        format!("start-up takes {ours:.2} ms beside {theirs:.2} (at most 2 more)"),
    );
}
