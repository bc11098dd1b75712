//! `--watch`: answering again when a file changes.
//!
//! It polls. A program has few files, some of the paths that matter do not exist yet, and a network
//! file system sends no events.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use report::layout::visible;

use super::args::LoadArgs;
use super::exit::{Exit, Failure};
use super::{files, output};

const POLL: Duration = Duration::from_millis(100);
/// An editor saves in several steps, so the files must stay as they are for this long.
const SETTLE: Duration = Duration::from_millis(25);

/// The time and size of each file, or `None` if it is not there.
type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

/// Calls `answer` now, and whenever a program under `paths` or a file that `load` read has changed.
/// It ends only when nobody reads the output.
pub fn repeat(
    paths: &[PathBuf],
    load: &LoadArgs,
    mut answer: impl FnMut() -> Result<Exit, Failure>,
) -> Result<Exit, Failure> {
    if paths.iter().any(|path| path == "-") {
        return Err(Failure::new("--watch takes files, and not standard input"));
    }
    files::list(paths, load)?;
    let look = || -> Stamps {
        let programs =
            files::list(paths, load).unwrap_or_default().into_iter().map(|found| found.path);
        let all = programs.chain(load.touched.borrow().clone());
        all.map(|path| (path.clone(), stamp(&path))).collect()
    };
    loop {
        let (started, before) = (SystemTime::now(), look());
        load.touched.borrow_mut().clear();
        let exit = answer().unwrap_or_else(|failure| {
            failure.report();
            Exit::BadInput
        });
        if output::is_closed() {
            return Ok(exit);
        }
        // What was saved during the work has yet to be answered.
        let mut answered = look();
        let during = started..=SystemTime::now();
        for (path, stamp) in &mut answered {
            let read = load.touched.borrow().contains(path);
            let unchanged = stamp.filter(|(time, _)| read && !during.contains(time));
            *stamp = before.get(path).copied().unwrap_or(unchanged);
        }
        say("watching for changes");
        let mut now = look();
        while now == answered {
            thread::sleep(POLL);
            now = look();
        }
        loop {
            thread::sleep(SETTLE);
            if std::mem::replace(&mut now, look()) == now {
                break;
            }
        }
        let mut all = now.keys().chain(answered.keys());
        if let Some(path) = all.find(|&path| now.get(path) != answered.get(path)) {
            say(&format!("\n{} changed", visible(&path.to_string_lossy())));
        }
    }
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn say(text: &str) {
    if io::stderr().is_terminal() {
        let _ = writeln!(io::stderr(), "{text}");
    }
}
