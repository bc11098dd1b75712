//! Stale work, spent budgets, panics, bad messages, and the end of a session.

use std::process::Output;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use lsp::{Connection, Settings};
use serde_json::json;
use sscfa::{Options, Program};
use syntax::source::FileId;

use crate::client::Client;
use crate::support::{errors, serving, workspace};

static STUCK: AtomicBool = AtomicBool::new(false);

/// Two programs get no further.
fn before_check(program: &Program, options: &Options) {
    match &*program.sources.files[FileId::MAIN].text {
        "'panic" => panic!("on purpose"),
        "'stuck" => {
            STUCK.store(true, Ordering::Relaxed);
            while !options.cancel.as_ref().unwrap().is_cancelled() {
                thread::sleep(Duration::from_millis(1));
            }
        }
        _ => {}
    }
}

fn in_process(root: &std::path::Path) -> Client {
    let (server, Connection { sender, receiver }) = Connection::memory();
    let settings = Settings {
        flags: project::Flags::default(),
        options: Options::default(),
        queries: Vec::new(),
        catalog: sscfa::catalog(),
        known_queries: Box::leak(analysis::Queries::new(Vec::new(), "", sscfa::catalog()).into()),
        before_check,
        possible: false,
        allowed: Vec::new(),
        extensions: &["scm"],
    };
    thread::spawn(move || lsp::serve(&server, settings).is_ok());
    Client::over(
        root,
        move |message| sender.send(message).unwrap(),
        move || receiver.recv().ok(),
        json!({}),
    )
}

#[test]
fn an_edit_cancels_the_work_on_the_one_before() {
    let folder = workspace(&[]);
    let mut client = in_process(folder.path());
    client.open("p.scm", "1");
    client.change("p.scm", json!({"text": "'stuck"}));
    while !STUCK.load(Ordering::Relaxed) {
        thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(errors(&client.replace("p.scm", "(car 1)")), ["0:0 wrong-type"]);
}

#[test]
fn it_outlives_a_panic() {
    let folder = workspace(&[]);
    let mut client = in_process(folder.path());
    assert_eq!(
        client.open("p.scm", "'panic")[0]["message"],
        "not checked: sscfa crashed: on purpose"
    );
    assert_eq!(errors(&client.replace("p.scm", "(car 1)")), ["0:0 wrong-type"]);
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
fn bad_messages_get_errors_and_the_session_goes_on_to_its_end() {
    let (_folder, mut client) = serving(&[]);
    client.notify("textDocument/didOpen", json!({"textDocument": 1}));
    client.change("never-opened.scm", json!({"text": "1"}));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(client.request("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(errors(&client.open("p.scm", "\0\0\0")).len(), 1);
    assert!(client.request("shutdown", json!(null))["error"].is_null());
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    client.notify("exit", json!(null));
    assert_eq!(client.server.take().unwrap().wait().unwrap().code(), Some(0));

    let (_folder, mut client) = serving(&[]);
    client.notify("exit", json!(null));
    assert_eq!(client.server.take().unwrap().wait().unwrap().code(), Some(1));
}

/// What the server makes of a whole session that it is given at once.
fn piped(input: &str) -> Output {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_sscfa"));
    command.arg("lsp").write_stdin(input).timeout(Duration::from_secs(300)).output().unwrap()
}

#[test]
fn what_was_asked_before_a_shutdown_is_answered() {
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
    let framed = session.map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len()));
    let output = piped(&framed.concat());
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains("x: 5"),
        "{output:?}"
    );
}

#[test]
fn input_that_is_not_the_protocol_is_an_error() {
    let output = piped("(car 1)\r\n");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot talk to the editor"));
}

#[test]
fn an_edit_is_answered_from_the_last_graph_and_then_settled() {
    let folder = workspace(&[]);
    let mut client = Client::start(folder.path(), &["--analysis", "global"], json!({}));
    let text = |operand| format!("(define (f x) x)\n(f {operand})");
    client.open("p.scm", &text(1));
    assert_eq!(client.replace("p.scm", &text(2))[0]["code"], "provisional");
    assert_eq!(client.diagnostics(), json!([]));
    assert!(client.hover("p.scm", 0, 11).starts_with("x: 2"));
}
