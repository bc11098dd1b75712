//! The language server: a thin shell over the loader and the analysis.
//!
//! This thread reads messages, and cancels work that an edit has made stale. A second one, in
//! `session`, does the rest in order.

mod checked;
mod diagnostics;
mod documents;
mod hierarchy;
mod hover;
mod navigation;
mod outline;
mod programs;
mod requests;
mod session;
mod shift;
mod text;
mod view;
mod workspace;

use std::error::Error;
use std::sync::{Mutex, mpsc};
use std::thread;

use analysis::{Cancel, Update};
pub use checked::Settings;
pub use lsp_server::{Connection, Message};
use lsp_server::{ErrorCode, Response};
use lsp_types::notification::{Exit, Notification};
use lsp_types::request::{Request, Shutdown};
use session::Session;

/// As much as a main thread usually has, and more.
const STACK: usize = 16 << 20;

/// Serves one client until it leaves. Gives whether it asked to shut down first.
pub fn serve(connection: &Connection, settings: Settings) -> Result<bool, Box<dyn Error>> {
    let (id, parameters) = connection.initialize_start()?;
    let parameters = serde_json::from_value(parameters)?;
    connection.initialize_finish(id, requests::capabilities(&parameters))?;

    let send = |message: Message| _ = connection.sender.send(message);
    let cancel = &Mutex::new((Cancel::default(), Update::Quick));
    let current = || cancel.lock().expect("nothing panics while it holds the flag");
    thread::scope(|scope| {
        let (forward, inbox) = mpsc::channel();
        let fresh = move |update| {
            *current() = (Cancel::default(), update);
            current().0.clone()
        };
        let work = move || Session::new(settings, parameters, &send).run(&inbox, fresh);
        thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work)?;

        let mut shut_down = false;
        for message in &connection.receiver {
            let outdates = session::outdates(&message);
            match message {
                Message::Notification(it) if it.method == Exit::METHOD => break,
                Message::Request(it) if shut_down => {
                    let code = ErrorCode::InvalidRequest as i32;
                    send(Response::new_err(it.id, code, "the server has shut down".into()).into());
                }
                message => {
                    shut_down |=
                        matches!(&message, Message::Request(it) if it.method == Shutdown::METHOD);
                    forward.send(message)?;
                }
            }
            let (cancel, update) = &*current();
            if outdates || *update == Update::Settled {
                cancel.cancel();
            }
        }
        drop(forward);
        current().0.cancel();
        Ok(shut_down)
    })
}
