//! How batches share one folder. File locks go with their process, so a killed batch holds none.
//!
//! Some cluster file systems have no locks. There a batch goes on without them, and leaves the
//! scratch folders of others alone.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use tempfile::TempDir;

const LOCK: &str = "lock";

/// Waits for the lock in `dir`, which is held until the file is dropped.
pub fn acquire(dir: &Path) -> io::Result<File> {
    let file = File::options().append(true).create(true).open(dir.join(LOCK))?;
    let _ = file.lock();
    Ok(file)
}

/// A folder for one batch's unfinished work. It is locked for as long as that batch lives.
#[derive(Debug)]
pub struct Scratch {
    dir: TempDir,
    _lock: File,
    used: AtomicUsize,
}

impl Scratch {
    /// The caller holds the folder's lock, or [`sweep`] could take this for a leftover.
    pub fn new(within: &Path) -> io::Result<Self> {
        let dir = tempfile::tempdir_in(within)?;
        Ok(Self { _lock: acquire(dir.path())?, dir, used: AtomicUsize::new(0) })
    }

    /// A path within it that nothing has used.
    pub fn fresh(&self) -> PathBuf {
        self.dir.path().join(self.used.fetch_add(1, Ordering::Relaxed).to_string())
    }
}

/// Removes the scratch folders of batches that were killed. Returns the lock of one that lives.
pub fn sweep(within: &Path) -> io::Result<Option<File>> {
    let mut living = None;
    for entry in fs::read_dir(within)? {
        let dir = entry?.path();
        let lock = File::options().append(true).open(dir.join(LOCK));
        match lock.map(|file| (file.try_lock(), file)) {
            Ok((Err(TryLockError::WouldBlock), file)) => living = Some(file),
            Ok((Err(TryLockError::Error(_)), _)) => {}
            // What cannot be removed now is tried again by the next batch.
            Ok((Ok(()), _)) | Err(_) => _ = fs::remove_dir_all(&dir),
        }
    }
    Ok(living)
}
