//! Runs the release binary and measures it. The benches print Markdown, and fail on a missed target.

use std::ffi::OsStr;
use std::io::Read;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

/// Runs that take less than this are repeated, and the median counts.
const QUICK_SECONDS: f64 = 1.0;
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

pub fn measure(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Measured {
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_sscfa"));
    command.args(args).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().expect("the binary starts");
    let mut output = String::new();
    child.stdout.take().expect("a pipe").read_to_string(&mut output).expect("UTF-8 output");
    let usage = child.wait4().expect("the binary ends").rusage;
    Measured { output, wall: start.elapsed().as_secs_f64(), megabytes: usage.maxrss as f64 / 1e6 }
}

/// The median run, or `None` if the program cannot be read.
pub fn analyse(program: &std::path::Path, analysis: &str, flags: &[&str]) -> Option<Analysed> {
    let once = || {
        let args = ["analyze", "--format", "json", "--analysis", analysis].into_iter();
        let process =
            measure(args.chain(flags.iter().copied()).map(OsStr::new).chain([program.as_os_str()]));
        Some(Analysed { json: serde_json::from_str(&process.output).ok()?, process })
    };
    let mut runs = vec![once()?];
    while runs.len() < REPEATS && runs[0].process.wall < QUICK_SECONDS {
        runs.push(once()?);
    }
    runs.sort_by(|a, b| a.seconds().total_cmp(&b.seconds()));
    Some(runs.swap_remove(runs.len() / 2))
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
