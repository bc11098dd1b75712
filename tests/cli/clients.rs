//! `check`, `why` and `--client`.

use serde_json::json;

use crate::support::{ID, Ran, Sandbox, column, exponential};

const FAULTY: &str = "(define (unused) 1)\n(define é (car 5))\n";
const DOUBTFUL: &str = "(define (f x) (car x))\n(f '(1))\n(f (read))\n";
const ALL: &str = "--client check,escape,dependence,why";

#[test]
fn only_a_certain_fault_sets_exit_code_1() {
    let sandbox = Sandbox::with(&[("bad.scm", FAULTY), ("maybe.scm", DOUBTFUL)]);
    (sandbox.run("check bad.scm").exits(1))
        .prints("error: `car` expects a pair, but gets 5 [wrong-type]")
        .prints("--> bad.scm:2:11")
        .prints("warning: `unused` is never entered")
        .prints("1 program checked: 1 certain fault, 1 warning");
    let quiet = sandbox.run("check maybe.scm").exits(0);
    assert_eq!(quiet.stdout, "1 program checked: 0 certain faults, 0 warnings\n");
    sandbox.run("check maybe.scm --possible").exits(0).prints("possible: `car` expects a pair");
    Ran::of(sandbox.command("check -"), FAULTY).exits(1).prints("--> <stdin>:2:11");
}

#[test]
fn check_goes_on_past_bad_input_and_reports_what_the_text_shows_when_incomplete() {
    let large = format!("(define (unused) 1) {} (car 5)", exponential(12));
    let sandbox = Sandbox::with(&[("p/a.scm", "(car"), ("p/b.scm", FAULTY), ("large.scm", &large)]);
    let ran = sandbox.run("check p --format json").fails_with("a.scm:1:1");
    assert_eq!(column(&ran.json()["programs"], "status"), ["error", "complete"]);
    assert_eq!(column(&ran.json()["findings"], "severity"), ["warning", "certain"]);

    let budget = "check large.scm --analysis pdcfa --max-configurations 20";
    sandbox
        .run(budget)
        .exits(3)
        .prints("incomplete: large.scm")
        .prints("0 programs checked, 1 not");
    let document = sandbox.run(&format!("{budget} --format json")).exits(3).json();
    assert_eq!(document["status"], json!("incomplete"));
    assert_eq!(column(&document["findings"], "rule"), ["wrong-type"]);
    assert_eq!(column(&document["findings"], "severity"), ["warning"]);
    let log = sandbox.run(&format!("{budget} --format sarif")).exits(3).json();
    assert_eq!(log["runs"][0]["invocations"][0]["executionSuccessful"], false);
}

#[test]
fn sarif_places_a_finding_in_the_file_that_has_it() {
    let sandbox =
        Sandbox::with(&[("p/main.scm", "(include \"é #1.txt\")"), ("p/é #1.txt", FAULTY)]);
    let log = sandbox.run("check p/main.scm --format sarif").exits(1).json();
    let run = &log["runs"][0];
    assert_eq!(
        (&log["version"], &run["columnKind"]),
        (&json!("2.1.0"), &json!("unicodeCodePoints"))
    );
    assert_eq!(column(&run["results"], "level"), ["warning", "error"]);
    let place = json!({
        "artifactLocation": {"uri": "p/%C3%A9%20%231.txt"},
        "region": {"startLine": 2, "startColumn": 11, "endLine": 2, "endColumn": 18},
    });
    assert_eq!(run["results"][1]["locations"][0]["physicalLocation"], place);
    let rules = column(&run["tool"]["driver"]["rules"], "id");
    assert!(column(&run["results"], "ruleId").iter().all(|id| rules.contains(id)));
}

#[test]
fn why_takes_a_name_a_binding_or_a_use() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    for query in ["b", "3:10", "b@3:10", "4:4"] {
        (sandbox.run(&format!("why id.scm {query}")).exits(0))
            .prints("b@3:10 can be 4")
            .prints("id.scm:3:16 4 starts here")
            .prints("id.scm:3:12 passed to x@1:20")
            .prints("id.scm:1:23 returned by lambda@1:11");
    }
    let document = sandbox.run("why id.scm b --analysis pdcfa --format json").exits(0).json();
    let values = &document["variables"][0]["values"];
    assert_eq!(column(values, "origin"), ["2:15", "3:16"]);
    assert_eq!(column(&values[0]["steps"], "kind"), ["argument", "return", "result"]);
}

#[test]
fn why_helps_with_a_variable_that_is_not_there() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    sandbox.run("why id.scm idd").fails_with("no variable is named `idd`; did you mean `id`?");
    sandbox.run("why id.scm 3:1").fails_with("that line binds `b` at 3:10");
    for query in ["0:0", "99:1", "1:999"] {
        sandbox.run(&format!("why id.scm {query}")).fails_with("there is no variable at");
    }
    sandbox.run("why id.scm b --max-configurations 2").exits(3).prints("incomplete");
}

#[test]
fn clients_add_their_results_and_change_nothing_else() {
    let source = "(define n 0) (define (f) (set! n 1) (list n)) (define (g) 0) (f)";
    let sandbox = Sandbox::with(&[("p.scm", source)]);
    let plain = sandbox.run("analyze p.scm --format json --dump plain").exits(0).json();
    let full =
        sandbox.run(&format!("analyze p.scm --format json --dump full {ALL}")).exits(0).json();
    for field in ["findings", "allocations", "effects", "steps"] {
        assert!(plain.get(field).is_none() && full[field][0].is_object(), "{field}");
    }
    (sandbox.run(&format!("analyze p.scm {ALL}")).exits(0))
        .prints("pair@1:37 in lambda@1:14 escapes: returned")
        .prints("f@1:14 impure")
        .prints("writes n@1:9");

    let (plain, mut full) = (sandbox.tree("plain"), sandbox.tree("full"));
    for (name, facts) in plain.iter().filter(|(name, _)| name.ends_with(".facts")) {
        assert_eq!(full.remove(name).as_ref(), Some(facts), "{name}");
    }
    let added: Vec<_> = full.keys().filter_map(|name| name.strip_suffix(".facts")).collect();
    assert_eq!(
        added,
        ["allocation", "escapes", "finding", "flow_step", "fresh", "pure", "reads", "writes"]
    );
    assert_eq!(full["writes.facts"], "1:14\tn@1:9\n");
}

#[test]
fn a_batch_redoes_its_dumps_when_the_clients_change() {
    let sandbox = Sandbox::with(&[("p/a.scm", FAULTY)]);
    let has_findings = || sandbox.tree("out").keys().any(|name| name.ends_with("finding.facts"));
    sandbox.run("batch p --out out").exits(0);
    assert!(!has_findings());
    sandbox.run("batch p --out out --client check").exits(0);
    assert!(has_findings());
}
