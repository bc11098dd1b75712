//! The language server's time from an edit to its diagnostics, and its memory over many edits.
//!
//! `cargo bench --bench editor [-- FOLDER] [PROGRAM]`. FOLDER holds the public suites, whose libraries
//! are edited. PROGRAM is a large one to compare with `check`.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/lsp/client.rs"]
mod client;
mod library;
#[expect(dead_code, reason = "the other benches use the rest")]
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;
use std::{env, fs};

use client::Client;
use serde_json::json;
use support::{Targets, measure, median, table};

const EDITS: usize = 1000;
/// The memory after this many edits is the baseline: the allocator has settled by then.
const WARM: usize = 100;

/// A server with one program open.
struct Editing {
    client: Client,
    name: String,
    edits: usize,
}

impl Editing {
    fn start(program: &Path) -> Self {
        let mut client = Client::start(program.parent().expect("a file"), &[], json!({}));
        let name = program.file_name().expect("a file").display().to_string();
        client.open(&name, &format!("{}\n0", fs::read_to_string(program).expect("a program")));
        Self { client, name, edits: 0 }
    }

    /// Seconds from a change of the last expression, to one that no earlier text had.
    fn edit(&mut self, last_line: usize) -> f64 {
        self.edits += 1;
        let at = |character| json!({"line": last_line, "character": character});
        let change =
            json!({"range": {"start": at(0), "end": at(99)}, "text": self.edits.to_string()});
        let start = Instant::now();
        self.client.change(&self.name, change);
        // What the text alone shows can come first. This waits for the analysis.
        let nowhere = self.client.at("nowhere.scm", 0, 0);
        self.client.request("textDocument/prepareCallHierarchy", nowhere);
        let diagnostics = &self.client.published[&self.client.uri(&self.name)];
        let unchecked =
            |it: &serde_json::Value| it["code"] == "incomplete" || it["code"] == "syntax";
        assert!(!diagnostics.as_array().expect("a list").iter().any(unchecked), "{diagnostics}");
        start.elapsed().as_secs_f64()
    }

    fn megabytes(&self) -> f64 {
        let server = self.client.server.as_ref().expect("a process").id();
        let status = fs::read_to_string(format!("/proc/{server}/status")).expect("Linux");
        let resident =
            status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.trim().strip_suffix(" kB"));
        resident.and_then(|it| it.parse::<f64>().ok()).expect("a size") * 1024.0 / 1e6
    }
}

fn last_line(program: &Path) -> usize {
    fs::read_to_string(program).expect("a program").matches('\n').count() + 1
}

fn main() -> ExitCode {
    let mut targets = Targets::default();
    for path in env::args().skip(1).filter(|it| !it.starts_with("--")) {
        let path = Path::new(&path).canonicalize().expect("a folder or a program");
        match path.is_dir() {
            true => library::run(&path, &mut targets),
            false => against_check(&path, &mut targets),
        }
    }
    many_edits(&mut targets);
    targets.report()
}

fn many_edits(targets: &mut Targets) {
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/programs/interpreter.scm");
    let (mut editing, line) = (Editing::start(&program), last_line(&program));
    let (times, sizes): (Vec<_>, Vec<_>) =
        (0..EDITS).map(|_| (editing.edit(line), editing.megabytes())).unzip();
    let milliseconds = 1e3 * median(times);
    let [early, late] =
        [&sizes[WARM..2 * WARM], &sizes[EDITS - WARM..]].map(|it| median(it.to_vec()));
    table(
        "A thousand edits",
        &["Program", "Edit to diagnostics", "Memory, second hundred", "Last hundred"],
    );
    println!("| interpreter | {milliseconds:.0} ms | {early:.1} MB | {late:.1} MB |");
    targets.check(
        milliseconds <= 150.0,
        format!("at most 150 ms on interpreter: {milliseconds:.0} ms"),
    );
    targets.check(
        late <= 1.05 * early,
        format!("no growth beyond 5% of noise: {early:.1} to {late:.1} MB"),
    );
}

fn against_check(program: &Path, targets: &mut Targets) {
    let (mut editing, line) = (Editing::start(program), last_line(program));
    let check = || measure(["check".as_ref(), program.as_os_str()]).wall;
    let (edits, checks): (Vec<_>, Vec<_>) = (0..7).map(|_| (editing.edit(line), check())).unzip();
    let (edit, check) = (median(edits), median(checks));
    table("Against check", &["Program", "Edit to diagnostics", "`check`"]);
    println!("| {} | {edit:.2} s | {check:.2} s |", editing.name);
    targets.check(
        edit <= 1.3 * check,
        format!("at most 1.3× the time of check: {:.2}×", edit / check),
    );
}
