//! The course of a session: before `initialize`, until `shutdown`, and after it.

use std::io::{self, BufReader, Read, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::inputs::Settings;
use crate::server::{Event, Server};
use crate::threads;
use crate::transport::{self, Code, Message, Outbox};

/// Serves one client until it leaves. Gives whether it asked to shut down first.
///
/// It does not wait for its threads: their work is cancelled, and they write no more.
pub fn serve(
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
    settings: Settings,
) -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    let (outbox, forward) = (Outbox::new(output), sender.clone());
    threads::spawn(move || {
        let mut input = BufReader::new(input);
        loop {
            let message = transport::read(&mut input);
            let is_last = !matches!(message, Ok(Some(_)));
            if forward.send(Event::Read(message)).is_err() || is_last {
                return;
            }
        }
    })?;
    let mut session = Session {
        settings: settings.into(),
        server: None,
        shutdown: None,
        has_shut_down: false,
        outbox,
        sender,
    };
    let served = session.run(&events);
    session.stop();
    session.outbox.close();
    served.map(|()| session.has_shut_down)
}

struct Session {
    settings: Arc<Settings>,
    /// From `initialize` until `shutdown` is answered.
    server: Option<Server>,
    /// A `shutdown` that lets earlier requests finish.
    shutdown: Option<Value>,
    has_shut_down: bool,
    outbox: Outbox,
    sender: Sender<Event>,
}

impl Session {
    fn run(&mut self, events: &Receiver<Event>) -> io::Result<()> {
        let mut has_left = false;
        loop {
            let due = self.server.as_mut().and_then(Server::tend);
            let end = self.shutdown.as_ref().and_then(|_| self.server.as_ref()?.grace(u64::MAX));
            if self.shutdown.is_some() && end.is_none() {
                self.stop();
            }
            if has_left && self.shutdown.is_none() {
                return Ok(());
            }
            let wait = due.into_iter().chain(end).min();
            match events.recv_timeout(wait.map_or(Duration::MAX, |it| it - Instant::now())) {
                Ok(Event::Answer(revision, answer)) => {
                    if let Some(server) = &mut self.server {
                        server.answer(revision, answer);
                    }
                }
                Ok(Event::Read(message)) if !has_left => match message? {
                    Some(Message::Notification { method, .. }) if method == "exit" => {
                        has_left = true
                    }
                    Some(message) => self.take(message)?,
                    None => has_left = true,
                },
                Ok(Event::Read(_)) | Err(_) => {}
            }
        }
    }

    fn take(&mut self, message: Message) -> io::Result<()> {
        match (message, &mut self.server) {
            (Message::Request { id, method, params }, _) => self.request(id, method, params)?,
            (Message::Invalid { id, why }, _) => self.outbox.respond(&id, Err(why)),
            (Message::Notification { method, params }, Some(server)) if !self.has_shut_down => {
                server.notification(&method, params);
            }
            (Message::Notification { .. } | Message::Response, _) => {}
        }
        Ok(())
    }

    fn request(&mut self, id: Value, method: String, params: Value) -> io::Result<()> {
        let refuse = |code: Code, why| self.outbox.respond(&id, Err(code.because(why)));
        match (&*method, &mut self.server) {
            _ if self.has_shut_down => refuse(Code::InvalidRequest, "the server has shut down"),
            ("initialize", Some(_)) => {
                refuse(Code::InvalidRequest, "the server is initialized already")
            }
            ("initialize", None) if !params.is_object() => {
                refuse(Code::InvalidParams, "expected an object")
            }
            ("initialize", None) => {
                let server = Server::new(
                    self.settings.clone(),
                    params,
                    self.outbox.clone(),
                    self.sender.clone(),
                )?;
                self.outbox.respond(&id, Ok(self.server.insert(server).capabilities()));
            }
            (_, None) => refuse(Code::NotInitialized, "the first request must be `initialize`"),
            ("shutdown", _) => (self.shutdown, self.has_shut_down) = (Some(id), true),
            (_, Some(server)) => server.request(id, method, params),
        }
        Ok(())
    }

    /// Ends all work. Every request gets a response.
    fn stop(&mut self) {
        self.server = None;
        if let Some(id) = self.shutdown.take() {
            self.outbox.respond(&id, Ok(Value::Null));
        }
    }
}
