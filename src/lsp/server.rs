//! The main loop of a session. It keeps the documents, and waits for nothing but the next message.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use analysis::Cancel;
use lsp_types::Uri;
use serde_json::{Value, json};

use crate::documents::Documents;
use crate::inputs::{Change, Inputs, Settings};
use crate::loads::Loads;
use crate::results::Board;
use crate::scheduler::{Handle, PAUSE};
use crate::snapshot::Snapshot;
use crate::text::Encoding;
use crate::threads::{self, outliving_panics};
use crate::transport::{Code, Message, Outbox, Refusal};
use crate::{notifications, requests};

/// A request has this long to finish before an edit overtakes it, or a shutdown cancels it.
const GRACE: Duration = Duration::from_millis(120);

pub enum Event {
    /// `None` at the end of the input.
    Read(io::Result<Option<Message>>),
    /// To the request of this revision.
    Answer(u64, Result<Value, Refusal>),
}

struct Pending {
    id: Value,
    revision: u64,
    came: Instant,
    cancel: Cancel,
}

pub struct Server {
    inputs: Arc<Inputs>,
    pending: Vec<Pending>,
    /// Inputs that the scheduler has yet to be given.
    held: VecDeque<Arc<Inputs>>,
    /// When to load the latest document, so that no request has to.
    preload_at: Option<Instant>,
    preload: Cancel,
    scheduler: Handle,
    loads: Arc<Loads>,
    board: Arc<Board>,
    outbox: Outbox,
    events: Sender<Event>,
}

impl Server {
    /// It takes from the parameters of `initialize` what it can read, and does without the rest.
    pub fn new(
        settings: Arc<Settings>,
        mut parameters: Value,
        outbox: Outbox,
        events: Sender<Event>,
    ) -> io::Result<Self> {
        let client = parameters.get_mut("capabilities").map(Value::take).unwrap_or_default();
        let mut documents = Documents::new(Encoding::negotiate(&client));
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten();
        folders.filter_map(|it| uri(&it["uri"])).for_each(|it| documents.add_folder(&it));
        if let Some(root) = uri(&parameters["rootUri"]).filter(|_| documents.folders().count() == 0)
        {
            documents.add_folder(&root);
        }
        let (inputs, board) =
            (Arc::new(Inputs::new(settings, client, documents)), Arc::<Board>::default());
        Ok(Self {
            scheduler: Handle::start(inputs.clone(), board.clone(), outbox.clone())?,
            inputs,
            pending: Vec::new(),
            held: VecDeque::new(),
            preload_at: None,
            preload: Cancel::default(),
            loads: Arc::default(),
            board,
            outbox,
            events,
        })
    }

    pub fn capabilities(&self) -> Value {
        requests::capabilities(&self.inputs)
    }

    /// Starts a request on a thread of its own.
    pub fn request(&mut self, id: Value, method: String, params: Value) {
        let mut documents = self.inputs.documents.clone();
        // Of two buffers of one file, the one that is asked about stands for it.
        let has_twins = documents.buffers().count() < documents.open.len();
        if let Some(asked) = uri(&params["textDocument"]["uri"]).filter(|_| has_twins) {
            documents.prefer(&asked);
        }
        self.advance(documents, Change::Nothing);
        let (snapshot, revision, events) =
            (self.snapshot(), self.inputs.revision, self.events.clone());
        self.pending.push(Pending {
            id,
            revision,
            came: Instant::now(),
            cancel: snapshot.cancel.clone(),
        });
        let started = threads::spawn(move || {
            let answer = outliving_panics(|| requests::answer(&method, params, &snapshot));
            let answer = answer.unwrap_or_else(|why| Err(Code::InternalError.because(why)));
            let _ = events.send(Event::Answer(revision, answer));
        });
        if let Err(why) = started {
            self.answer(revision, Err(Code::InternalError.because(why)));
        }
    }

    pub fn answer(&mut self, revision: u64, answer: Result<Value, Refusal>) {
        if let Some(at) = self.pending.iter().position(|it| it.revision == revision) {
            self.outbox.respond(&self.pending.remove(at).id, answer);
        }
    }

    /// Answers at once. The threads stop when they notice.
    fn cancel(&mut self, which: impl Fn(&Value) -> bool) {
        for Pending { id, cancel, .. } in self.pending.extract_if(.., |it| which(&it.id)) {
            cancel.cancel();
            self.outbox.respond(&id, Err(Code::Cancelled.because("cancelled")));
        }
    }

    /// Until when the requests before a revision may still finish, if any may.
    pub fn grace(&self, revision: u64) -> Option<Instant> {
        let earlier = self.pending.iter().filter(|it| it.revision < revision);
        earlier.map(|it| it.came + GRACE).max().filter(|&it| Instant::now() < it)
    }

    pub fn notification(&mut self, method: &str, params: Value) {
        match method {
            "$/cancelRequest" => return self.cancel(|id| *id == params["id"]),
            "initialized" => return self.watch_files(),
            _ => {}
        }
        let mut documents = self.inputs.documents.clone();
        match notifications::apply(method, params, &mut documents) {
            Ok(Change::Nothing) => {}
            Ok(change) => {
                self.advance(documents, change);
                std::mem::take(&mut self.preload).cancel();
                let delay = if change == Change::Text { PAUSE } else { Duration::ZERO };
                self.preload_at = Some(Instant::now() + delay);
            }
            Err(why) => self.outbox.log(&format!("{method}: {why}")),
        }
    }

    fn watch_files(&self) {
        if self.inputs.client["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
            let options = json!({"watchers": [
                {"globPattern": format!("**/*.{{{}}}", self.inputs.settings.extensions.join(","))},
                {"globPattern": format!("**/{}", project::CONFIG)},
            ]});
            let registration = json!({"id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options});
            self.outbox
                .request("client/registerCapability", json!({"registrations": [registration]}));
        }
    }

    fn advance(&mut self, documents: Documents, change: Change) {
        self.inputs = self.inputs.next(documents, change).into();
        self.held.push_back(self.inputs.clone());
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot {
            inputs: self.inputs.clone(),
            cancel: Cancel::default(),
            loads: self.loads.clone(),
            board: self.board.clone(),
            outbox: self.outbox.clone(),
        }
    }

    /// Does what is due, and says when more will be.
    pub fn tend(&mut self) -> Option<Instant> {
        while let Some(inputs) = self.held.front() {
            if let until @ Some(_) = self.grace(inputs.changed) {
                return until;
            }
            self.scheduler.give(inputs.clone());
            self.held.pop_front();
        }
        if self.preload_at.take_if(|it| *it <= Instant::now()).is_some() {
            let snapshot = Snapshot { cancel: self.preload.clone(), ..self.snapshot() };
            let _ = threads::spawn(move || {
                snapshot.documents.open.first().map(|it| snapshot.program_of(&it.path));
            });
        }
        self.preload_at
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.preload.cancel();
        self.cancel(|_| true);
    }
}

fn uri(value: &Value) -> Option<Uri> {
    value.as_str()?.parse().ok()
}
