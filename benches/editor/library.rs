//! Editing a library of a real project, while the programs that import it are analysed.

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::{Value, json};

use crate::client::Client;
use crate::support::{Targets, median, table};

/// Each one's workspace, and its file.
const LIBRARIES: [(&str, &str); 2] =
    [("r7rs-libs", "slib/common.sld"), ("snow2-client", "snow/bytevector.sld")];
/// Each round has a new server, and meets the analyses at a later point.
const ROUNDS: u32 = 7;
/// What is timed, and the most milliseconds that it may take.
const MEASURES: [(&str, f64); 7] = [
    ("A fault shows", 200.0),
    ("Completion", 100.0),
    ("Document symbols", 100.0),
    ("Workspace symbols", 100.0),
    ("Definition", 100.0),
    ("Cancel", 200.0),
    ("Shutdown and exit", 200.0),
];
const CANCELLED: i32 = -32800;

/// The library gets these two lines. An edit gives `car` a number that no earlier one did.
const PLANTED: &str =
    "(export planted) (begin (define (planted) (car OPERAND))\n(define again planted))";

struct Editing {
    client: Client,
    name: &'static str,
    text: String,
    /// The first of the planted lines.
    line: u32,
    edits: u32,
    /// How long the importers are analysed before anything is timed.
    lead: Duration,
}

impl Editing {
    fn start(root: &Path, name: &'static str, lead: Duration) -> Self {
        let mut text = fs::read_to_string(root.join(name)).expect("the library");
        text.truncate(text.rfind(')').expect("the library's end"));
        let mut client = Client::start(root, &[], json!({}));
        let version = client.begin(name, &planting(&text, "'(0)"));
        client.diagnostics(version);
        let line = text.matches('\n').count() as u32 + 1;
        Self { client, name, text, line, edits: 0, lead }
    }

    /// Plants a new fault, and waits for it to show.
    fn edit(&mut self) {
        self.edits += 1;
        let text = planting(&self.text, &self.edits.to_string());
        let version = self.client.change(self.name, json!({"text": text}));
        let is_planted =
            |it: &Value| it["code"] == "wrong-type" && it["range"]["start"]["line"] == self.line;
        while !self.client.diagnostics(version).as_array().expect("a list").iter().any(is_planted) {
        }
    }

    /// The use of `planted`.
    fn place(&self) -> Value {
        self.client.at(self.name, self.line + 1, 17)
    }

    /// The id of a request that is answered only once every importer has been analysed.
    fn await_importers(&mut self) -> i64 {
        self.client.send("textDocument/implementation", self.place())
    }

    fn cancel(&mut self, id: i64) {
        self.client.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(self.client.response(id)["error"]["code"], CANCELLED, "no analysis was running");
    }

    /// Milliseconds. Before it comes an edit, and after it a proof that an analysis was still running.
    fn request(&mut self, method: &str, params: Value) -> f64 {
        self.edit();
        thread::sleep(self.lead);
        let mut answer = Value::Null;
        let time = timed(|| answer = self.client.request(method, params));
        let name = if method.ends_with("definition") { self.name } else { "planted" };
        assert!(answer["result"].to_string().contains(name), "{method}: {answer}");
        let waiting = self.await_importers();
        thread::sleep(Duration::from_millis(50));
        self.cancel(waiting);
        time
    }

    fn round(mut self) -> [f64; MEASURES.len()] {
        thread::sleep(self.lead);
        let fault = timed(|| self.edit());
        let completion = self.request("textDocument/completion", self.place());
        let symbols = self.request("textDocument/documentSymbol", self.place());
        let all_symbols = self.request("workspace/symbol", json!({"query": "planted"}));
        let definition = self.request("textDocument/definition", self.place());

        self.edit();
        let [first, second] = [(); 2].map(|()| self.await_importers());
        thread::sleep(self.lead);
        let cancel = timed(|| self.cancel(first));
        let exit = timed(|| {
            self.client.request("shutdown", Value::Null);
            assert_eq!(self.client.exit(), Some(0));
        });
        assert_eq!(
            self.client.response(second)["error"]["code"],
            CANCELLED,
            "no analysis was running"
        );
        [fault, completion, symbols, all_symbols, definition, cancel, exit]
    }
}

fn planting(library: &str, operand: &str) -> String {
    format!("{library}\n{})", PLANTED.replace("OPERAND", operand))
}

fn timed(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    1e3 * start.elapsed().as_secs_f64()
}

pub fn run(folder: &Path, targets: &mut Targets) {
    for (root, name) in LIBRARIES {
        let lead = |round| Duration::from_millis(150) + round * Duration::from_millis(70);
        let round = |round| Editing::start(&folder.join(root), name, lead(round)).round();
        let rounds = Vec::from_iter((0..ROUNDS).map(round));
        table(
            &format!("`{name}`, while its importers are analysed"),
            &["", "Median ms", "Slowest"],
        );
        for (index, (what, most)) in MEASURES.into_iter().enumerate() {
            let times = Vec::from_iter(rounds.iter().map(|it| it[index]));
            let slowest = times.iter().copied().fold(0.0, f64::max);
            println!("| {what} | {:.0} | {slowest:.0} |", median(times));
            targets.check(
                slowest <= most,
                format!("{what} within {most} ms on {name}: {slowest:.0} ms"),
            );
        }
    }
}
