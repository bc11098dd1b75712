//! Runs the release binary and measures it. The benches print Markdown, and fail on a missed target.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output};
use std::time::Instant;

use serde_json::Value;

/// Runs that take less than this are repeated more often, and the fastest counts: noise only adds.
const QUICK_SECONDS: f64 = 4.0;
const REPEATS: usize = 5;

/// Each one's main file and its library paths.
pub const APPLICATIONS: [(&str, &[&str]); 4] = [
    ("snow2-client/snow2-client-chibi.scm", &["snow2-client"]),
    ("chibi-scheme/tools/snow-chibi.scm", &["chibi-scheme/lib"]),
    ("chibi-scheme/tools/chibi-doc", &["chibi-scheme/lib"]),
    ("cyclone/cyclone.scm", &["cyclone", "cyclone/libs"]),
];

/// One run of the binary.
pub struct Measured {
    pub output: String,
    /// The whole process.
    pub wall: f64,
    pub megabytes: f64,
}

/// One run of `analyze`.
pub struct Analysed {
    pub json: Value,
    pub process: Measured,
}

impl Analysed {
    /// The analysis alone.
    pub fn seconds(&self) -> f64 {
        self.stat("seconds")
    }

    pub fn stat(&self, name: &str) -> f64 {
        self.json["stats"][name].as_f64().expect("a number in `stats`")
    }

    pub fn is_complete(&self) -> bool {
        self.json["status"] == "complete"
    }
}

pub const SSCFA: &str = env!("CARGO_BIN_EXE_sscfa");

pub fn measure(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Measured {
    measure_with(SSCFA, args)
}

/// GNU time is the binary's parent: a child of this process would inherit its peak memory.
pub fn measure_with(binary: &str, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Measured {
    let start = Instant::now();
    let mut command = Command::new("time");
    command.args(["--format", "%M", binary]).args(args);
    let Output { stdout, stderr, .. } = command.output().expect("GNU time is installed");
    let wall = start.elapsed().as_secs_f64();
    let kibibytes: Option<f64> =
        String::from_utf8_lossy(&stderr).lines().last().and_then(|line| line.parse().ok());
    Measured {
        output: String::from_utf8(stdout).expect("UTF-8 output"),
        wall,
        megabytes: kibibytes.expect("GNU time prints the peak memory") * 1024.0 / 1e6,
    }
}

/// One run of some build of sscfa, or `None` if the program cannot be read.
pub fn analyse_once(binary: &str, program: &Path, flags: &[&str]) -> Option<Analysed> {
    let args = ["analyze", "--format", "json"].iter().chain(flags).map(OsStr::new);
    let process = measure_with(binary, args.chain([program.as_os_str()]));
    Some(Analysed { json: serde_json::from_str(&process.output).ok()?, process })
}

/// The fastest run of each of several. They take turns, so that each meets the same noise.
pub fn side_by_side<const N: usize>(runs: [(&str, &Path, &[&str]); N]) -> Option<[Analysed; N]> {
    let round = || {
        let all = runs.iter().map(|(binary, program, flags)| analyse_once(binary, program, flags));
        <[Analysed; N]>::try_from(all.collect::<Option<Vec<_>>>()?).ok()
    };
    let mut best = round()?;
    let repeats = match best.iter().map(|run| run.process.wall).fold(0.0, f64::max) {
        _ if !best.iter().all(Analysed::is_complete) => 1,
        seconds if seconds < QUICK_SECONDS => REPEATS,
        _ => 2,
    };
    for _ in 1..repeats {
        for (best, run) in best.iter_mut().zip(round()?) {
            if run.seconds() < best.seconds() {
                *best = run;
            }
        }
    }
    Some(best)
}

/// The fastest run, or `None` if the program cannot be read.
pub fn analyse(program: &Path, analysis: &str, flags: &[&str]) -> Option<Analysed> {
    let [run] = side_by_side([(SSCFA, program, &[&["--analysis", analysis], flags].concat())])?;
    Some(run)
}

/// The Scheme programs below a folder.
pub fn programs_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.expect("a readable folder").into_path());
    paths.filter(|path| path.extension().is_some_and(|e| e == "scm" || e == "sch"))
}

pub fn median(mut all: Vec<f64>) -> f64 {
    all.sort_by(f64::total_cmp);
    all[all.len() / 2]
}

pub fn geometric_mean(ratios: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = ratios.into_iter().map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

/// A procedure's name, or any other value's type.
pub fn procedure_or_type(value: &str) -> &str {
    match value.chars().next() {
        Some('"') => "string",
        Some('\'') => "symbol",
        Some('#') if value.starts_with("#\\") => "char",
        Some('#') => "boolean",
        Some('0'..='9' | '+' | '-' | '.') => "number",
        _ if ["lambda@", "continuation@", "parameter@"].iter().any(|it| value.starts_with(it)) => {
            value
        }
        _ => value.split('@').next().unwrap_or(value),
    }
}

/// Prints a heading and the head of a table whose first column is text.
pub fn table(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

/// The targets checked so far.
#[derive(Default)]
pub struct Targets(Vec<(bool, String)>);

impl Targets {
    pub fn check(&mut self, met: bool, target: String) {
        self.0.push((met, target));
    }

    pub fn report(self) -> ExitCode {
        println!("\n### Targets\n");
        for (met, target) in &self.0 {
            println!("- {}: {target}", if *met { "Met" } else { "**Missed**" });
        }
        if self.0.iter().all(|(met, _)| *met) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}
