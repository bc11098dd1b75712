//! Waits for files to change. An event of the system only says when to look: what counts is the files'
//! own times and sizes. So it can poll instead where there are no events.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

/// How often to look without events, and with them: a network file system sends none, and does not say so.
const POLL: Duration = Duration::from_millis(100);
const PATROL: Duration = Duration::from_secs(2);
/// An editor saves in several steps, so the files must stay as they are for this long.
const REST: Duration = Duration::from_millis(15);

/// The time and size of each file, or `None` if it is not there.
pub type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

pub fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub fn stamps(paths: impl Iterator<Item = PathBuf>) -> Stamps {
    paths.map(|path| (path.clone(), stamp(&path))).collect()
}

pub struct Changes {
    events: Receiver<()>,
    /// It keeps the channel open where there is no watcher.
    _sender: Sender<()>,
    watcher: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
}

impl Changes {
    pub fn new() -> Self {
        let (sender, events) = mpsc::channel();
        let _sender = sender.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // To look at a folder is an event too.
            if !event.is_ok_and(|it| it.kind.is_access()) {
                let _ = sender.send(());
            }
        });
        Changes { events, _sender, watcher: watcher.ok(), folders: BTreeSet::new() }
    }

    /// Asks for the events of these files and folders. Editors replace a file, and some do not exist
    /// yet, so it is the nearest folder that is watched.
    pub fn follow(&mut self, paths: BTreeSet<&PathBuf>) {
        let around = |path: &Path| {
            let path = path.canonicalize().or_else(|_| std::path::absolute(path)).ok()?;
            path.ancestors().find(|it| it.is_dir()).map(Path::to_owned)
        };
        let folders: BTreeSet<PathBuf> = paths.into_iter().filter_map(|it| around(it)).collect();
        self.watcher.take_if(|watcher| {
            self.folders.difference(&folders).for_each(|it| _ = watcher.unwatch(it));
            // A folder that was replaced has lost its watch, so each is asked for again.
            folders.iter().any(|it| watcher.watch(it, RecursiveMode::NonRecursive).is_err())
        });
        self.folders = folders;
    }

    /// What `look` gives once that differs from what is `known`, and has come to rest.
    pub fn wait(&mut self, known: &Stamps, look: impl Fn() -> Stamps) -> Stamps {
        let mut now = look();
        while now == *known {
            self.pause(if self.watcher.is_some() { PATROL } else { POLL });
            now = look();
        }
        loop {
            thread::sleep(REST);
            if std::mem::replace(&mut now, look()) == now {
                return now;
            }
        }
    }

    /// Waits for something that may happen without an event too.
    pub fn briefly_until(&mut self, is_over: impl Fn() -> bool) {
        while !is_over() {
            self.pause(POLL);
        }
    }

    fn pause(&mut self, most: Duration) {
        if self.events.recv_timeout(most).is_ok() {
            // A file that is written all the time, such as a log, must not keep this busy.
            thread::sleep(REST);
            self.events.try_iter().for_each(drop);
        }
    }
}
