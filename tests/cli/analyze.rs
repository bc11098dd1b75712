//! `sscfa analyze`: its formats, budgets and errors.

use serde_json::{Value, json};

use crate::support::{ID, Ran, Sandbox, column, exponential};

fn documents(ran: &Ran) -> Value {
    ran.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect()
}

#[test]
fn json_has_the_documented_fields() {
    let ran = Sandbox::with(&[("id.scm", ID)]).run("analyze id.scm --format json").exits(0);
    assert!(ran.stdout.starts_with(r#"{"format":1,"analysis":"ssgcfa","status":"complete","#));
    assert_eq!(ran.stderr, "");
    let answer = ran.json();
    assert_eq!(answer["result"], json!(["4"]));
    assert_eq!(column(&answer["variables"], "name"), ["id", "x", "a", "b"]);
    assert_eq!(answer["variables"][3], json!({"name": "b", "at": "3:10", "values": ["4"]}));
    assert_eq!(
        answer["calls"][0],
        json!({"at": "2:11", "callees": ["lambda@1:11"], "reached": true})
    );
    assert!(answer["stats"]["configurations"].as_u64() > Some(0));
    assert!(answer["stats"]["edges"].is_u64() && answer["stats"]["seconds"].is_f64());
}

#[test]
fn several_analyses_give_a_document_a_line_and_summaries_go_where_they_fit() {
    let ran = Sandbox::with(&[("id.scm", ID)])
        .run("analyze id.scm --format json --analysis cfa,ssgcfa,cfa --summary frame-set")
        .exits(0);
    let documents = documents(&ran);
    assert_eq!(column(&documents, "analysis"), ["cfa", "ssgcfa"]);
    assert_eq!(column(&documents, "result"), [r#"["3","4"]"#, r#"["4"]"#]);
    assert_eq!(column(&documents, "summaries"), ["[]", r#"["frame-set"]"#]);
}

#[test]
fn text_shows_flows_calls_and_who_answered() {
    let program = "(define (id x) x)\n(define (dead y) (id y))\n(id 3)\n(id 4)";
    (Sandbox::with(&[("p.scm", program)]).run("analyze p.scm").exits(0))
        .prints("p.scm: ssgcfa (chosen by auto), k = 0")
        .prints("result 4")
        .prints("1:13 x 3, 4")
        .prints("2:15 y (never bound)")
        .prints("2:18 (never reached)")
        .prints("3:1 lambda@1:1 (id)");
}

#[test]
fn long_lists_wrap_and_lose_nothing_in_a_pipe() {
    let calls: String = (1000..1060).map(|n| format!("(f {n})")).collect();
    let ran =
        Sandbox::with(&[("p.scm", &format!("(define (f x) x) {calls}"))]).run("analyze p.scm");
    assert!(ran.stdout.lines().all(|line| line.chars().count() <= 100), "{}", ran.stdout);
    assert!((1000..1060).all(|n| ran.stdout.contains(&n.to_string())));
}

#[test]
fn widened_procedures_are_named() {
    let sandbox = Sandbox::with(&[("p.scm", "(define (f x) x) (f 1) (f 2) (f 3) (f 4)")]);
    sandbox.run("analyze p.scm --analysis adaptive --cap 1").exits(0).prints("widened: f@1:1");
    let answer = sandbox.run("analyze p.scm --analysis adaptive --cap 1 --format json").json();
    assert_eq!(column(&answer["widened"], "name"), ["f"]);
}

#[test]
fn notes_are_warnings_with_a_place_that_an_editor_opens() {
    let sandbox =
        Sandbox::with(&[("d/p.scm", "(include \"sub/q.scm\")"), ("d/sub/q.scm", "\n(mystery)")]);
    sandbox.run("analyze d/p.scm").exits(0).prints("d/sub/q.scm:2:2: warning:");
    let answer = sandbox.run("analyze d/p.scm --format json").json();
    assert_eq!(column(&answer["notes"], "at"), ["sub/q.scm:2:2"]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let sandbox = Sandbox::with(&[
        ("p.scm", "(define |a\x1b[2J\u{202e}| \"\x07\") (|b\x1b|)"),
        ("bad\x1b.scm", "(let ((\x1b[2J"),
    ]);
    for arguments in ["analyze p.scm", "analyze bad\x1b.scm", "batch ."] {
        let ran = sandbox.run(arguments);
        let shown = ran.stdout + &ran.stderr;
        assert!(!shown.is_empty() && !shown.contains(['\x1b', '\x07', '\u{202e}']), "{shown:?}");
    }
}

#[test]
fn standard_input_and_loading_flags() {
    let sandbox = Sandbox::with(&[(
        "libraries/my/seven.sld",
        "(define-library (my seven) (export seven) (import (scheme base)) (begin (define seven 7)))",
    )]);
    let result = |flags: &str, program| {
        let command = sandbox.command(&format!("analyze - --format json {flags}"));
        Ran::of(command, program).exits(0).json()["result"].clone()
    };
    assert_eq!(result("", "'Up"), json!(["'Up"]));
    assert_eq!(result("--fold-case", "'Up"), json!(["'up"]));
    assert_eq!(result("-I libraries", "(import (my seven)) seven"), json!(["7"]));
}

#[test]
fn a_syntax_error_shows_its_place_and_line() {
    let ran = Sandbox::with(&[("p.scm", "(define x 1)\n  (car x))\n")]).run("analyze p.scm");
    assert_eq!(ran.fails_with("p.scm:2:10").fails_with("(car x))").stdout, "");
}

#[test]
fn each_budget_ends_a_run_as_incomplete() {
    let sandbox = Sandbox::with(&[("p.scm", &exponential(40))]);
    for (flag, what) in [
        ("--max-configurations 50", "configurations"),
        ("--timeout 0.05", "time"),
        ("--max-memory 256K", "memory"),
    ] {
        let text = sandbox.run(&format!("analyze p.scm --analysis ssgcfa {flag}")).exits(3).stdout;
        assert!(text.starts_with(&format!("incomplete: the budget on {what} ran out")), "{text}");
        assert!(!text.contains("never"), "{text}");
        let ran = sandbox.run(&format!("analyze p.scm --analysis ssgcfa --format json {flag}"));
        assert_eq!(ran.exits(3).json()["status"], "incomplete");
    }
}

#[test]
fn a_profile_adds_a_dumps_collections_to_those_of_the_analysis() {
    // The rules run only where a binding is in doubt beside one that a closure keeps alive.
    let source = "(define (keep a) (lambda () a)) (let* ((f (keep 3)) (g (keep 4)) (c (g))) (f))";
    let sandbox = Sandbox::with(&[("id.scm", source)]);
    let live_roots = |flags: &str| {
        let json = sandbox.run(&format!("analyze id.scm --profile --format json {flags}")).json();
        let rules = json["profile"]["rules"].as_array().unwrap();
        let rule = rules.iter().find(|rule| rule["rule"] == "live <-- root").unwrap();
        rule["tuples"].as_u64().unwrap()
    };
    let (alone, with_dump) = (live_roots(""), live_roots("--dump out"));
    assert!(alone > 0);
    assert_eq!(with_dump, alone + sandbox.read("out/root.facts").lines().count() as u64);
}

#[test]
fn a_profile_has_rules_and_procedures() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    sandbox.run("analyze id.scm --profile").exits(0).prints("time tuples rule").prints(" id@1:11");
    let profile = &sandbox.run("analyze id.scm --profile --format json").json()["profile"];
    assert!(
        profile["rules"].as_array().unwrap().iter().any(|rule| rule["tuples"].as_u64() > Some(0))
    );
    assert_eq!(column(&profile["procedures"], "name"), ["id"]);
    assert!(sandbox.run("analyze id.scm --format json").json().get("profile").is_none());
}
