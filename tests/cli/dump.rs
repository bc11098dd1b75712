//! `analyze --dump`: the files, and what a dump may replace.

use serde_json::{Value, json};

use crate::support::{ID, Ran, Sandbox, repository};

fn manifest(sandbox: &Sandbox, dump: &str) -> Value {
    serde_json::from_str(&sandbox.read(&format!("{dump}/manifest.json"))).unwrap()
}

#[test]
fn the_manifest_describes_sorted_files_of_harmless_cells() {
    let program = r#"(define (f x) x) (define =cmd -1) (define |a\tb| "q\n") (f 'sym) (f #\a)"#;
    let sandbox = Sandbox::with(&[("p.scm", program)]);
    sandbox.run("analyze p.scm --dump d").exits(0);
    let manifest = manifest(&sandbox, "d");
    assert_eq!((&manifest["format"], &manifest["status"]), (&json!(1), &json!("complete")));
    assert_eq!(manifest["options"]["analysis"], "auto");

    let relations = manifest["relations"].as_array().unwrap();
    assert_eq!(sandbox.tree("d").len(), relations.len() + 1);
    for relation in relations {
        let text = sandbox.read(&format!("d/{}.facts", relation["name"].as_str().unwrap()));
        assert_eq!(relation["rows"], text.lines().count());
        assert!(text.lines().is_sorted_by(|a, b| a < b), "{relation}");
        for line in text.lines() {
            assert_eq!(line.split('\t').count(), relation["columns"].as_array().unwrap().len());
            assert!(!line.split('\t').any(|cell| cell.starts_with(['=', '+', '@', '"'])), "{line}");
        }
    }
    let flows = sandbox.read("d/flows.facts");
    for row in ["\\=cmd\t1:26\t-1", "x\t1:12\t'sym", "x\t1:12\t#\\\\a", "\t1:43\t\\\"q\\\\n\""] {
        assert!(flows.lines().any(|line| line.ends_with(row)), "no {row} in {flows}");
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_wherever_it_is() {
    let sandbox = Sandbox::with(&[("id.scm", ID), ("far/away/other.scm", ID)]);
    sandbox.run("analyze id.scm --dump a").exits(0);
    sandbox.run("analyze far/away/other.scm --profile --dump new/b").exits(0);
    Ran::of(sandbox.command("analyze - --dump c"), ID).exits(0);
    sandbox.run("batch id.scm --out out").exits(0);
    for other in ["new/b", "c", "out/dumps/id.scm/auto"] {
        assert_eq!(sandbox.tree("a"), sandbox.tree(other), "{other}");
    }
}

#[test]
fn a_dump_replaces_a_dump_and_leaves_nothing_else_behind() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    sandbox.run("analyze id.scm --dump clean").exits(0);
    std::fs::create_dir_all(sandbox.path("out/d")).unwrap();
    sandbox.run("analyze id.scm --dump out/d --full-closure").exits(0);
    assert_ne!(sandbox.read("out/d/full_epsilon_closure.facts"), "");
    sandbox.run("analyze id.scm --dump out/d/").exits(0);
    assert_eq!(sandbox.tree("out/d"), sandbox.tree("clean"));
    assert_eq!(sandbox.path("out").read_dir().unwrap().count(), 1);
}

#[test]
fn a_dump_replaces_nothing_else() {
    let sandbox = Sandbox::with(&[
        ("id.scm", ID),
        ("thesis/chapter.tex", "mine"),
        ("site/manifest.json", r#"{"format": 1}"#),
        ("datalog/edge.facts", "1\t2\n"),
    ]);
    sandbox.run("analyze id.scm --dump annotated").exits(0);
    sandbox.write("annotated/mine.facts", "mine");
    let before = sandbox.tree("");
    for target in ["thesis", "site", "datalog", "annotated", "id.scm", "."] {
        sandbox.run(&format!("analyze id.scm --dump {target}")).fails_with("will not replace");
    }
    assert_eq!(sandbox.tree(""), before);
}

#[test]
#[cfg(unix)]
fn a_dump_that_cannot_be_written_leaves_the_old_one() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    sandbox.run("analyze id.scm --dump d").exits(0);
    let before = sandbox.tree("");
    let script = "trap '' XFSZ; ulimit -f 1; $SSCFA analyze id.scm --analysis pdcfa --dump d";
    sandbox.shell(script).fails_with("cannot write d");
    assert_eq!(sandbox.tree(""), before);
}

#[test]
fn a_newer_format_is_neither_read_nor_replaced() {
    let newer = r#"{"format": 2, "generator": "sscfa"}"#;
    let sandbox = Sandbox::with(&[("id.scm", ID), ("d/manifest.json", newer)]);
    sandbox.run("diff d d").fails_with("has format 2");
    sandbox.run("analyze id.scm --dump d").fails_with("has format 2");
}

#[test]
fn a_dump_of_format_1_still_opens() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    sandbox.run("analyze id.scm --analysis ssgcfa --dump now").exits(0);
    let mut diff = sandbox.command("diff");
    diff.arg(repository("tests/fixtures/format-1")).arg("now");
    Ran::of(diff, "").exits(1).prints("b at 3:10 lost 3");
}

#[test]
fn the_manual_lists_every_relation_with_its_columns() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    let everything = "--client check,escape,dependence,why --summary depth --full-closure";
    sandbox.run(&format!("analyze id.scm --dump all {everything}")).exits(0);
    let manual = std::fs::read_to_string(repository("docs/relations.md")).unwrap();
    for relation in manifest(&sandbox, "all")["relations"].as_array().unwrap() {
        let columns: Vec<String> = serde_json::from_value(relation["columns"].clone()).unwrap();
        let row = format!("| `{}` | {} |", relation["name"].as_str().unwrap(), columns.join(", "));
        assert!(manual.contains(&row), "docs/relations.md has no row {row}");
    }
}
