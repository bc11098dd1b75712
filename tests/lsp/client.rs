//! An editor, as far as the tests and the bench need one.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

pub struct Client {
    pub root: PathBuf,
    pub server: Option<Child>,
    /// The answer to `initialize`.
    pub initialized: Value,
    /// The latest diagnostics of each URI.
    pub published: BTreeMap<String, Value>,
    /// The responses that nothing has asked for yet, by id.
    responses: BTreeMap<i64, Value>,
    input: Box<dyn Write>,
    inbox: Receiver<Value>,
    /// Numbers both requests and versions.
    count: i64,
}

pub fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

pub fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    (0..2).try_for_each(|_| output.read_line(&mut header).ok().map(drop))?;
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).expect("the server writes JSON"))
}

impl Client {
    /// Starts `sscfa lsp` on the workspace `root`.
    pub fn start(root: &Path, flags: &[&str], capabilities: Value) -> Self {
        Self::spawn(root, flags).initialize(capabilities)
    }

    /// It has yet to be initialized.
    pub fn spawn(root: &Path, flags: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sscfa"));
        command.arg("lsp").args(flags).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut client =
            Self::over(root, server.stdin.take().unwrap(), server.stdout.take().unwrap());
        client.server = Some(server);
        client
    }

    pub fn over(
        root: &Path,
        input: impl Write + 'static,
        output: impl Read + Send + 'static,
    ) -> Self {
        let ((sender, inbox), mut output) = (mpsc::channel(), BufReader::new(output));
        thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        Self {
            root: root.canonicalize().unwrap(),
            server: None,
            initialized: Value::Null,
            published: BTreeMap::new(),
            responses: BTreeMap::new(),
            input: Box::new(input),
            inbox,
            count: 0,
        }
    }

    pub fn initialize(mut self, capabilities: Value) -> Self {
        let parameters = json!({"rootUri": self.uri(""), "capabilities": capabilities});
        self.initialized = self.request("initialize", parameters)["result"].take();
        self.notify("initialized", json!({}));
        self
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        let file = || format!("file://{}", self.root.join(name).display()).replace(' ', "%20");
        if name.contains(':') { name.into() } else { file() }
    }

    pub fn write(&mut self, body: &[u8]) {
        self.input.write_all(&framed(body)).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(
            json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes(),
        );
    }

    /// Gives the request's id.
    pub fn send(&mut self, method: &str, params: Value) -> i64 {
        self.count += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params});
        self.write(request.to_string().as_bytes());
        self.count
    }

    /// The whole of it.
    pub fn response(&mut self, id: i64) -> Value {
        if !self.responses.contains_key(&id) {
            self.until(|message| message["id"] == id && message["method"].is_null());
        }
        self.responses.remove(&id).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        self.response(id)
    }

    /// The parameters of a request about a place.
    pub fn at(&self, name: &str, line: u32, character: u32) -> Value {
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": {"line": line, "character": character},
            "context": {"includeDeclaration": true},
        })
    }

    /// It does not wait, and nor does `change`. Both give the new version.
    pub fn begin(&mut self, name: &str, text: &str) -> i64 {
        self.count += 1;
        let document = json!({"uri": self.uri(name), "languageId": "scheme", "version": self.count, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.count
    }

    pub fn change(&mut self, name: &str, change: Value) -> i64 {
        self.count += 1;
        let document = json!({"uri": self.uri(name), "version": self.count});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
        self.count
    }

    pub fn open(&mut self, name: &str, text: &str) -> Value {
        self.begin(name, text);
        self.settled(name)
    }

    pub fn replace(&mut self, name: &str, text: &str) -> Value {
        self.change(name, json!({"text": text}));
        self.settled(name)
    }

    /// The diagnostics of any file, once every program has been checked.
    pub fn settled(&mut self, name: &str) -> Value {
        self.request("textDocument/implementation", self.at(name, 0, 0));
        self.published.get(&self.uri(name)).cloned().unwrap_or(json!([]))
    }

    /// The next diagnostics of a version.
    pub fn diagnostics(&mut self, version: i64) -> Value {
        self.until(|message| message["params"]["version"] == version)["params"]["diagnostics"]
            .take()
    }

    pub fn until(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message =
                self.inbox.recv_timeout(Duration::from_secs(300)).expect("the server answers");
            if let Some(uri) = message["params"]["uri"].as_str() {
                self.published.insert(uri.into(), message["params"]["diagnostics"].clone());
            }
            if let Some(id) = message["id"].as_i64().filter(|_| message["method"].is_null()) {
                self.responses.insert(id, message.clone());
            }
            if is_it(&message) {
                return message;
            }
        }
    }

    /// Sends `exit`, and gives the code that the server ends with.
    pub fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.take().expect("a process").wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        if let Some(server) = &mut self.server {
            let _ = (server.kill(), server.wait());
        }
    }
}
