//! Bugs that other projects fixed: `cargo bench --bench history -- FOLDER [OTHER_SSCFA]`.
//!
//! Each line of `history.jsonl` is a commit, chosen from its diff (model-labelled). `FOLDER` holds
//! a clone of each repository at `owner/name`. A bug is *found* if an error or a warning, other
//! than unreached or unused, is within three lines of it, and the fix takes that away.

#[expect(dead_code, reason = "each bench uses a part")]
mod support;

use std::path::Path;
use std::process::{Command, ExitCode};

use serde::Deserialize;
use serde_json::Value;
use support::{SSCFA, Targets, table};

/// How many of the cases that are not `added` must be found.
const FIRST_TARGET: usize = 17;
const NEAR_LINES: usize = 3;

#[derive(Deserialize)]
struct Case {
    repo: String,
    fix: String,
    check: String,
    include: Vec<String>,
    file: String,
    line: usize,
    kind: String,
    scheme: Option<String>,
    /// What the checkout must be called, if its name is a part of its libraries' names.
    folder: Option<String>,
    #[serde(default)]
    added: bool,
}

struct Fault {
    line: usize,
    rule: String,
    /// Without digits, since the fix can move the places that it names.
    message: String,
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let Some((folder, other)) = args.split_first() else {
        println!("This bench needs a folder of repositories: see docs/check.md.");
        return ExitCode::SUCCESS;
    };
    let other = other.first().map(|it| std::path::absolute(it).expect("a path"));
    let columns = ["Repository", "Commit", "Kind", "Found by", "The other build"];
    table("Bugs from history", &columns[..4 + usize::from(other.is_some())]);
    let mut results = Vec::new();
    for line in include_str!("history.jsonl").lines() {
        let case: Case = serde_json::from_str(line).expect("a case");
        let clone = Path::new(folder).join(&case.repo);
        let cell = |rule: Option<String>| rule.unwrap_or_else(|| "missed".into());
        let rule = finder(SSCFA.as_ref(), &clone, &case);
        results.push((case.added, rule.is_some()));
        print!("| {} | {} | {} | {} |", case.repo, &case.fix[..8], case.kind, cell(rule));
        if let Some(other) = &other {
            print!(" {} |", cell(finder(other, &clone, &case)));
        }
        println!();
    }
    let mut targets = Targets::default();
    for (added, name) in [(false, "first"), (true, "added")] {
        let all = results.iter().filter(|it| it.0 == added).count();
        let found = results.iter().filter(|it| **it == (added, true)).count();
        let least = if added { all.div_ceil(2) } else { FIRST_TARGET };
        targets
            .check(found >= least, format!("{found} of the {name} {all} are found ({least} must)"));
    }
    targets.report()
}

/// The rule that finds the bug.
fn finder(binary: &Path, clone: &Path, case: &Case) -> Option<String> {
    let before = faults(binary, clone, &format!("{}^", case.fix), case)?;
    let after = faults(binary, clone, &case.fix, case)?;
    let is_gone = |fault: &&Fault| {
        let is_alike = |it: &&Fault| it.rule == fault.rule && it.message == fault.message;
        after.iter().filter(is_alike).count() < before.iter().filter(is_alike).count()
    };
    let mut near = before.iter().filter(|it| it.line.abs_diff(case.line) <= NEAR_LINES);
    near.find(is_gone).map(|it| it.rule.clone())
}

/// The errors and warnings in the case's file at a commit, unless the program is refused.
fn faults(binary: &Path, clone: &Path, commit: &str, case: &Case) -> Option<Vec<Fault>> {
    let scratch = tempfile::tempdir().expect("a temporary folder");
    let root = scratch.path().join(case.folder.as_deref().unwrap_or("checkout"));
    check_out(clone, commit, &root);
    let output = Command::new(binary)
        .current_dir(&root)
        .args(["check", "--keep-going", "--format", "json", &case.check])
        .args(case.include.iter().flat_map(|it| ["-I", it.as_str()]))
        .args(case.scheme.iter().flat_map(|it| ["--scheme", it.as_str()]))
        .output();
    let answer: Value = serde_json::from_slice(&output.expect("the binary starts").stdout).ok()?;
    if answer["programs"][0]["status"] == "error" {
        return None;
    }
    let real = |file: &str| root.join(file).canonicalize().ok();
    let fault = |finding: &Value| {
        let rule = finding["rule"].as_str()?;
        let counts = matches!(finding["severity"].as_str()?, "certain" | "warning")
            && !rule.starts_with("unreached")
            && !rule.starts_with("unused")
            && real(finding["file"].as_str()?) == real(&case.file);
        let line = finding["at"].as_str()?.rsplit(':').nth(1)?.parse().ok()?;
        let message = finding["message"].as_str()?.replace(char::is_numeric, "");
        counts.then(|| Fault { line, rule: rule.into(), message })
    };
    Some(answer["findings"].as_array()?.iter().filter_map(fault).collect())
}

fn check_out(clone: &Path, commit: &str, root: &Path) {
    let archive = root.with_extension("tar");
    std::fs::create_dir(root).expect("a new folder");
    let mut git = Command::new("git");
    // A clone may lack large data files.
    git.arg("-C").arg(clone).args(["archive", "--output"]).arg(&archive).args([commit, ":!*.txt"]);
    assert!(git.status().expect("git is installed").success(), "{commit} in {}", clone.display());
    let tar = Command::new("tar").arg("-xf").arg(&archive).current_dir(root).status();
    assert!(tar.expect("tar is installed").success());
}
