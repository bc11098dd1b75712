//! The latest analyses, where requests can read them or wait for them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use analysis::Cancel;

use crate::checked::Checked;
use crate::threads::lock;

/// How soon a request that waits notices that it is cancelled.
const GLANCE: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct Results {
    /// That of the inputs which all this describes.
    pub revision: u64,
    /// By open file.
    pub files: BTreeMap<PathBuf, Standing>,
    /// The programs that were checked in the text that they have now.
    pub current: Vec<Arc<Checked>>,
    /// Whether every program has been checked, or has been given up.
    pub is_complete: bool,
}

#[derive(Default)]
pub struct Standing {
    /// The program that the file belongs to, as last checked.
    pub own: Option<Arc<Checked>>,
    /// Whether that was of the text as it is.
    pub is_current: bool,
    /// The main files that may include it.
    pub owners: Vec<PathBuf>,
    /// How many of the programs that may use it have no answer for want of a budget.
    pub unchecked: usize,
}

impl Results {
    /// The programs that have a file. Its own is first.
    pub fn of(&self, path: &Path) -> Vec<Arc<Checked>> {
        let own = self.files.get(path).and_then(|it| it.own.as_ref());
        let is_other = |it: &&Arc<Checked>| own.is_none_or(|own| own.main != it.main);
        let others = self.current.iter().filter(is_other).filter(|it| it.speaks_of(path));
        own.into_iter().chain(others).cloned().collect()
    }
}

#[derive(Default)]
pub struct Board {
    latest: Mutex<Arc<Results>>,
    changed: Condvar,
}

impl Board {
    pub fn post(&self, results: Arc<Results>) {
        let _old = std::mem::replace(&mut *lock(&self.latest), results);
        self.changed.notify_all();
    }

    /// The first results that will do, or any once it is cancelled.
    pub fn wait(&self, cancel: &Cancel, will_do: impl Fn(&Results) -> bool) -> Arc<Results> {
        let mut latest = lock(&self.latest);
        while !will_do(&latest) && !cancel.is_cancelled() {
            latest =
                self.changed.wait_timeout(latest, GLANCE).unwrap_or_else(|it| it.into_inner()).0;
        }
        latest.clone()
    }
}
