//! What the server says of one file.

use serde_json::{Value, json};

use crate::client::Client;
use crate::support::{dimmed, each, errors, serving, start, workspace};

const PROGRAM: &str = "\
(define total 0)
(define (add! n) (set! total (+ total n)))
(define (same x) x)
(define (each f items) (for-each f items))
(define-syntax twice (syntax-rules () ((_ e) (begin e e))))
(each add! '(1 2))
(twice (same 'a))
";

#[test]
fn diagnostics_follow_an_unsaved_buffer() {
    let (_folder, mut client) = serving(&[("p.scm", "(car 'on-disk)")]);
    assert_eq!(client.open("p.scm", "(car '(1))\n"), json!([]));
    let range = json!({"start": {"line": 0, "character": 5}, "end": {"line": 0, "character": 9}});
    client.change("p.scm", json!({"range": range, "text": "\r\n 5"}));
    let diagnostics = client.settled("p.scm");
    assert_eq!(errors(&diagnostics), ["0:0 wrong-type"]);
    assert_eq!(diagnostics[0]["range"]["end"], json!({"line": 1, "character": 3}));

    client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri("p.scm")}}));
    assert_eq!(client.settled("p.scm"), json!([]));
    assert_eq!(errors(&client.open("untitled:Untitled-1", "(cdr 1)")), ["0:0 wrong-type"]);
}

#[test]
fn a_fault_has_its_chain_of_calls_and_a_name_is_marked_at_each_use() {
    let (_folder, mut client) = serving(&[]);
    let diagnostics = client.open("p.scm", "(define (inc n) (+ n 1))\n(inc 1)\n(inc \"two\")");
    assert_eq!(errors(&diagnostics), ["2:0 wrong-type"]);
    let chain = each(&diagnostics[0]["relatedInformation"], |it| start(&it["location"]["range"]));
    assert_eq!(chain.last().unwrap(), "0:16");
    let diagnostics = client.replace("p.scm", "(nowhere 1)\n(nowhere 2)");
    assert_eq!(each(&diagnostics, |it| start(&it["range"])), ["0:1", "1:1"]);
}

#[test]
fn flags_choose_the_findings() {
    let (folder, program) = (workspace(&[]), "(define unused 1)\n(car (read))");
    let rules = |flags| {
        let diagnostics = Client::start(folder.path(), flags, json!({})).open("p.scm", program);
        each(&diagnostics, |it| format!("{} {}", it["code"].as_str().unwrap(), it["tags"]))
    };
    assert_eq!(rules(&[]), ["unused-definition [1]"]);
    assert_eq!(rules(&["--possible", "--allow", "unused-definition"]), ["wrong-type null"]);
}

#[test]
fn the_answers_of_a_projects_queries_are_diagnostics() {
    let folder = workspace(&[("sscfa.toml", "queries = ['tainted']")]);
    let mut client = Client::start(folder.path(), &["--query", "uncaught"], json!({}));
    let diagnostics = client.open("p.scm", "(delete-file (read-line))\n(raise 1)");
    assert_eq!(
        each(&diagnostics, |it| it["code"].as_str().unwrap().to_owned()),
        ["tainted", "uncaught"]
    );
}

#[test]
fn unreached_code_is_dimmed() {
    let (_folder, mut client) = serving(&[]);
    let diagnostics = client.open("p.scm", "(define (f x) (if x (display 1) (display 2)))\n(f #t)");
    assert_eq!(dimmed(&diagnostics), ["0:32 unreached-branch"]);
}

#[test]
fn hover_gives_values_callees_and_effects() {
    let (_folder, mut client) = serving(&[]);
    client.open("p.scm", PROGRAM);
    assert_eq!(client.hover("p.scm", 2, 17), "x: 'a");
    assert_eq!(
        client.hover("p.scm", 6, 9),
        "same: lambda@3:1 (same)\nlambda@3:1 (same) is pure\n  (-> any any)"
    );
    assert_eq!(
        client.hover("p.scm", 3, 14),
        "f: lambda@2:1 (add!)\nlambda@2:1 (add!) reads total@1:9; writes total@1:9\n  (-> number unspecified)"
    );
    assert_eq!(client.hover("p.scm", 3, 23), "calls: builtin:for-each");
    assert_eq!(client.ask("hover", "p.scm", 99, 0), Value::Null);
}

#[test]
fn definitions_and_references_follow_scope() {
    let (_folder, mut client) = serving(&[]);
    client.open("p.scm", &format!("{PROGRAM}(let ((total 1)) total)"));
    assert_eq!(client.places("definition", "p.scm", 1, 33), ["p.scm:0:8"]);
    assert_eq!(client.places("definition", "p.scm", 7, 18), ["p.scm:7:7"]);
    assert_eq!(client.places("definition", "p.scm", 6, 2), ["p.scm:4:15"]);
    assert_eq!(client.places("implementation", "p.scm", 3, 33), ["p.scm:1:0"]);
    assert_eq!(
        client.places("references", "p.scm", 0, 8),
        ["p.scm:0:8", "p.scm:1:23", "p.scm:1:32"]
    );
}

#[test]
fn the_call_hierarchy_goes_through_higher_order_calls() {
    let (_folder, mut client) = serving(&[]);
    client.open("p.scm", PROGRAM);
    let item = client.ask("prepareCallHierarchy", "p.scm", 5, 7)[0].take();
    assert_eq!((&item["name"], start(&item["selectionRange"])), (&json!("add!"), "1:9".into()));
    let mut calls = |direction: &str, end: &str, item: &Value| {
        let calls = client
            .request(&format!("callHierarchy/{direction}Calls"), json!({"item": item}))["result"]
            .take();
        let lines = each(&calls, |it| {
            format!(
                "{} {}",
                it[end]["name"].as_str().unwrap(),
                each(&it["fromRanges"], start).join(" ")
            )
        });
        (lines, calls[0][end].clone())
    };
    let (callers, each) = calls("incoming", "from", &item);
    assert_eq!(callers, ["each 3:23"]);
    assert_eq!(calls("outgoing", "to", &each).0, ["add! 3:23"]);
    let (callers, top_level) = calls("incoming", "from", &each);
    assert_eq!(callers, ["p.scm 5:0"]);
    assert_eq!(calls("outgoing", "to", &top_level).0, ["same 6:7", "each 5:0"]);
}

#[test]
fn positions_follow_the_negotiated_encoding() {
    let folder = workspace(&[]);
    for (offered, chosen, extra) in [
        (json!(null), "utf-16", 1),
        (json!(["utf-8"]), "utf-8", 4),
        (json!(["x", "utf-32"]), "utf-32", 0),
    ] {
        let mut client =
            Client::start(folder.path(), &[], json!({"general": {"positionEncodings": offered}}));
        assert_eq!(client.initialized["capabilities"]["positionEncoding"], chosen);
        let diagnostics = client.open("a b.scm", "\"é😀\" (define x 1) (car x)");
        assert_eq!(errors(&diagnostics), [format!("0:{} wrong-type", 18 + extra)]);
        assert_eq!(
            client.places("definition", "a b.scm", 0, 23 + extra),
            [format!("a%20b.scm:0:{}", 13 + extra)]
        );
        assert_eq!(
            errors(&client.replace("a b.scm", "\"é😀\" )")),
            [format!("0:{} syntax", 5 + extra)]
        );
    }
}

#[test]
fn the_last_good_answer_stays_and_moves_while_the_buffer_does_not_parse() {
    let (_folder, mut client) = serving(&[]);
    client.open("p.scm", "(define x 1)\n(car x)");
    let diagnostics = client.replace("p.scm", "(define (half-typed\n(define x 1)\n\n  (car x)");
    assert_eq!(errors(&diagnostics), ["0:8 syntax", "3:2 wrong-type"]);
    assert_eq!(client.hover("p.scm", 3, 7), "x: 1");
    assert_eq!(client.places("definition", "p.scm", 3, 7), ["p.scm:1:8"]);
    assert_eq!(client.hover("p.scm", 0, 10), "");
}

#[test]
fn the_code_beside_a_malformed_form_is_analysed() {
    let (_folder, mut client) = serving(&[]);
    client.open("p.scm", "(define x 1)");
    let diagnostics =
        client.replace("p.scm", "(define (f) (if))\n(define (g) (let))\n(define x 2)\n(car x)");
    assert_eq!(errors(&diagnostics), ["0:12 syntax", "1:12 syntax", "3:0 wrong-type"]);
    assert_eq!(client.hover("p.scm", 3, 5), "x: 2");
}
