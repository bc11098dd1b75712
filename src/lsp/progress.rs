//! Tells the editor of work that takes long. The work has ended once this is dropped.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::transport::Outbox;

/// Quicker work would only flicker.
const LONG: Duration = Duration::from_millis(200);

pub struct Progress {
    /// If the client can show it.
    outbox: Option<Outbox>,
    title: &'static str,
    started: Instant,
    /// The token and the last message, once it is shown.
    shown: Option<(String, String)>,
}

impl Progress {
    pub fn new(title: &'static str, client: &Value, outbox: &Outbox) -> Self {
        let outbox = (client["window"]["workDoneProgress"] == true).then(|| outbox.clone());
        Self { outbox, title, started: Instant::now(), shown: None }
    }

    /// `done` of `all` files are done, and `now` names what is in hand.
    pub fn report(&mut self, done: usize, all: usize, now: &str) {
        let Some(outbox) = self.outbox.as_ref().filter(|_| self.started.elapsed() >= LONG) else {
            return;
        };
        let message = if all > 1 { format!("{now} ({done}/{all})") } else { now.into() };
        let mut value =
            json!({"kind": "report", "message": message, "percentage": 100 * done / all.max(1)});
        let token = match self.shown.take() {
            Some(shown) if shown.1 == message => return self.shown = Some(shown),
            Some((token, _)) => token,
            None => {
                let token = outbox.fresh_name();
                outbox.request("window/workDoneProgress/create", json!({"token": token}));
                (value["kind"], value["title"]) = ("begin".into(), self.title.into());
                token
            }
        };
        outbox.notify("$/progress", json!({"token": token, "value": value}));
        self.shown = Some((token, message));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((outbox, (token, _))) = self.outbox.as_ref().zip(self.shown.as_ref()) {
            outbox.notify("$/progress", json!({"token": token, "value": {"kind": "end"}}));
        }
    }
}
