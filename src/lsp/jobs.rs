//! The workers, and the jobs that they have in hand.
//!
//! Each program that an open document belongs to has a worker to itself, so that none waits for
//! another. The programs that only use those documents share one.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use analysis::{Cancel, Update};

use crate::checked::Checked;
use crate::inputs::Inputs;
use crate::threads;
use crate::worker::{Job, Worker};

/// Most answers come within this time. A job that takes longer holds up no other.
pub const BRIEF: Duration = Duration::from_millis(100);
/// How many slow jobs of open documents run at once, beside that of the latest to be edited.
const MOST_RUNNING: usize = 3;
/// How many of those documents keep a graph for their next edit.
const MOST_KEPT: usize = 8;

pub struct Running {
    cancel: Cancel,
    /// The last change that its inputs have.
    changed: u64,
    pub is_own: bool,
    update: Update,
    pub started: Instant,
    /// What it has told so far.
    pub told: Option<Arc<Checked>>,
    has_answered: bool,
    /// That of the job which judges the text meanwhile, if there has been one.
    scout: Option<Cancel>,
}

#[derive(Default)]
pub struct Jobs {
    own: BTreeMap<PathBuf, Worker>,
    shared: Option<Worker>,
    /// How long each took when it was last answered from its graph.
    usual: BTreeMap<PathBuf, Duration>,
    /// By main file.
    pub running: BTreeMap<PathBuf, Running>,
}

impl Jobs {
    pub fn start(&mut self, job: Job) -> io::Result<()> {
        let (main, is_own, update) = (job.main.clone(), job.is_own, job.update);
        let known = if is_own { self.own.remove(&main) } else { self.shared.take() };
        let worker = known.map_or_else(Worker::start, Ok)?;
        let (cancel, changed, started) = (job.cancel.clone(), job.inputs.changed, Instant::now());
        worker.check(job);
        match is_own {
            true => _ = self.own.insert(main.clone(), worker),
            false => self.shared = Some(worker),
        }
        self.running.insert(
            main,
            Running {
                cancel,
                changed,
                is_own,
                update,
                started,
                told: None,
                has_answered: false,
                scout: None,
            },
        );
        Ok(())
    }

    pub fn answered(&mut self, checked: Arc<Checked>) {
        let Some(running) = self.running.get_mut(&checked.main) else { return };
        if running.is_own && checked.is_provisional() {
            self.usual.insert(checked.main.clone(), running.started.elapsed());
        }
        running.scout.iter().for_each(Cancel::cancel);
        (running.told, running.has_answered) = (Some(checked), true);
    }

    /// An open document's program that has loaded, and is taking longer than an edit of it does.
    pub fn unscouted(&self) -> Option<PathBuf> {
        let is_slow = |(main, it): &(&PathBuf, &Running)| {
            let patience = self.usual.get(*main).map_or(BRIEF, |&usual| BRIEF.max(2 * usual));
            it.is_pressing() && it.told.is_some() && it.started.elapsed() >= patience
        };
        self.running
            .iter()
            .filter(|(_, it)| it.scout.is_none())
            .find(is_slow)
            .map(|it| it.0.clone())
    }

    /// Has the text of a program judged while its analysis runs.
    pub fn scout(&mut self, job: Job) -> io::Result<()> {
        if let Some(running) = self.running.get_mut(&job.main) {
            running.scout = Some(job.cancel.clone());
        }
        threads::spawn(move || job.judge_text())
    }

    /// Whether the program of an open document can start, if it is not the latest to be edited.
    pub fn has_room(&self) -> bool {
        let busy = Vec::from_iter(self.running.values().filter(|it| it.is_own && it.is_awaited()));
        busy.len() < MOST_RUNNING && busy.iter().all(|it| it.started.elapsed() >= BRIEF)
    }

    /// The job of the shared worker.
    pub fn shared(&self) -> Option<&Running> {
        self.running.values().find(|it| !it.is_own)
    }

    /// Cancels each job that may have read what has since changed.
    pub fn cancel_outdated(&self, inputs: &Inputs) {
        let is_outdated = |it: &&Running| match &it.told {
            Some(checked) => !inputs.still_has(&checked.stamps),
            None => it.changed != inputs.changed,
        };
        self.running.values().filter(is_outdated).for_each(Running::cancel);
    }

    /// Frees the workers of all but these programs of open documents, the latest first.
    pub fn keep_own(&mut self, mains: &[PathBuf]) {
        let is_wanted = |main: &Path| mains.iter().any(|it| it == main);
        let unwanted = self.running.iter().filter(|(main, it)| it.is_own && !is_wanted(main));
        unwanted.for_each(|(_, it)| it.cancel());
        self.usual.retain(|main, _| is_wanted(main));
        self.own.retain(|main, _| mains.iter().take(MOST_KEPT).any(|it| it == main));
    }

    /// Has the shared worker free all but these programs.
    pub fn keep_shared(&self, mains: Vec<PathBuf>) {
        let unwanted =
            self.running.iter().filter(|(main, it)| !it.is_own && !mains.contains(*main));
        unwanted.for_each(|(_, it)| it.cancel());
        if let Some(worker) = &self.shared {
            worker.keep(mains);
        }
    }
}

impl Running {
    pub fn cancel(&self) {
        self.cancel.cancel();
        self.scout.iter().for_each(Cancel::cancel);
    }

    /// Whether an open document has no diagnostics of its text until this answers.
    pub fn is_pressing(&self) -> bool {
        self.is_own && self.update == Update::Quick && self.is_awaited()
    }

    /// Whether an answer is still to come.
    pub fn is_awaited(&self) -> bool {
        !self.has_answered && !self.cancel.is_cancelled()
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.running.values().for_each(Running::cancel);
    }
}
