//! Tells which files may have changed, without reading them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::files::Settings;
use crate::source::{FileId, Sources};

/// File systems keep times no more finely than this, so a file that is younger can change unseen.
const GRAIN: Duration = Duration::from_secs(2);

/// The time and the size of a file, if those can be trusted to change with it.
type Stamp = Option<(SystemTime, u64)>;

pub struct Stamps {
    files: Vec<(FileId, PathBuf, Stamp)>,
    /// The folders that were listed.
    folders: BTreeMap<PathBuf, Stamp>,
}

/// `started` is a time before the path was read.
fn stamp(path: &Path, settings: &Settings, started: SystemTime) -> Stamp {
    let metadata = path.metadata().ok().filter(|_| settings.buffers.get(path).is_none())?;
    let time = metadata.modified().ok()?;
    (started.duration_since(time).ok()? > GRAIN).then_some((time, metadata.len()))
}

impl Stamps {
    pub fn of(sources: &Sources, settings: &Settings, started: SystemTime) -> Stamps {
        let stamped = |path: &PathBuf| (path.clone(), stamp(path, settings, started));
        let files =
            sources.files.iter().filter_map(|(id, it)| Some((id, stamped(it.path.as_ref()?))));
        let folders = sources.probes.iter().filter(|(path, exists)| **exists && path.is_dir());
        Stamps {
            files: files.map(|(id, (path, stamp))| (id, path, stamp)).collect(),
            folders: folders.map(|it| stamped(it.0)).collect(),
        }
    }

    /// The files to read again, unless some may have come or gone.
    pub fn suspects(
        &mut self,
        sources: &Sources,
        settings: &Settings,
        started: SystemTime,
    ) -> Option<Vec<(FileId, PathBuf)>> {
        let is_same =
            |path: &Path, old: Stamp| old.is_some() && stamp(path, settings, started) == old;
        if !sources.probes.iter().all(|(path, &exists)| settings.buffers.exists(path) == exists)
            || !self.folders.iter().all(|(path, &old)| is_same(path, old))
        {
            return None;
        }
        let suspects = self.files.iter_mut().filter(|it| !is_same(&it.1, it.2));
        let renew = |(file, path, old): &mut (FileId, PathBuf, Stamp)| {
            *old = stamp(path, settings, started);
            (*file, path.clone())
        };
        Some(suspects.map(renew).collect())
    }
}
