//! The protocol's edges: bad messages, odd URIs, and the start and the end of a session.

use std::process::Output;
use std::time::Duration;

use serde_json::{Value, json};

use crate::client::{Client, framed, read_message};
use crate::support::{errors, serving, workspace};

#[test]
fn bad_messages_get_errors_and_the_session_goes_on_to_its_end() {
    let (_folder, mut client) = serving(&[]);
    let deep = "[".repeat(100_000);
    for (body, id, code) in [
        (&b"{\"id\": 1,"[..], json!(null), -32700),
        (b"", json!(null), -32700),
        (b"\xff\xfe", json!(null), -32700),
        (deep.as_bytes(), json!(null), -32700),
        (b"[]", json!(null), -32600),
        (b"7", json!(null), -32600),
        (br#"{"id": "a", "method": 7}"#, json!("a"), -32600),
        (br#"{"id": {}, "method": "shutdown"}"#, json!(null), -32600),
        (br#"{"id": 99999999999, "method": "$/nothing"}"#, json!(99_999_999_999_u64), -32601),
    ] {
        client.write(body);
        let response = client.until(|it| it["method"].is_null());
        assert_eq!((response.get("id"), &response["error"]["code"]), (Some(&id), &json!(code)));
    }
    client.write(br#"{"id": null, "error": {"code": -32700, "message": ""}}"#);
    client.notify("textDocument/didOpen", json!({"textDocument": 1}));
    client.notify("$/cancelRequest", json!(null));
    client.change("never-opened.scm", json!({"text": "1"}));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(client.request("textDocument/hover", json!([1]))["error"]["code"], -32602);
    assert_eq!(client.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(errors(&client.open("p.scm", "\0\0\0")).len(), 1);
    assert_eq!(client.request("shutdown", json!(null)).get("result"), Some(&Value::Null));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    assert_eq!(client.exit(), Some(0));
}

#[test]
fn a_lone_surrogate_keeps_its_column() {
    let (_folder, mut client) = serving(&[]);
    let document = json!({"uri": client.uri("p.scm"), "languageId": "scheme", "version": 1, "text": "\"HALF\" (car 1)"});
    let message = json!({"method": "textDocument/didOpen", "params": {"textDocument": document}});
    client.write(message.to_string().replace("HALF", r"\ud83d").as_bytes());
    assert_eq!(errors(&client.settled("p.scm")), ["0:4 wrong-type"]);
}

#[test]
fn a_uri_with_raw_characters_names_its_file_and_comes_back_as_it_was() {
    for name in ["a b", "[a]", "100%", "é|^", "a#b?"] {
        let (_folder, mut client) = serving(&[(&format!("{name}/n.scm"), "(define n 1)")]);
        let uri = format!("{}{name}/p.scm", client.uri(""));
        let diagnostics = client.open(&uri, "(include \"n.scm\")\n(define m n)\n(car m)");
        assert_eq!(errors(&diagnostics), ["2:0 wrong-type"], "{name}");
        assert_eq!(client.ask("definition", &uri, 2, 5)[0]["uri"], uri);
    }
}

#[test]
fn only_initialize_has_to_come_first() {
    let folder = workspace(&[]);
    let mut client = Client::spawn(folder.path(), &[]);
    client.begin("dropped.scm", "(car 1)");
    assert_eq!(client.request("shutdown", json!(null))["error"]["code"], -32002);
    assert_eq!(client.request("initialize", json!(null))["error"]["code"], -32602);
    // Lua has one empty table for both an array and an object.
    let parameters = json!({"rootUri": null, "capabilities": {"window": []}});
    assert!(client.request("initialize", parameters)["result"]["capabilities"].is_object());
    assert_eq!(errors(&client.open("p.scm", "(car 1)")), ["0:0 wrong-type"]);
    client.notify("initialized", json!({}));
    assert_eq!(client.settled("dropped.scm"), json!([]));
}

#[test]
fn an_exit_with_no_shutdown_gives_1() {
    let (folder, mut client) = serving(&[]);
    assert_eq!(client.exit(), Some(1));
    assert_eq!(Client::spawn(folder.path(), &[]).exit(), Some(1));
    assert_eq!(piped(Vec::new()).status.code(), Some(1));
}

#[test]
fn a_queued_edit_does_not_fail_a_request() {
    let (_folder, mut client) = serving(&[]);
    client.begin("p.scm", "(define x 5)\nx");
    let id = client.send("textDocument/hover", client.at("p.scm", 1, 0));
    client.change("p.scm", json!({"text": "; one more line\n(define x 5)\nx"}));
    let hover = client.response(id)["result"].take();
    assert_eq!(hover["contents"]["value"], "x: 5");
    assert_eq!(hover["range"]["start"]["line"], 1);
}

/// What the server makes of a whole session that it is given at once.
fn piped(input: Vec<u8>) -> Output {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_sscfa"));
    command.arg("lsp").write_stdin(input).timeout(Duration::from_secs(300)).output().unwrap()
}

#[test]
fn what_was_asked_before_a_shutdown_is_answered_before_it() {
    let document =
        json!({"uri": "untitled:1", "languageId": "scheme", "version": 1, "text": "(define x 5)"});
    let at = json!({"textDocument": document, "position": {"line": 0, "character": 8}});
    let session = [
        json!({"id": 1, "method": "initialize", "params": {"capabilities": {}}}),
        json!({"method": "initialized", "params": {}}),
        json!({"method": "textDocument/didOpen", "params": at}),
        json!({"id": 2, "method": "textDocument/hover", "params": at}),
        json!({"id": 3, "method": "shutdown"}),
        json!({"method": "exit"}),
    ];
    let output = piped(session.map(|it| framed(it.to_string().as_bytes())).concat());
    assert!(output.status.success(), "{output:?}");
    let mut written = &output.stdout[..];
    let messages = std::iter::from_fn(|| read_message(&mut written));
    let responses = Vec::from_iter(messages.filter(|it| it["method"].is_null()));
    assert_eq!(Vec::from_iter(responses.iter().map(|it| &it["id"])), [1, 2, 3]);
    // A shutdown does not wait long, so on a busy machine the hover is cancelled.
    let hover = &responses[1];
    assert!(hover["result"]["contents"]["value"] == "x: 5" || hover["error"]["code"] == -32800);
}

#[test]
fn input_that_is_not_the_protocol_is_an_error() {
    for input in ["(car 1)\r\n", "Content-Length: -1\r\n\r\n"] {
        let output = piped(input.into());
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot talk to the editor"));
    }
}
