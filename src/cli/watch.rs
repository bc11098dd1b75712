//! `--watch`: answering again when a file changes, and settling while none does.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::SystemTime;

use analysis::{Answer, Cancel, Options, OptionsError, Sessions, Update};
use report::layout::visible;
use syntax::program::Program;
use syntax::reload::Reloader;

use super::args::LoadArgs;
use super::changes::{Changes, Stamps, stamp, stamps};
use super::exit::{Exit, Failure};
use super::{built, files, output};

/// One round of answers. By default it is the only one.
#[derive(Default)]
pub struct Turn<'a> {
    sessions: Option<&'a mut Sessions>,
    /// A round that settles has this, and a change of a file raises it.
    cancel: Option<Cancel>,
    is_provisional: bool,
}

impl Turn<'_> {
    pub fn is_settling(&self) -> bool {
        self.cancel.is_some()
    }

    /// Whether its answers are of no use any more.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }

    fn update(&self) -> Update {
        if self.is_settling() { Update::Settled } else { Update::Quick }
    }

    /// What to load the program of the answer with this `name` with.
    pub fn reloader(&mut self, name: &Path) -> Option<&mut Reloader> {
        let update = self.update();
        self.sessions.as_mut().map(|it| it.reloader(name, update))
    }

    /// `name` tells the answers of one round apart.
    pub fn answer(
        &mut self,
        name: &Path,
        program: &mut Program,
        options: &Options,
        queries: &[String],
        flows: bool,
    ) -> Result<Answer, OptionsError> {
        let options = &Options { cancel: self.cancel.clone(), ..options.clone() };
        let update = self.update();
        let answer =
            built::requesting(options, queries, flows, |request| match &mut self.sessions {
                Some(sessions) => sessions.answer(name, program, request, update),
                None => request.answer(program),
            })?;
        self.is_provisional |= answer.is_provisional();
        Ok(answer)
    }
}

/// Calls `answer` now, and whenever a program under `paths` or a file that `load` read has changed.
/// It ends only when nobody reads the output.
pub fn repeat(
    paths: &[PathBuf],
    load: &LoadArgs,
    mut answer: impl FnMut(&mut Turn) -> Result<Exit, Failure>,
) -> Result<Exit, Failure> {
    if paths.iter().any(|path| path == "-") {
        return Err(Failure::new("--watch takes files, and not standard input"));
    }
    files::list(paths, load)?;
    let look = || -> Stamps {
        let programs =
            files::list(paths, load).unwrap_or_default().into_iter().map(|found| found.path);
        stamps(programs.chain(load.touched.borrow().clone()))
    };
    let (mut sessions, mut changes) = (Sessions::default(), Changes::new());
    let mut take = |cancel: Option<Cancel>| {
        let mut turn = Turn { sessions: Some(&mut sessions), cancel, is_provisional: false };
        let exit = answer(&mut turn).unwrap_or_else(|failure| {
            failure.report();
            Exit::BadInput
        });
        (exit, turn.is_provisional)
    };
    loop {
        let (started, before) = (SystemTime::now(), look());
        load.touched.borrow_mut().clear();
        let (mut exit, is_provisional) = take(None);
        // What was saved during the work has yet to be answered.
        let mut answered = look();
        let during = started..=SystemTime::now();
        for (path, stamp) in &mut answered {
            let read = load.touched.borrow().contains(path);
            let unchanged = stamp.filter(|(time, _)| read && !during.contains(time));
            *stamp = before.get(path).copied().unwrap_or(unchanged);
        }
        changes.follow(BTreeSet::from_iter(answered.keys().chain(paths)));
        if is_provisional && !output::is_closed() {
            say("settling");
            let (cancel, done) = (Cancel::default(), Cancel::default());
            let has_changed = || answered.iter().any(|(path, known)| stamp(path) != *known);
            thread::scope(|scope| {
                // With no thread to spare, the next change waits for the end.
                let _ = thread::Builder::new().spawn_scoped(scope, || {
                    changes.briefly_until(|| done.is_cancelled() || has_changed());
                    cancel.cancel();
                });
                exit = take(Some(cancel.clone())).0;
                done.cancel();
            });
        }
        if output::is_closed() {
            return Ok(exit);
        }
        say("watching for changes");
        let now = changes.wait(&answered, look);
        let mut all = now.keys().chain(answered.keys());
        if let Some(path) = all.find(|&path| now.get(path) != answered.get(path)) {
            say(&format!("\n{} changed", visible(&path.to_string_lossy())));
        }
    }
}

fn say(text: &str) {
    if io::stderr().is_terminal() {
        let _ = writeln!(io::stderr(), "{text}");
    }
}
