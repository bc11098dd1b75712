//! The server's state, and its loop: take in every message, bring the answers up to date, reply.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::Duration;

use analysis::{Cancel, Sessions, Update};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notice, Notification as Notice};
use lsp_types::request::{RegisterCapability, Request as _, Shutdown};
use lsp_types::{
    Diagnostic, DiagnosticSeverity, InitializeParams, MarkupKind, PublishDiagnosticsParams, Uri,
};
use serde_json::json;

use crate::checked::{Context, Settings, outliving_panics};
use crate::diagnostics;
use crate::documents::{self, Documents};
use crate::programs::Programs;
use crate::requests::{self, refusal};
use crate::text::Encoding;
use crate::workspace::Workspace;

/// Provisional answers are settled after this long without a message.
const PAUSE: Duration = Duration::from_millis(400);

/// Whether a message makes the work in hand useless.
pub fn outdates(message: &Message) -> bool {
    match message {
        Message::Notification(it) => {
            [notice::DidChangeTextDocument::METHOD, notice::DidCloseTextDocument::METHOD]
                .contains(&&*it.method)
        }
        Message::Request(it) => it.method == Shutdown::METHOD,
        Message::Response(_) => false,
    }
}

pub struct Session<'a> {
    send: &'a dyn Fn(Message),
    /// As given, and so without the workspace's folders as library paths.
    settings: Settings,
    markup: MarkupKind,
    documents: Documents,
    workspace: Workspace,
    programs: Programs,
    sessions: RefCell<Sessions>,
    waiting: VecDeque<Request>,
    shutdown: Option<RequestId>,
    /// What the client has been told of each file.
    published: BTreeMap<PathBuf, PublishDiagnosticsParams>,
}

impl<'a> Session<'a> {
    pub fn new(
        settings: Settings,
        parameters: InitializeParams,
        send: &'a dyn Fn(Message),
    ) -> Self {
        let capabilities = &parameters.capabilities;
        let watching = capabilities.workspace.as_ref().and_then(|it| it.did_change_watched_files);
        if watching.is_some_and(|it| it.dynamic_registration == Some(true)) {
            let options = json!({"watchers": [
                {"globPattern": format!("**/*.{{{}}}", settings.extensions.join(","))},
                {"globPattern": format!("**/{}", project::CONFIG)},
            ]});
            let registration = json!({"id": "files", "method": notice::DidChangeWatchedFiles::METHOD, "registerOptions": options});
            send(
                Request::new(
                    0.into(),
                    RegisterCapability::METHOD.into(),
                    json!({"registrations": [registration]}),
                )
                .into(),
            );
        }
        let formats = capabilities
            .text_document
            .as_ref()
            .and_then(|it| it.hover.as_ref()?.content_format.as_ref());
        let markup = formats.and_then(|it| it.first()).cloned().unwrap_or(MarkupKind::PlainText);

        let mut workspace = Workspace::default();
        let folders = parameters.workspace_folders.iter().flatten().map(|it| &it.uri);
        #[expect(deprecated, reason = "older clients send only this")]
        workspace.change_folders(folders.chain(&parameters.root_uri).map(documents::path), []);
        Self {
            send,
            settings,
            markup,
            documents: Documents::new(Encoding::negotiate(&parameters)),
            workspace,
            programs: Programs::default(),
            sessions: RefCell::default(),
            waiting: VecDeque::new(),
            shutdown: None,
            published: BTreeMap::new(),
        }
    }

    /// `fresh` gives the flag that the next message that [`outdates`] will raise. Any message raises
    /// that of work which only settles.
    pub fn run(mut self, inbox: &Receiver<Message>, fresh: impl Fn(Update) -> Cancel) {
        let mut is_idle = true;
        loop {
            let mut update = Update::Quick;
            if is_idle {
                let pause = if self.programs.are_provisional() { PAUSE } else { Duration::MAX };
                match inbox.recv_timeout(pause) {
                    Ok(message) => self.take(message),
                    Err(RecvTimeoutError::Timeout) => update = Update::Settled,
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
            // The flag comes first, so that no message is both missed here and unable to raise it.
            let cancel = fresh(update);
            loop {
                match inbox.try_recv() {
                    Ok(message) => {
                        self.take(message);
                        update = Update::Quick;
                    }
                    Err(TryRecvError::Disconnected) if self.shutdown.is_none() => return,
                    Err(_) => break,
                }
            }
            // What was asked before a shutdown is still answered.
            if self.shutdown.is_none() || !self.waiting.is_empty() {
                is_idle = outliving_panics(|| self.work(&cancel, update).is_some()).unwrap_or_else(
                    |panic| {
                        self.refuse(|_| true, ErrorCode::InternalError, &panic);
                        self.log(panic);
                        true
                    },
                );
            }
            if let Some(id) = self.shutdown.take_if(|_| self.waiting.is_empty()) {
                (self.send)(Response::new_ok(id, ()).into());
                return inbox.iter().for_each(drop);
            }
        }
    }

    fn take(&mut self, message: Message) {
        match message {
            Message::Request(request) if request.method == Shutdown::METHOD => {
                self.shutdown = Some(request.id);
            }
            Message::Request(request) => self.waiting.push_back(request),
            Message::Notification(notification) => {
                let method = notification.method.clone();
                if let Err(error) = self.note(notification) {
                    self.log(format!("{method}: {error}"));
                }
            }
            Message::Response(_) => {}
        }
    }

    fn note(&mut self, Notification { method, params }: Notification) -> serde_json::Result<()> {
        fn read<N: Notice>(params: serde_json::Value) -> serde_json::Result<N::Params> {
            serde_json::from_value(params)
        }
        match &*method {
            notice::DidChangeTextDocument::METHOD => {
                let uri = params["textDocument"]["uri"].clone();
                self.documents.change(read::<notice::DidChangeTextDocument>(params)?);
                let is_about_it = |request: &Request| request.params["textDocument"]["uri"] == uri;
                self.refuse(is_about_it, ErrorCode::ContentModified, "the document has changed");
                return Ok(());
            }
            notice::Cancel::METHOD => {
                let id = serde_json::from_value(params["id"].clone())?;
                self.refuse(|request| request.id == id, ErrorCode::RequestCanceled, "cancelled");
                return Ok(());
            }
            notice::DidOpenTextDocument::METHOD => {
                let document = read::<notice::DidOpenTextDocument>(params)?.text_document;
                // A client that opens a document again expects to be told of it again.
                self.published.remove(&documents::path(&document.uri));
                self.documents.insert(document);
            }
            notice::DidCloseTextDocument::METHOD => {
                let uri = read::<notice::DidCloseTextDocument>(params)?.text_document.uri;
                self.documents.open.remove(&documents::path(&uri));
            }
            notice::DidChangeWorkspaceFolders::METHOD => {
                let event = read::<notice::DidChangeWorkspaceFolders>(params)?.event;
                let [added, removed] = [event.added, event.removed]
                    .map(|all| all.into_iter().map(|it| documents::path(&it.uri)));
                self.workspace.change_folders(added, removed);
                self.programs = Programs::default();
            }
            notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {}
            _ => return Ok(()),
        }
        self.workspace.listing = None;
        Ok(())
    }

    fn log(&self, message: String) {
        let log = json!({"type": lsp_types::MessageType::ERROR, "message": message});
        (self.send)(Notification::new(notice::LogMessage::METHOD.into(), log).into());
    }

    fn refuse(&mut self, which: impl Fn(&Request) -> bool, code: ErrorCode, why: &str) {
        self.waiting
            .iter()
            .filter(|it| which(it))
            .for_each(|it| (self.send)(refusal(it, code, why).into()));
        self.waiting.retain(|request| !which(request));
    }

    /// `None` if it was cancelled.
    fn work(&mut self, cancel: &Cancel, update: Update) -> Option<()> {
        self.workspace.update(&self.documents, self.settings.extensions);
        let (settings, folders) = (&self.settings, &self.workspace.folders);
        let (documents, sessions) = (&self.documents, &self.sessions);
        let context = Context { settings, folders, documents, cancel, sessions, update };

        let told = self.published.keys().cloned().collect();
        let mut publish = |path: &Path, uri: Option<Uri>, diagnostics: Vec<Diagnostic>| {
            let version = self.documents.open.get(path).map(|it| it.version);
            let before = self.published.remove(path);
            let Some(uri) = uri.or_else(|| Some(before.as_ref()?.uri.clone())) else { return };
            let now = PublishDiagnosticsParams { uri, diagnostics, version };
            let is_blank = version.is_none() && now.diagnostics.is_empty();
            if before.map_or(!is_blank, |before| before != now) {
                (self.send)(
                    Notification::new(notice::PublishDiagnostics::METHOD.into(), &now).into(),
                );
            }
            self.published.extend((!is_blank).then(|| (path.to_owned(), now)));
        };
        for path in self.documents.by_recency() {
            self.programs.refresh(path, &self.workspace, context)?;
            publish(
                path,
                self.documents.uri(path),
                diagnostics::of(path, &self.programs.of(path), context),
            );
        }
        self.programs.sweep(context);

        // A file that is not open shows only the errors that an open one's programs have in it.
        let all = self.programs.all();
        let mut others: BTreeSet<PathBuf> = told;
        others.extend(all.iter().flat_map(|checked| checked.paths()).cloned());
        for path in others.iter().filter(|&path| !self.documents.open.contains_key(path)) {
            let mut errors = diagnostics::of(path, &all, context);
            errors.retain(|it| it.severity == Some(DiagnosticSeverity::ERROR));
            publish(path, errors.first().and_then(|_| self.documents.uri(path)), errors);
        }

        while let Some(request) = self.waiting.front() {
            let response = requests::answer(request, &self.programs, context, &self.markup);
            if cancel.is_cancelled() {
                return None;
            }
            (self.send)(response.into());
            self.waiting.pop_front();
        }
        Some(())
    }
}
