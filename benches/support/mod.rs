//! Runs the release binary and measures it. The benches print Markdown, and fail on a missed target.

use std::ffi::OsStr;
use std::process::{Command, ExitCode, Output};
use std::time::Instant;

use serde_json::Value;

/// Runs that take less than this are repeated, and the fastest counts: noise only adds.
const QUICK_SECONDS: f64 = 4.0;
const REPEATS: usize = 5;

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

/// GNU time is the binary's parent: a child of this process would inherit its peak memory.
pub fn measure(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Measured {
    let start = Instant::now();
    let mut command = Command::new("time");
    command.args(["--format", "%M", env!("CARGO_BIN_EXE_sscfa")]).args(args);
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

/// The fastest run, or `None` if the program cannot be read.
pub fn analyse(program: &std::path::Path, analysis: &str, flags: &[&str]) -> Option<Analysed> {
    let once = || {
        let args = ["analyze", "--format", "json", "--analysis", analysis].into_iter();
        let process =
            measure(args.chain(flags.iter().copied()).map(OsStr::new).chain([program.as_os_str()]));
        Some(Analysed { json: serde_json::from_str(&process.output).ok()?, process })
    };
    let mut runs = vec![once()?];
    while runs.len() < REPEATS && runs[0].is_complete() && runs[0].process.wall < QUICK_SECONDS {
        runs.push(once()?);
    }
    runs.into_iter().min_by(|a, b| a.seconds().total_cmp(&b.seconds()))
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
