//! Spent budgets, panics, and answers from the last graph.

use std::time::Duration;

use serde_json::json;

use crate::client::Client;
use crate::support::{errors, with_queries, workspace};

#[test]
fn it_outlives_a_panic() {
    let folder = workspace(&[("bad/sscfa.toml", "queries = ['panics']")]);
    let mut client =
        with_queries(folder.path(), &[("panics", |_| panic!("on purpose"))], Duration::MAX);
    let diagnostics = client.open("bad/p.scm", "1");
    assert_eq!(diagnostics[0]["message"], "not checked: sscfa crashed: on purpose");
    std::fs::write(folder.path().join("bad/sscfa.toml"), "").unwrap();
    assert_eq!(errors(&client.replace("bad/p.scm", "(car 1)")), ["0:0 wrong-type"]);
}

#[test]
fn it_outlives_a_spent_budget_and_claims_nothing() {
    let folder = workspace(&[]);
    let mut client = Client::start(folder.path(), &["--max-configurations", "20"], json!({}));
    let diagnostics = client.open("p.scm", &format!("(define (f x) x)\n{}", "(f 1) ".repeat(50)));
    assert_eq!(diagnostics.as_array().unwrap().len(), 1);
    assert_eq!(diagnostics[0]["message"], "not checked: the budget on configurations ran out");
    assert!(client.hover("p.scm", 0, 11).starts_with("incomplete"));
    assert_eq!(client.places("definition", "p.scm", 1, 1), ["p.scm:0:9"]);
    assert_eq!(errors(&client.replace("p.scm", "(car 1)")), ["0:0 wrong-type"]);
}

#[test]
fn after_a_spent_budget_it_reports_what_the_text_shows() {
    let folder = workspace(&[]);
    let mut client = Client::start(folder.path(), &["--max-configurations", "20"], json!({}));
    let diagnostics =
        client.open("p.scm", &format!("(define (f x) x)\n{}\n(f)", "(f 1) ".repeat(50)));
    let codes = Vec::from_iter(diagnostics.as_array().unwrap().iter().map(|it| &it["code"]));
    assert_eq!(codes, ["incomplete", "wrong-arity"]);
}

#[test]
fn an_edit_is_answered_from_the_last_graph_and_then_settled() {
    let folder = workspace(&[]);
    let mut client = Client::start(folder.path(), &["--analysis", "global"], json!({}));
    let text = |operand| format!("(define (f x) x)\n(f {operand})");
    client.open("p.scm", &text(1));
    let version = client.change("p.scm", json!({"text": text(2)}));
    assert_eq!(client.diagnostics(version)[0]["code"], "provisional");
    assert_eq!(client.diagnostics(version), json!([]));
    assert!(client.hover("p.scm", 0, 11).starts_with("x: 2"));
    assert!(client.hover("p.scm", 1, 1).contains("(f) is pure"));
}
