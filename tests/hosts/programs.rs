//! Whole programs, each with what a real Scheme printed for it.

use std::fs;
use std::path::Path;

use serde_json::Value;
use walkdir::WalkDir;

use crate::NONE;
use crate::support::{Sandbox, repository};

#[track_caller]
fn agrees(sandbox: &Sandbox, arguments: &str, printed: &str) {
    assert_eq!(sandbox.output(arguments), printed, "{arguments}");
    assert_eq!(sandbox.notes(arguments), NONE, "{arguments}");
    assert_eq!(sandbox.faults(arguments), NONE, "{arguments}");
    sandbox.run(&format!("verify {arguments}")).exits(0);
}

#[test]
fn the_cases() {
    for line in include_str!("../cases/hosts.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let text = |key: &str| case[key].as_str().unwrap();
        let sandbox = Sandbox::with(&[(text("file"), text("program"))]);
        for (path, text) in case["files"].as_object().into_iter().flatten() {
            sandbox.write(path, text.as_str().unwrap());
        }
        let options =
            case["options"].as_array().into_iter().flatten().map(|it| it.as_str().unwrap());
        let arguments: Vec<_> = options.chain([text("file")]).collect();
        agrees(&sandbox, &arguments.join(" "), text("prints"));
    }
}

/// Each `NAME.out` under `folder`, and the program beside it.
fn all_agree(folder: &str, extension: &str, flags: &str) {
    let (root, sandbox) = (repository(folder), Sandbox::with(&[]));
    let mut outputs = Vec::new();
    for entry in WalkDir::new(&root).into_iter().flatten().filter(|it| it.path().is_file()) {
        let name = entry.path().strip_prefix(&root).unwrap().to_str().unwrap().to_owned();
        sandbox.write(&name, fs::read(entry.path()).unwrap());
        outputs.extend(name.ends_with(".out").then_some(name));
    }
    assert!(outputs.len() > 3);
    for output in outputs {
        let program = Path::new(&output).with_extension(extension);
        agrees(&sandbox, &format!("{} {flags}", program.display()), &sandbox.read(&output));
    }
}

#[test]
fn programs_for_chez() {
    all_agree("tests/hosts/chez", "sps", "");
}

#[test]
fn programs_for_chibi() {
    all_agree("tests/hosts/chibi", "scm", "--scheme chibi");
}

#[test]
fn a_projects_own_srfi_works_with_the_built_in_ones() {
    all_agree("tests/hosts/own", "scm", "");
}
