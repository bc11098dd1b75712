//! What waits for what. A query that never ends stands for a slow analysis.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use analysis::query::{Given, Place};
use serde_json::{Value, json};

use crate::client::Client;
use crate::support::{Rules, each, errors, serving, start, with_queries, workspace};

const SLOW: (&str, &str) = ("slow/sscfa.toml", "queries = ['slow']\nlibrary-path = ['..']");
const LIBRARY: &str =
    "(define-library (lib) (export f) (import (scheme base))\n(begin (define (f x) x)))";
const IMPORTER: &str = "(import (scheme base) (lib))\n(f 1)";

const ENDLESS_CODE: &str = "(define-syntax m (lambda (form) (let loop () (loop))))\n(m)";
const ENDLESS_EXPANSION: &str = "(define-syntax m (syntax-rules () ((_) (m))))\n(m)";

/// How many runs of each test's query have begun, and how many have ended.
static RUNS: [[AtomicUsize; 2]; 5] = [const { [const { AtomicUsize::new(0) }; 2] }; 5];

/// As rules do, it goes on until its run is stopped.
fn endless<const TEST: usize>(_: Given) -> Vec<(Place, String)> {
    RUNS[TEST][0].fetch_add(1, Ordering::SeqCst);
    while !engine::meter::is_stopped() {
        engine::meter::tuple(0);
        thread::sleep(Duration::from_micros(1));
    }
    RUNS[TEST][1].fetch_add(1, Ordering::SeqCst);
    Vec::new()
}

fn runs(test: usize) -> [usize; 2] {
    [0, 1].map(|at| RUNS[test][at].load(Ordering::SeqCst))
}

fn await_runs(test: usize, counts: [usize; 2]) {
    let started = Instant::now();
    while runs(test) != counts {
        assert!(started.elapsed().as_secs() < 300, "{:?}", runs(test));
        thread::sleep(Duration::from_millis(5));
    }
}

/// The first diagnostics of a version. Those of the text alone are only warnings.
fn first(client: &mut Client, version: i64) -> Vec<String> {
    let describe = |it: &Value| format!("{} {}", start(&it["range"]), it["code"].as_str().unwrap());
    each(&client.diagnostics(version), describe)
}

fn slow(root: &std::path::Path, rules: Rules, time: Duration) -> Client {
    with_queries(root, &[("slow", rules)], time)
}

#[test]
fn a_slow_importer_holds_up_no_file_and_no_request_that_can_do_without_it() {
    let folder = workspace(&[SLOW, ("lib.sld", LIBRARY), ("slow/p.scm", IMPORTER)]);
    let mut client = slow(folder.path(), endless::<0>, Duration::MAX);
    let version = client.begin("lib.sld", LIBRARY);
    assert_eq!(client.diagnostics(version), json!([]));
    await_runs(0, [1, 0]);
    client.until(|it| it["params"]["value"]["message"] == "p.scm (1/2)");

    let item = client.ask("prepareCallHierarchy", "lib.sld", 1, 16)[0].take();
    let callers = client.send("callHierarchy/incomingCalls", json!({"item": item}));
    assert!(client.hover("lib.sld", 1, 16).contains("(f) is pure"));
    assert_eq!(client.places("definition", "lib.sld", 1, 21), ["lib.sld:1:18"]);
    let version = client.begin("small.scm", "(car 1)");
    assert_eq!(first(&mut client, version), ["0:0 wrong-type"]);
    client.notify("$/cancelRequest", json!({"id": callers}));
    assert_eq!(client.response(callers)["error"]["code"], -32800);
    assert_eq!(runs(0), [1, 0]);

    let version = client.change("lib.sld", json!({"text": LIBRARY.replace("x) x", "x) (car 1)")}));
    assert_eq!(first(&mut client, version), ["1:21 wrong-type"]);
    await_runs(0, [2, 1]);
    let callers = client.send("textDocument/implementation", client.at("lib.sld", 1, 16));
    assert!(client.request("shutdown", json!(null))["error"].is_null());
    assert_eq!(client.response(callers)["error"]["code"], -32800);
    await_runs(0, [2, 2]);
}

#[test]
fn a_slow_program_shows_what_its_text_does_and_holds_up_no_other() {
    let folder = workspace(&[SLOW]);
    let mut client = slow(folder.path(), endless::<1>, Duration::MAX);
    let version = client.begin("slow/p.scm", "(define (f x) x)\n(f)");
    assert_eq!(first(&mut client, version), ["1:0 wrong-arity"]);
    await_runs(1, [1, 0]);
    let version = client.begin("small.scm", "(car 1)");
    assert_eq!(first(&mut client, version), ["0:0 wrong-type"]);
    assert_eq!(runs(1), [1, 0]);

    let version = client.change("slow/p.scm", json!({"text": "(if)"}));
    assert_eq!(first(&mut client, version), ["0:0 syntax"]);
    await_runs(1, [2, 1]);
    client.close("slow/p.scm");
    await_runs(1, [2, 2]);
}

#[test]
fn long_work_shows_progress_until_it_ends() {
    let folder = workspace(&[SLOW]);
    let mut client = slow(folder.path(), endless::<4>, Duration::MAX);
    client.begin("slow/p.scm", "1");
    let created = client.until(|it| it["method"] == "window/workDoneProgress/create");
    let next = |client: &mut Client| {
        let progress = client.until(|it| it["method"] == "$/progress")["params"].take();
        assert_eq!(progress["token"], created["params"]["token"]);
        progress["value"]["kind"].clone()
    };
    assert_eq!(next(&mut client), "begin");
    client.close("slow/p.scm");
    assert_eq!(next(&mut client), "end");
}

#[test]
fn the_importers_have_one_budget_and_the_cheapest_go_first() {
    let (padded, fault) = (format!("{IMPORTER}\n;{}", "-".repeat(99)), format!("{IMPORTER} (f)"));
    let files = [("slow/a.scm", &*padded), ("slow/b.scm", &padded), ("z.scm", &fault)];
    let folder = workspace(&[&files[..], &[SLOW, ("lib.sld", LIBRARY)]].concat());
    let mut client = slow(folder.path(), endless::<2>, Duration::from_secs(5));
    let messages = each(&client.open("lib.sld", LIBRARY), |it| it["message"].to_string());
    assert!(messages.len() == 1 && messages[0].contains("not checked from 2 of"), "{messages:?}");
    assert_eq!(errors(&client.settled("z.scm")), ["1:6 wrong-arity"]);
    assert_eq!(runs(2), [1, 1]);
}

#[test]
fn hover_takes_effects_from_the_one_analysis() {
    fn counted(_: Given) -> Vec<(Place, String)> {
        RUNS[3][0].fetch_add(1, Ordering::SeqCst);
        Vec::new()
    }
    let folder = workspace(&[SLOW]);
    let mut client = slow(folder.path(), counted, Duration::MAX);
    client.begin("slow/p.scm", "(define n 0) (define (f) (set! n 1))\n(f)");
    assert!(client.hover("slow/p.scm", 1, 1).contains("(f) writes n@1:9"));
    assert_eq!(runs(3)[0], 1);
}

#[test]
fn a_cancel_ends_macro_code_and_an_expansion() {
    for text in [ENDLESS_CODE, ENDLESS_EXPANSION] {
        let settings = syntax::load::Settings::default();
        let cancel = settings.cancel.clone();
        let load = thread::spawn(move || {
            sscfa::Loader::from(settings).load_bytes("p.scm", text.as_bytes()).unwrap_err()
        });
        thread::sleep(Duration::from_millis(20));
        cancel.cancel();
        // Left alone, each would pass a limit on steps.
        let error = load.join().unwrap();
        assert!(error.message().contains("time"), "{error}");
    }
}

#[test]
fn an_edit_and_an_exit_go_past_macro_code() {
    let (_folder, mut client) = serving(&[]);
    client.begin("p.scm", ENDLESS_CODE);
    assert_eq!(errors(&client.replace("p.scm", "(car 1)")), ["0:0 wrong-type"]);
    client.change("p.scm", json!({"text": ENDLESS_CODE}));
    let hover = client.send("textDocument/implementation", client.at("p.scm", 0, 0));
    assert_eq!(client.exit(), Some(1));
    assert_eq!(client.response(hover)["error"]["code"], -32800);
}
