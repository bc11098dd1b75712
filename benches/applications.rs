//! Open programs: `cargo bench --bench applications -- OTHER_SSCFA FOLDER`.
//!
//! A *unit* is the time of the other build's `check` on `compiler`. It is measured again beside each
//! program, since a shared machine changes its speed.

#[expect(dead_code, reason = "each bench uses a part")]
mod support;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use support::{
    APPLICATIONS, Analysed, Measured, SSCFA, Targets, measure, measure_with, programs_in,
    side_by_side, table,
};

const SLIB: [&str; 8] = [
    "color-names",
    "commutative-ring",
    "database-browse",
    "database-commands",
    "databases",
    "db-html",
    "html-form",
    "http",
];
const LIBRARY_SUITES: [&str; 2] = ["r7rs-libs", "chibi-scheme/lib"];
const MOST_MEGABYTES: f64 = 500.0;
const ROUNDS: usize = 5;

struct Bench {
    other: String,
    folder: PathBuf,
    targets: Targets,
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let [other, folder] = &args[..] else {
        println!("This bench needs another build of sscfa and a folder: see docs/performance.md.");
        return ExitCode::SUCCESS;
    };
    let mut bench =
        Bench { other: other.clone(), folder: folder.into(), targets: Targets::default() };
    table("`check`", &["Program", "s", "Units", "MB"]);
    for (main, paths) in APPLICATIONS {
        bench.program(main, paths, 5.0);
    }
    for name in SLIB {
        bench.program(&format!("r7rs-libs/slib/{name}.sld"), &["r7rs-libs"], 0.5);
    }
    table("`check` on each library alone", &["Suite", "Libraries", "Total s", "Slowest", "Units"]);
    for suite in LIBRARY_SUITES {
        bench.libraries(suite);
    }
    bench.json();
    bench.one_unknown_call();
    bench.targets.report()
}

fn is_complete(run: &Measured) -> bool {
    serde_json::from_str::<serde_json::Value>(&run.output)
        .is_ok_and(|it| it["status"] == "complete")
}

impl Bench {
    /// A command on a program, with JSON for its output.
    fn run(&self, command: &[&str], main: &Path, paths: &[&str]) -> Measured {
        let paths = paths.iter().flat_map(|path| ["-I".into(), self.folder.join(path)]);
        let words = command.iter().chain(&["--keep-going", "--format", "json"]).map(PathBuf::from);
        measure(words.chain([self.folder.join(main)]).chain(paths))
    }

    /// The fastest `check`, and its time in units.
    fn check(&self, main: &Path, paths: &[&str]) -> (Measured, f64) {
        let compiler = ["check".into(), self.folder.join("r7rs/compiler.scm")];
        let round =
            |_| (self.run(&["check"], main, paths), measure_with(&self.other, &compiler).wall);
        let (runs, units): (Vec<Measured>, Vec<f64>) = (0..ROUNDS).map(round).unzip();
        let best = runs.into_iter().min_by(|a, b| a.wall.total_cmp(&b.wall)).expect("some rounds");
        let units = best.wall / units.into_iter().fold(f64::INFINITY, f64::min);
        (best, units)
    }

    fn program(&mut self, main: &str, paths: &[&str], most: f64) {
        let (run, units) = self.check(main.as_ref(), paths);
        println!("| {main} | {:.2} | {units:.2} | {:.0} |", run.wall, run.megabytes);
        self.targets.check(
            is_complete(&run) && units <= most && run.megabytes <= MOST_MEGABYTES,
            format!("{main} is complete within {most} units and {MOST_MEGABYTES} MB"),
        );
    }

    fn libraries(&mut self, suite: &str) {
        let entries =
            walkdir::WalkDir::new(self.folder.join(suite)).sort_by_file_name().into_iter();
        let paths = entries.map(|entry| entry.expect("a readable folder").into_path());
        let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "sld"));
        let paths =
            paths.map(|path| path.strip_prefix(&self.folder).expect("it is in there").to_owned());
        let runs: Vec<_> =
            paths.map(|path| (self.run(&["check"], &path, &[suite]), path)).collect();
        let slowest =
            &runs.iter().max_by(|a, b| a.0.wall.total_cmp(&b.0.wall)).expect("some libraries").1;
        let (units, total) =
            (self.check(slowest, &[suite]).1, runs.iter().map(|it| it.0.wall).sum::<f64>());
        println!("| {suite} | {} | {total:.1} | {} | {units:.2} |", runs.len(), slowest.display());
        let incomplete =
            Vec::from_iter(runs.iter().filter(|it| !is_complete(&it.0)).map(|it| &it.1));
        self.targets.check(
            units <= 5.0 && incomplete.is_empty(),
            format!("each library of {suite} is complete within 5 units (not: {incomplete:?})"),
        );
    }

    fn json(&mut self) {
        let (main, paths) = APPLICATIONS[0];
        for analysis in ["auto", "global"] {
            let run = self.run(&["analyze", "--analysis", analysis], main.as_ref(), paths);
            let megabytes = run.output.len() as f64 / 1e6;
            self.targets.check(
                is_complete(&run) && megabytes <= 10.0,
                format!("the JSON of {main} under {analysis} is {megabytes:.1} MB (at most 10)"),
            );
        }
    }

    /// Each closed benchmark, with and without a harmless unknown call at its end.
    fn one_unknown_call(&mut self) {
        let scratch = tempfile::tempdir().expect("a temporary folder");
        let (open, mut seconds, mut gained) = (scratch.path().join("open.scm"), [0.0; 2], 0);
        for closed in ["oaam", "r7rs"].iter().flat_map(|it| programs_in(&self.folder.join(it))) {
            let text =
                [fs::read(&closed).expect("a readable program"), b"\n(ext 1)\n".into()].concat();
            fs::write(&open, text).expect("a writable folder");
            let runs = side_by_side([&closed, &open].map(|path| (SSCFA, &**path, &[][..])));
            let [before, after] = runs.expect("a valid program");
            gained += with_unknown(&after).difference(&with_unknown(&before)).count();
            seconds = [seconds[0] + before.seconds(), seconds[1] + after.seconds()];
        }
        let growth = (seconds[1] / seconds[0] - 1.0) * 100.0;
        self.targets.check(
            gained == 0 && growth <= 10.0,
            format!("with `(ext 1)` last, {gained} variables gain `unknown` (none may), and the time grows {growth:.0}% (at most 10%)"),
        );
    }
}

fn with_unknown(run: &Analysed) -> BTreeSet<&str> {
    let variables = run.json["variables"].as_array().into_iter().flatten();
    let open = variables
        .filter(|it| it["values"].as_array().is_some_and(|all| all.contains(&"unknown".into())));
    open.filter_map(|it| it["at"].as_str()).collect()
}
