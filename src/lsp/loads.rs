//! Programs that are loaded for requests, and not analysed. The latest are kept.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use analysis::Cancel;
use builtins::Loader;
use syntax::error::Error;
use syntax::program::Program;
use syntax::source::FileId;

use crate::documents::Documents;
use crate::inputs::{Inputs, Stamps};
use crate::places::{Files, Places};
use crate::threads::{self, lock};

/// How long somebody who is typing can wait for a load.
const QUICK: Duration = Duration::from_millis(60);
/// The programs of files that are not open are kept up to this many expressions, in all.
const ROOM: usize = 500_000;

/// It was loaded past any malformed form.
pub struct Loaded {
    pub program: Program,
    pub files: Files,
}

impl Loaded {
    pub fn places<'a>(&'a self, documents: &'a Documents) -> Places<'a> {
        Places::new(&self.files, documents)
    }

    pub fn main(&self) -> &Path {
        &self.files.paths[&FileId::MAIN]
    }
}

/// Loads a main file with `texts` in the place of some files. It is not kept.
pub fn with_texts(
    main: &Path,
    texts: &BTreeMap<PathBuf, Arc<str>>,
    inputs: &Inputs,
    cancel: &Cancel,
) -> Result<Loaded, Error> {
    let mut settings = inputs.project(main, cancel)?.settings;
    texts.iter().for_each(|(path, text)| settings.buffers.insert(path, text.clone()));
    let program = Loader::from(settings).index(true).keep_going(true).load(main)?;
    Ok(Loaded { files: Files::of(&program.sources), program })
}

/// By main file, the latest to be asked for first.
#[derive(Default)]
pub struct Loads(Mutex<Vec<(PathBuf, Arc<Slot>)>>);

#[derive(Default)]
pub struct Slot {
    /// Held during a load, so that two requests make one.
    turn: Mutex<()>,
    kept: Mutex<Kept>,
}

#[derive(Clone, Default)]
struct Kept {
    stamps: Option<Stamps>,
    latest: Option<Arc<Loaded>>,
    last_good: Option<Arc<Loaded>>,
    took: Duration,
}

impl Loads {
    fn slot(&self, main: &Path, documents: &Documents) -> Arc<Slot> {
        let mut slots = lock(&self.0);
        let known = slots.iter().position(|(it, _)| it == main);
        let slot = known.map_or_else(Arc::default, |at| slots.remove(at).1);
        let mut room = ROOM;
        slots.retain(|(_, slot)| {
            let Some(loaded) = &lock(&slot.kept).latest else { return true };
            let is_open = documents.get(loaded.main()).is_some();
            is_open || room.checked_sub(loaded.program.exps.len()).map(|left| room = left).is_some()
        });
        slots.insert(0, (main.to_owned(), slot.clone()));
        slot
    }

    /// Of the text as it is. `None` if that is hopeless, or the load was cancelled.
    pub fn current(&self, main: &Path, inputs: &Inputs, cancel: &Cancel) -> Option<Arc<Loaded>> {
        self.slot(main, &inputs.documents).load(main, inputs, cancel)
    }

    /// The same, but of an earlier text if loading is slow. That load is then done meanwhile.
    pub fn recent(
        &self,
        main: &Path,
        inputs: &Arc<Inputs>,
        cancel: &Cancel,
    ) -> Option<Arc<Loaded>> {
        let slot = self.slot(main, &inputs.documents);
        let Kept { latest, last_good, took, .. } = lock(&slot.kept).clone();
        if latest.is_none() || took < QUICK {
            return slot.load(main, inputs, cancel).or_else(|| lock(&slot.kept).last_good.clone());
        }
        let (sender, done) = mpsc::channel();
        if slot.turn.try_lock().is_ok() {
            let (main, inputs) = (main.to_owned(), inputs.clone());
            let _ = threads::spawn(move || {
                _ = sender.send(slot.load(&main, &inputs, &Cancel::default()))
            });
        } else {
            drop(sender);
        }
        done.recv_timeout(QUICK).ok().flatten().or(last_good).or(latest)
    }

    /// The last one whose open files all read, with no new load.
    pub fn last_good(&self, main: &Path, inputs: &Inputs) -> Option<Arc<Loaded>> {
        lock(&self.slot(main, &inputs.documents).kept).last_good.clone()
    }
}

impl Slot {
    fn load(&self, main: &Path, inputs: &Inputs, cancel: &Cancel) -> Option<Arc<Loaded>> {
        let _turn = lock(&self.turn);
        let before = lock(&self.kept).clone();
        if before.stamps.is_some_and(|it| inputs.still_has(&it)) {
            return before.latest;
        }
        let started = Instant::now();
        let loaded = with_texts(main, &BTreeMap::new(), inputs, cancel);
        if cancel.is_cancelled() {
            return None;
        }
        let paths =
            loaded.as_ref().map_or_else(|it| it.paths().into(), |it| it.program.sources.paths());
        let stamps = Some(inputs.stamps(paths.into_iter().chain([main.to_owned()])));
        let latest = loaded.ok().map(Arc::new);
        let reads =
            |path: &PathBuf| inputs.documents.get(path).is_none() || inputs.outline(path).parses;
        let last_good =
            latest.clone().filter(|it| it.files.paths.values().all(reads)).or(before.last_good);
        *lock(&self.kept) =
            Kept { stamps, latest: latest.clone(), last_good, took: started.elapsed() };
        latest
    }
}
