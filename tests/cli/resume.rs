//! A second batch into one folder: what it redoes, and how it recovers.

use std::fs;
use std::process::Stdio;

use crate::support::{ID, Ran, Sandbox, column, wait_for};

/// Runs a batch into `out`, and returns the programs that it did not reuse.
fn redone(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let table = sandbox.run(&format!("batch {arguments} --out out --format json")).json();
    let runs = column(&table["runs"], "program").into_iter().zip(column(&table["runs"], "reused"));
    runs.filter(|(_, reused)| reused == "false").map(|(program, _)| program).collect()
}

fn assert_like_a_clean_run(sandbox: &Sandbox) {
    sandbox.run("batch c --out clean").exits(0);
    assert_eq!(sandbox.tree("out/dumps"), sandbox.tree("clean/dumps"));
    assert_eq!(sandbox.read("out/batch.json"), sandbox.read("clean/batch.json"));
    assert_eq!(sandbox.path("out/.sscfa/tmp").read_dir().unwrap().count(), 0);
}

const NONE: [&str; 0] = [];

#[test]
fn only_changed_text_is_redone() {
    let sandbox = Sandbox::with(&[("c/a.scm", ID), ("c/b.scm", "1")]);
    assert_eq!(redone(&sandbox, "c"), ["a.scm", "b.scm"]);
    let summary = sandbox.read("out/summary.csv");
    sandbox.write("c/a.scm", ID);
    assert_eq!(redone(&sandbox, "c"), NONE);
    assert_eq!(sandbox.read("out/summary.csv"), summary);
    sandbox.write("c/b.scm", "2");
    assert_eq!(redone(&sandbox, "c"), ["b.scm"]);
    assert_like_a_clean_run(&sandbox);
}

#[test]
fn included_and_imported_files_count_even_when_missing() {
    let library = |n| {
        format!("(define-library (my n) (export n) (import (scheme base)) (begin (define n {n})))")
    };
    let sandbox = Sandbox::with(&[
        ("c/includes.scm", "(include \"part.txt\")"),
        ("c/part.txt", "1"),
        ("c/imports.scm", "(import (my n)) n"),
    ]);
    let arguments = "c -I first -I second";
    assert_eq!(redone(&sandbox, arguments).len(), 2);
    sandbox.write("c/part.txt", "2");
    assert_eq!(redone(&sandbox, arguments), ["includes.scm"]);
    for (path, n) in [("second/my/n.sld", 1), ("second/my/n.sld", 2), ("first/my/n.sld", 3)] {
        sandbox.write(path, library(n));
        assert_eq!(redone(&sandbox, arguments), ["imports.scm"]);
        assert_eq!(sandbox.read("out/dumps/imports.scm/auto/result.facts"), format!("{n}\n"));
    }
    assert_eq!(redone(&sandbox, arguments), NONE);
    assert!(redone(&sandbox, "c -I second -I first").contains(&"imports.scm".into()));
}

#[test]
fn a_copy_of_the_corpus_is_judged_by_its_own_files() {
    let sandbox = Sandbox::with(&[]);
    for folder in ["c", "copy"] {
        sandbox.write(&format!("{folder}/p.scm"), "(include \"part.txt\")");
        sandbox.write(&format!("{folder}/part.txt"), "1");
    }
    assert_eq!(redone(&sandbox, "c"), ["p.scm"]);
    assert_eq!(redone(&sandbox, "copy"), NONE);
    sandbox.write("copy/part.txt", "2");
    assert_eq!(redone(&sandbox, "copy"), ["p.scm"]);
}

#[test]
fn options_and_the_build_count() {
    let sandbox = Sandbox::with(&[("c/a.scm", ID)]);
    let mut arguments = String::from("c");
    for flag in [
        "",
        "-k 1",
        "--cap 2",
        "--summary frame-set",
        "--fold-case",
        "--timeout 99.1",
        "--full-closure",
    ] {
        arguments = format!("{arguments} {flag}");
        assert_eq!(redone(&sandbox, &arguments), ["a.scm"], "{arguments}");
        assert_eq!(redone(&sandbox, &format!("{arguments} --jobs 3")), NONE, "{arguments}");
    }
    for (name, record) in sandbox.tree("out/.sscfa/runs") {
        sandbox.write(
            &format!("out/.sscfa/runs/{name}"),
            record.replace(r#""build":""#, r#""build":"0"#),
        );
    }
    assert_eq!(redone(&sandbox, &arguments), ["a.scm"]);
}

#[test]
fn another_analysis_leaves_the_first_to_be_reused() {
    let sandbox = Sandbox::with(&[("c/a.scm", ID)]);
    redone(&sandbox, "c --analysis pdcfa");
    assert_eq!(redone(&sandbox, "c --analysis gcfa"), ["a.scm"]);
    assert!(!sandbox.read("out/summary.csv").contains("pdcfa"));
    assert_eq!(redone(&sandbox, "c --analysis pdcfa,gcfa"), NONE);
}

#[test]
fn damaged_dumps_are_redone() {
    let sandbox =
        Sandbox::with(&["c/a.scm", "c/b.scm", "c/c.scm", "c/d.scm", "c/e.scm"].map(|p| (p, "1")));
    redone(&sandbox, "c");
    fs::remove_dir_all(sandbox.path("out/dumps/a.scm")).unwrap();
    fs::remove_file(sandbox.path("out/dumps/b.scm/auto/flows.facts")).unwrap();
    sandbox.write("out/dumps/c.scm/auto/manifest.json", "{");
    sandbox.write("out/dumps/d.scm/auto/result.facts", "2\n");
    sandbox.write("out/dumps/e.scm/auto/result.facts", "1\n");
    sandbox.write("out/batch.json", &sandbox.read("out/batch.json")[..60]);
    assert_eq!(redone(&sandbox, "c"), ["a.scm", "b.scm", "c.scm", "d.scm"]);
    assert_like_a_clean_run(&sandbox);
}

#[test]
fn a_program_that_is_deleted_or_broken_loses_its_dump() {
    let sandbox = Sandbox::with(&[("c/a.scm", "1"), ("c/sub/b.scm", "2"), ("c/c.scm", "3")]);
    redone(&sandbox, "c");
    assert_eq!(redone(&sandbox, "c/a.scm"), NONE);
    assert_eq!(redone(&sandbox, "c"), NONE);
    fs::remove_dir_all(sandbox.path("c/sub")).unwrap();
    sandbox.write("c/c.scm", "(");
    assert_eq!(redone(&sandbox, "c"), ["c.scm"]);
    assert_eq!(sandbox.path("out/dumps").read_dir().unwrap().count(), 1);
    assert!(!sandbox.read("out/summary.csv").contains("b.scm"));
}

#[test]
fn a_killed_batch_resumes() {
    const PROGRAMS: usize = 200;
    let sandbox = Sandbox::with(&[]);
    sandbox.write_programs("c", PROGRAMS);
    let mut batch =
        sandbox.command("batch c --jobs 2 --out out").stdout(Stdio::null()).spawn().unwrap();
    wait_for(|| sandbox.path("out/.sscfa/runs").read_dir().ok()?.nth(4)?.ok());
    batch.kill().unwrap();
    batch.wait().unwrap();

    // This reads every dump that there is, and fails on one that is not whole.
    sandbox.run("diff out out").exits(0);
    assert!(redone(&sandbox, "c").len() <= PROGRAMS - 5);
    assert_like_a_clean_run(&sandbox);
}

#[test]
#[cfg(unix)]
fn a_batch_that_cannot_write_keeps_what_it_had_and_resumes() {
    let sandbox = Sandbox::with(&[("c/a.scm", "1")]);
    redone(&sandbox, "c");
    let before = sandbox.tree("out/dumps");
    sandbox.write("c/b.scm", ID);
    sandbox.shell("trap '' XFSZ; ulimit -f 1; $SSCFA batch c --out out").fails_with("cannot write");
    assert_eq!(sandbox.tree("out/dumps"), before);
    assert_eq!(redone(&sandbox, "c"), ["b.scm"]);
    assert_like_a_clean_run(&sandbox);
}

#[test]
fn batches_at_once_leave_a_folder_that_agrees_with_itself() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write_programs("c", 30);
    let start = |k| {
        let mut command = sandbox.command(&format!("batch c --out out -k {k}"));
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    for batch in [0, 1, 0, 1].map(start) {
        Ran::from(batch.wait_with_output().unwrap()).exits(0);
    }
    let plan: serde_json::Value = serde_json::from_str(&sandbox.read("out/batch.json")).unwrap();
    let arguments = format!("c -k {}", plan["options"][0]["k"]);
    assert_eq!(redone(&sandbox, &arguments), NONE);
    sandbox.run(&format!("batch {arguments} --out clean")).exits(0);
    assert_eq!(sandbox.tree("out/dumps"), sandbox.tree("clean/dumps"));
}
