//! The workers, and the jobs that they have in hand.
//!
//! Each program that an open document belongs to has a worker to itself, so that none waits for
//! another. The programs that only use those documents share one.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use analysis::Cancel;

use crate::checked::Checked;
use crate::inputs::Inputs;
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
    pub started: Instant,
    /// What it has told so far.
    pub told: Option<Arc<Checked>>,
    pub has_answered: bool,
}

#[derive(Default)]
pub struct Jobs {
    own: BTreeMap<PathBuf, Worker>,
    shared: Option<Worker>,
    /// By main file.
    pub running: BTreeMap<PathBuf, Running>,
}

impl Jobs {
    pub fn start(&mut self, job: Job) -> io::Result<()> {
        let (main, is_own) = (job.main.clone(), job.is_own);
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
            Running { cancel, changed, is_own, started, told: None, has_answered: false },
        );
        Ok(())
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
        self.own.retain(|main, _| mains.iter().take(MOST_KEPT).any(|it| it == main));
    }

    /// Has the shared worker free all but these programs.
    pub fn keep_shared(&self, mains: BTreeSet<PathBuf>) {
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
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// Whether an answer is still to come.
    pub fn is_awaited(&self) -> bool {
        !self.has_answered && !self.is_cancelled()
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.running.values().for_each(Running::cancel);
    }
}
