//! A workspace with a server, and the server's answers as short text. Places count from 0.

use std::path::Path;
use std::time::Duration;
use std::{fs, io, thread};

use analysis::Queries;
use analysis::query::{Given, Place, Query};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::client::Client;

pub fn workspace(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

pub fn serving(files: &[(&str, &str)]) -> (TempDir, Client) {
    let folder = workspace(files);
    let client = Client::start(folder.path(), &[], json!({}));
    (folder, client)
}

pub type Rules = fn(Given) -> Vec<(Place, String)>;

/// A server in this process, as a build with these queries would have. They can be slow, or fail.
pub fn with_queries(root: &Path, queries: &[(&'static str, Rules)], time: Duration) -> Client {
    let mut options = sscfa::Options::default();
    options.budget.time = time;
    let query = |&(name, run)| Query { name, description: "", summaries: &[], plan: "", run };
    let known = Queries::new(queries.iter().map(query).collect(), "", sscfa::catalog());
    let settings = lsp::Settings {
        flags: project::Flags {
            known_queries: known.names().map(String::from).collect(),
            ..Default::default()
        },
        options,
        queries: Vec::new(),
        catalog: sscfa::catalog(),
        known_queries: Box::leak(known.into()),
        possible: false,
        allowed: Vec::new(),
        extensions: &["scm", "sld"],
    };
    let ((input, to_server), (from_server, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
    thread::spawn(move || lsp::serve(input, output, settings));
    Client::over(root, to_server, from_server)
        .initialize(json!({"window": {"workDoneProgress": true}}))
}

pub fn start(range: &Value) -> String {
    format!("{}:{}", range["start"]["line"], range["start"]["character"])
}

pub fn each(array: &Value, describe: impl Fn(&Value) -> String) -> Vec<String> {
    array.as_array().into_iter().flatten().map(describe).collect()
}

fn rules(diagnostics: &Value, keep: impl Fn(&Value) -> bool) -> Vec<String> {
    let kept = diagnostics.as_array().unwrap().iter().filter(|it| keep(it));
    kept.map(|it| format!("{} {}", start(&it["range"]), it["code"].as_str().unwrap())).collect()
}

/// `LINE:COLUMN RULE` for each error.
pub fn errors(diagnostics: &Value) -> Vec<String> {
    rules(diagnostics, |it| it["severity"] == 1)
}

/// The same for the code that is dimmed as unreached.
pub fn dimmed(diagnostics: &Value) -> Vec<String> {
    rules(diagnostics, |it| it["tags"] == json!([1]) && it["severity"] == 4)
}

impl Client {
    /// It does not wait for the answers that this changes.
    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub fn ask(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        let params = self.at(name, line, character);
        let mut response = self.request(&format!("textDocument/{method}"), params);
        assert!(response["error"].is_null(), "{response}");
        response["result"].take()
    }

    pub fn hover(&mut self, name: &str, line: u32, character: u32) -> String {
        self.ask("hover", name, line, character)["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .into()
    }

    /// `FILE:LINE:COLUMN` for each location of the answer.
    pub fn places(&mut self, method: &str, name: &str, line: u32, character: u32) -> Vec<String> {
        let root = self.uri("");
        each(&self.ask(method, name, line, character), |it| {
            format!(
                "{}:{}",
                it["uri"].as_str().unwrap().trim_start_matches(&root),
                start(&it["range"])
            )
        })
    }
}
