//! Every corpus program computes the value that it states, here and in Guile, and so does its ANF.

use std::path::{Path, PathBuf};
use std::process::Command;

use walkdir::WalkDir;

use crate::support::{Ran, SSCFA, Sandbox, repository};

const HEADER: &str = ";; value: ";

/// Each program's path, and the value that it states.
fn programs() -> Vec<(PathBuf, String)> {
    let files = WalkDir::new(repository("corpus")).sort_by_file_name().into_iter();
    let paths = files.map(|entry| entry.unwrap().into_path());
    let with_value = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let value = text.lines().find_map(|line| line.strip_prefix(HEADER));
        let value = value.unwrap_or_else(|| panic!("{} states no value", path.display()));
        (path, value.to_owned())
    };
    let programs: Vec<_> =
        paths.filter(|path| path.extension() == Some("scm".as_ref())).map(with_value).collect();
    assert!(programs.len() >= 40, "found only {} programs", programs.len());
    programs
}

/// The output of a command that must succeed on `program`.
fn output(executable: &str, arguments: &[&str], program: &Path) -> String {
    let mut command = Command::new(executable);
    command.args(arguments).arg(program).current_dir(repository("corpus"));
    let ran = Ran::of(command, "");
    assert_eq!(ran.code, Some(0), "{executable} on {}:\n{}", program.display(), ran.stderr);
    ran.stdout
}

/// What the program prints, and then its value.
fn run(program: &Path) -> String {
    output(SSCFA, &["run", "--value", "--max-steps", "2000000"], program)
}

/// What the program prints in Guile, which also confirms the stated value.
fn guile(program: &Path) -> String {
    output("guile", &["--no-auto-compile", "confirm.guile"], program)
}

fn has_guile() -> bool {
    let found = Command::new("guile").arg("--version").output().is_ok();
    if !found {
        assert!(std::env::var_os("CI").is_none(), "CI needs Guile on the PATH");
        eprintln!("Guile is not on the PATH: skipping the comparison with it");
    }
    found
}

#[test]
fn run_computes_the_stated_value_and_prints_what_guile_prints() {
    let has_guile = has_guile();
    for (path, value) in programs() {
        let ours = run(&path);
        assert_eq!(ours.lines().last(), Some(&*value), "{}", path.display());
        if has_guile {
            assert_eq!(ours, format!("{}{value}\n", guile(&path)), "{}", path.display());
        }
    }
}

#[test]
fn the_normal_form_behaves_as_the_program_does() {
    let (has_guile, sandbox) = (has_guile(), Sandbox::with(&[]));
    for (path, value) in programs() {
        let name = path.file_name().unwrap().to_str().unwrap();
        sandbox.write(name, format!("{HEADER}{value}\n{}", output(SSCFA, &["anf"], &path)));
        let (normal, expected) = (sandbox.path(name), run(&path));
        assert_eq!(run(&normal), expected, "{name}");
        if has_guile {
            assert_eq!(format!("{}{value}\n", guile(&normal)), expected, "{name}");
        }
    }
}

#[test]
fn the_precision_programs_tell_the_analyses_apart_as_they_say() {
    for (name, precise, imprecise) in [
        ("id", "ssgcfa", "pdcfa"),
        ("return-flow", "pdcfa", "cfa"),
        ("dead-bindings", "gcfa", "pdcfa"),
        ("both-needed", "ssgcfa", "gcfa"),
        ("both-needed", "ssgcfa", "pdcfa"),
        ("live-closures", "ssgcfa -k 1", "ssgcfa"),
        ("wrapper", "ssgcfa -k 2", "ssgcfa -k 1"),
        ("intervening-call", "ssgcfa", "pdcfa -k 1"),
        ("dead-branch", "ssgcfa", "pdcfa"),
        ("assignment", "ssgcfa", "global"),
        ("church-pairs", "ssgcfa", "pdcfa"),
    ] {
        let results = |analysis: &str| {
            let command = format!("analyze --format json --analysis {analysis}");
            let arguments: Vec<_> = command.split(' ').collect();
            let json =
                output(SSCFA, &arguments, &repository(&format!("corpus/precision/{name}.scm")));
            let json: serde_json::Value = serde_json::from_str(&json).unwrap();
            json["result"].as_array().unwrap().len()
        };
        assert_eq!(results(precise), 1, "{name} under {precise}");
        assert!(results(imprecise) > 1, "{name} under {imprecise}");
    }
}
