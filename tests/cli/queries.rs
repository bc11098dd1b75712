//! `--query`: its answers in each command and format.

use serde_json::json;

use crate::support::{Sandbox, column};

const PROGRAM: &str = "(define name (read-line))\n(delete-file name)\n(error \"done\")";
const TAINTED: &str = "the operand of `delete-file` can come from `read-line`";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("src/p.scm", PROGRAM)])
}

#[test]
fn queries_are_listed_and_their_names_are_checked() {
    let listed = sandbox().run("queries").exits(0).stdout;
    let names: Vec<_> = listed.lines().filter_map(|it| it.split(' ').next()).collect();
    assert_eq!(names, ["recursion", "tainted", "uncaught"]);
    for command in ["analyze", "check", "batch", "report"] {
        let ran = sandbox().run(&format!("{command} src/p.scm --query taint"));
        ran.exits(2).fails_with("there is no query `taint`");
    }
}

#[test]
fn analyze_and_the_page_have_the_answers() {
    let sandbox = sandbox();
    sandbox
        .run("analyze src/p.scm --query tainted")
        .exits(0)
        .prints(&format!("2:1 tainted {TAINTED}"));
    let answers = |flags| {
        sandbox.run(&format!("analyze src/p.scm --format json {flags}")).json()["answers"].take()
    };
    assert_eq!(
        answers("--query tainted"),
        json!([{"query": "tainted", "at": "2:1", "text": TAINTED}])
    );
    assert_eq!(answers("--query recursion"), json!([]));
    assert_eq!(answers(""), json!(null));
    assert!(sandbox.run("report src/p.scm --query tainted").exits(0).stdout.contains(TAINTED));
}

#[test]
fn they_are_findings_that_can_be_allowed() {
    let sandbox = sandbox();
    let rules = |flags| {
        column(
            &sandbox.run(&format!("check src --format json {flags}")).exits(0).json()["findings"],
            "rule",
        )
    };
    assert_eq!(rules("--query uncaught,tainted"), ["tainted", "uncaught"]);
    assert_eq!(rules("--query uncaught,tainted --allow tainted"), ["uncaught"]);

    let sarif = sandbox.run("check src --query tainted --format sarif").json();
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(
        [&result["ruleId"], &rule["id"], &result["level"]],
        ["tainted", "tainted", "warning"]
    );

    sandbox.write("sscfa.toml", "queries = ['tainted', 'recursion']\nallow = ['recursion']");
    assert_eq!(rules("--query uncaught"), ["tainted", "uncaught"]);
    sandbox.write("src/p.scm", PROGRAM.replace("(delete", "; sscfa: allow tainted\n(delete"));
    assert_eq!(rules(""), [""; 0]);
    assert_eq!(rules("--no-config"), [""; 0]);
}

#[test]
fn a_batch_counts_them_and_diff_follows_them() {
    let sandbox = sandbox();
    let batch = |out| {
        sandbox.run(&format!("batch src --query tainted --format json --out {out}")).json()["runs"]
            [0]
        .take()
    };
    assert_eq!(batch("a")["answers"], json!({"tainted": 1}));
    assert_eq!(batch("a")["reused"], true);
    assert!(sandbox.read("a/summary.csv").trim_end().ends_with(",1"));

    sandbox.write("sscfa.toml", "queries = ['uncaught']");
    assert_eq!(batch("a")["answers"], json!({"tainted": 1, "uncaught": 1}));
    sandbox.write("src/p.scm", format!("\n{}", PROGRAM.replace("(read-line)", "\"log\"")));
    assert_eq!(batch("b")["answers"], json!({"tainted": 0, "uncaught": 1}));
    let diff = sandbox.run("diff a b").exits(1).stdout;
    assert!(
        diff.lines()
            .any(|it| it.contains("tainted at") && it.contains("lost") && it.contains(TAINTED)),
        "{diff}"
    );
    assert!(!diff.contains("uncaught at"), "{diff}");
}
