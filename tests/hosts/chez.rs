//! The built-in `(chezscheme)`, held to the installed Chez Scheme by `chez/judge.ss`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

const SSCFA: &str = env!("CARGO_BIN_EXE_sscfa");

/// The release that the library describes. Others have other names.
const VERSION: &str = "9.5.8";

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn chez_is_installed() -> bool {
    let version = Command::new("scheme").arg("--version").stdin(Stdio::null()).output();
    let found = version.is_ok_and(|it| String::from_utf8_lossy(&it.stderr).trim() == VERSION);
    if !found {
        eprintln!("skipped: Chez Scheme {VERSION} is not installed");
    }
    found
}

/// What a command prints, which must succeed.
fn printed(command: &mut Command, folder: &Path) -> String {
    let output = command.current_dir(folder).stdin(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn names_arities_and_types_are_those_of_chez() {
    if !chez_is_installed() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let paths = ["tests/hosts/chez/judge.ss", "src/builtins/libraries"].map(repository);
    let judged = printed(Command::new("scheme").arg("--script").args(paths), folder.path());
    let mut faults: Vec<_> = judged.lines().map(String::from).collect();
    for program in ["names.scm", "calls.scm"] {
        faults.extend(unmet(&folder.path().join(program)));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_further_operands_mean_what_they_do_in_chez() {
    if !chez_is_installed() {
        return;
    }
    let (program, folder) =
        (repository("tests/hosts/chez/extended.ss"), tempfile::tempdir().unwrap());
    let ours =
        printed(Command::new(SSCFA).args(["run", "--scheme", "chez"]).arg(&program), folder.path());
    assert_eq!(ours, printed(Command::new("scheme").arg("--script").arg(&program), folder.path()));
}

/// The lines of a program whose findings are not as their comments say.
fn unmet(program: &Path) -> Vec<String> {
    let checked = Command::new(SSCFA)
        .args("check --scheme chez --keep-going --analysis global --format json".split(' '))
        .args(["--timeout", "600"])
        .arg(program)
        .output()
        .unwrap();
    let report: Value = serde_json::from_slice(&checked.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&checked.stderr)));
    assert_eq!(report["status"], "complete");
    // A warning is a fault in code that is never reached, or an unbound name that looks like a slip.
    let found: HashSet<(usize, &str)> = (report["findings"].as_array().unwrap().iter())
        .filter(|finding| finding["severity"] != "warning" || finding["rule"] == "unbound-name")
        .filter_map(|finding| {
            let (line, _) = finding["at"].as_str()?.split_once(':')?;
            Some((line.parse().ok()?, finding["rule"].as_str()?))
        })
        .collect();
    let is_unmet = |line: &str, number: usize| {
        let any = |rules: &str| rules.split(' ').any(|rule| found.contains(&(number, rule)));
        line.split_once("; has ").is_some_and(|(_, rules)| !any(rules))
            || line.split_once("; lacks ").is_some_and(|(_, rules)| any(rules))
    };
    let text = std::fs::read_to_string(program).unwrap();
    let lines = text.lines().zip(1..);
    lines.filter(|&(line, number)| is_unmet(line, number)).map(|(line, _)| line.into()).collect()
}
