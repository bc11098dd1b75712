//! The features that work from names: completion, signatures, symbols, references, rename and fixes.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::client::Client;
use crate::support::{each, errors, serving, start, workspace};

const SHAPES: &str = "(define-library (my shapes)
  (export area (rename twice double) swap!)
  (import (scheme base))
  (begin
    ;; That of a rectangle.
    (define (area width height) (* width height))
    (define (twice x) (area x 2))
    (define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))))";
const USER: &str = "(import (scheme base) (prefix (only (my shapes) area double) s:))
(s:area 1 (s:double 2))";
const PASSER: &str = "(define-library (my more) (export (rename area size)) (import (my shapes)))";
const FAR: &str = "(import (scheme base) (my more))\n(size 1 2)";

fn project() -> (TempDir, Client) {
    serving(&[
        ("my/shapes.sld", SHAPES),
        ("user.scm", USER),
        ("my/more.sld", PASSER),
        ("far.scm", FAR),
    ])
}

/// `text`, which is ASCII, after some `TextEdit`s.
fn edited(text: &str, edits: &Value) -> String {
    let offset = |at: &Value| {
        let lines = text.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + at["character"].as_u64().unwrap() as usize
    };
    let edits = edits.as_array().unwrap().iter();
    let edits = BTreeMap::from_iter(
        edits.map(|it| ((offset(&it["range"]["start"]), offset(&it["range"]["end"])), it)),
    );
    edits.iter().rfold(text.to_owned(), |mut text, (&(start, end), edit)| {
        text.replace_range(start..end, edit["newText"].as_str().unwrap());
        text
    })
}

/// The text after the first completion at its end is accepted.
fn completed(client: &mut Client, name: &str, text: &str) -> String {
    client.change(name, json!({"text": text}));
    let (line, last) = text.lines().enumerate().last().unwrap();
    let first = client.ask("completion", name, line as u32, last.len() as u32)["items"][0].take();
    let mut edits = first["additionalTextEdits"].as_array().cloned().unwrap_or_default();
    edits.push(first["textEdit"].clone());
    edited(text, &edits.into())
}

#[test]
fn completion_has_the_scope_of_half_typed_text_and_imports_what_it_needs() {
    let (_folder, mut client) = project();
    client.open("p.scm", "(import (scheme base))");
    for (text, after) in [
        ("(import (scheme base))\n(define (f quantity)\n  (let ([b (+ quan", "tity"),
        ("(import (my shapes))\n(dou", "ble"),
        ("(import (only (my shapes) sw", "ap!"),
    ] {
        assert_eq!(completed(&mut client, "p.scm", text), format!("{text}{after}"));
    }
    assert_eq!(
        completed(&mut client, "p.scm", "(import (scheme base))\n(doubl"),
        "(import (scheme base) (my shapes))\n(double"
    );
    client.change("p.scm", json!({"text": "(import (my sh))"}));
    let items = client.ask("completion", "p.scm", 0, 14)["items"].take();
    let library = items.as_array().unwrap().iter().find(|it| it["label"] == "(my shapes)").unwrap();
    assert_eq!(edited("(import (my sh))", &json!([library["textEdit"]])), "(import (my shapes))");
}

#[test]
fn signature_help_is_for_whatever_the_operator_can_be() {
    let folder = workspace(&[("my/shapes.sld", SHAPES)]);
    let offsets = json!({"parameterInformation": {"labelOffsetSupport": true}});
    let abilities = json!({"textDocument": {"signatureHelp": {"signatureInformation": offsets}}});
    let mut client = Client::start(folder.path(), &[], abilities);
    let text = "(import (scheme base) (my shapes))
(define (both f) (f 1 2))
(both area) (both cons) (both (lambda (p . q) p))
((car (list area)) 1 2)
(define (unused) (swap! ";
    client.open("p.scm", &format!("{text}a b))"));
    let help = |client: &mut Client, line, column| {
        let help = client.ask("signatureHelp", "p.scm", line, column);
        let mut all = each(&help["signatures"], |it| {
            let (label, active) =
                (it["label"].as_str().unwrap(), it["activeParameter"].as_u64().unwrap());
            let [from, to] = [0, 1].map(|end| {
                it["parameters"][active as usize]["label"][end].as_u64().unwrap() as usize
            });
            format!("{label} at {}", &label[from..to])
        });
        all.sort();
        all
    };
    assert_eq!(
        help(&mut client, 1, 22),
        ["(area width height) at height", "(cons any any) at any", "(lambda p . q) at . q"]
    );
    assert_eq!(help(&mut client, 3, 19), ["(area width height) at width"]);
    client.change("p.scm", json!({"text": format!("{text}a ")}));
    assert_eq!(help(&mut client, 4, 26), ["(swap! a b) at b"]);
}

#[test]
fn symbols_are_found_in_a_document_and_in_the_workspace() {
    let (folder, mut client) = project();
    let document = json!({"textDocument": {"uri": client.uri("my/shapes.sld")}});
    let flat = |it: &Value| {
        format!(
            "{} {} in {}",
            start(&it["location"]["range"]),
            it["name"].as_str().unwrap(),
            it["containerName"]
        )
    };
    let all = client.request("textDocument/documentSymbol", document.clone());
    assert_eq!(
        each(&all["result"], flat)[1..3],
        ["5:4 area in \"(my shapes)\"", "6:4 twice in \"(my shapes)\""]
    );
    let found = client.request("workspace/symbol", json!({"query": "twc"}));
    assert_eq!(each(&found["result"], flat), ["6:13 twice in \"(my shapes)\""]);

    let nested =
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let mut client = Client::start(folder.path(), &[], nested);
    client.open("my/shapes.sld", SHAPES);
    client.request("textDocument/documentSymbol", document.clone());
    // They stay while the library does not read.
    client.change("my/shapes.sld", json!({"text": SHAPES.replace("(begin", "(begin\n(half")}));
    let tree = client.request("textDocument/documentSymbol", document)["result"].take();
    let child =
        |it: &Value| format!("{} {}", start(&it["selectionRange"]), it["name"].as_str().unwrap());
    assert_eq!(each(&tree[0]["children"], child), ["6:13 area", "7:13 twice", "8:19 swap!"]);
}

#[test]
fn references_and_definitions_cross_every_program() {
    let (_folder, mut client) = project();
    client.open("user.scm", USER);
    assert_eq!(
        client.places("references", "user.scm", 1, 4),
        [
            "far.scm:1:1",
            "my/more.sld:0:42",
            "my/more.sld:0:47",
            "my/shapes.sld:1:10",
            "my/shapes.sld:5:13",
            "my/shapes.sld:6:23",
            "user.scm:0:48",
            "user.scm:1:1"
        ]
    );
    assert_eq!(
        client.places("references", "user.scm", 0, 38),
        ["my/more.sld:0:62", "my/shapes.sld:0:16", "user.scm:0:36"]
    );
    assert_eq!(client.places("definition", "user.scm", 0, 38), ["my/shapes.sld:0:16"]);
    assert_eq!(client.places("definition", "user.scm", 0, 55), ["my/shapes.sld:6:13"]);
    assert_eq!(client.places("definition", "my/shapes.sld", 1, 38), ["my/shapes.sld:7:19"]);
    let highlights = client.ask("documentHighlight", "my/shapes.sld", 5, 19);
    assert_eq!(
        each(&highlights, |it| format!("{} {}", start(&it["range"]), it["kind"])),
        ["5:18 3", "5:35 2"]
    );
}

#[test]
fn hover_describes_macros_and_built_ins_and_gives_comments() {
    let (_folder, mut client) = project();
    client.open("my/shapes.sld", SHAPES);
    let mut hover = |line, column| client.hover("my/shapes.sld", line, column);
    assert_eq!(hover(1, 38), "swap!: macro of (my shapes)\n  (swap! a b)");
    assert_eq!(hover(5, 33), "*: built-in procedure of (scheme base)\n  (* number ...)");
    assert!(
        hover(6, 24).starts_with("area: lambda@6:5")
            && hover(6, 24).ends_with("\n\nThat of a rectangle.")
    );
}

#[test]
fn a_rename_edits_every_file_or_gives_its_reason() {
    let (_folder, mut client) = project();
    client.open("user.scm", USER);
    let prepared = client.ask("prepareRename", "user.scm", 1, 4);
    assert_eq!(
        (start(&prepared["range"]), &prepared["placeholder"]),
        ("1:3".into(), &json!("area"))
    );
    let mut rename = |line, column, new: &str| {
        let mut params = client.at("user.scm", line, column);
        params["newName"] = new.into();
        client.request("textDocument/rename", params)
    };
    let (captured, builtin) = (rename(1, 4, "x"), rename(0, 40, "x"));
    let changes = rename(1, 4, "extent")["result"]["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 3);
    for (name, text) in [("my/shapes.sld", SHAPES), ("user.scm", USER), ("my/more.sld", PASSER)] {
        assert_eq!(edited(text, &changes[client.uri(name)]), text.replace("area", "extent"));
    }
    let reason =
        "`area` at shapes.sld:7:24 would be captured by the `x` that is bound at shapes.sld:7:20";
    assert_eq!(captured["error"]["code"], -32803);
    assert_eq!(captured["error"]["message"], reason);
    assert!(builtin["error"]["message"].as_str().unwrap().contains("is a library"));
}

#[test]
fn a_name_that_a_test_quotes_is_renamed_only_when_asked_twice() {
    let (_folder, mut client) = serving(&[]);
    let text = "(import (scheme base) (srfi 64))\n(define (one) 1)\n(test-equal 1 (one))";
    client.open("p.scm", text);
    let mut rename = |new: &str| {
        let mut params = client.at("p.scm", 1, 9);
        params["newName"] = new.into();
        client.request("textDocument/rename", params)
    };
    for new in ["other", "unit"] {
        assert!(
            rename(new)["error"]["message"]
                .as_str()
                .unwrap()
                .contains("makes data of `one`, at p.scm:3:1")
        );
    }
    let changes = rename("unit")["result"]["changes"].take();
    assert_eq!(edited(text, &changes[client.uri("p.scm")]), text.replace("one", "unit"));
}

#[test]
fn each_quick_fix_takes_its_diagnostic_away() {
    let (_folder, mut client) = project();
    let mut text = "(import (scheme base) (scheme cxr))
(define (f height) (display (area heigth height)))
(if (f 1) (car 1))"
        .to_owned();
    let mut diagnostics = client.open("p.scm", &text);
    for title in [
        "Import `display` from (scheme write)",
        "Import `area` from (my shapes)",
        "Change `heigth` to `height`",
        "Remove the import of `(scheme cxr)`",
        "Allow `wrong-type` here",
    ] {
        let mut params = client.at("p.scm", 0, 0);
        params["range"] = json!({"start": params["position"], "end": params["position"]});
        params["context"] = json!({"diagnostics": diagnostics});
        let actions = client.request("textDocument/codeAction", params)["result"].take();
        let action = actions.as_array().unwrap().iter().find(|it| it["title"] == title);
        let action = action.unwrap_or_else(|| panic!("{title}: {actions}"));
        text = edited(&text, &action["edit"]["changes"][client.uri("p.scm")]);
        diagnostics = client.replace("p.scm", &text);
        let message = &action["diagnostics"][0]["message"];
        assert!(
            message.is_string()
                && diagnostics.as_array().unwrap().iter().all(|it| it["message"] != *message),
            "{title}"
        );
    }
    assert_eq!(errors(&diagnostics), [""; 0]);
    assert!(text.starts_with("(import (scheme base) (scheme write) (my shapes))\n"), "{text}");
}
