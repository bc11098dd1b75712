//! What a request sees: the inputs as they were when it came, and the ways to their programs.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use analysis::{Cancel, Effects};

use crate::checked::{Analysed, Checked};
use crate::inputs::Inputs;
use crate::loads::{Loaded, Loads};
use crate::progress::Progress;
use crate::results::{Board, Results};
use crate::transport::Outbox;

/// How long a request waits for the effects of a program whose other answers it has.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Snapshot {
    pub inputs: Arc<Inputs>,
    /// Once it is raised, nobody wants the answer.
    pub cancel: Cancel,
    pub loads: Arc<Loads>,
    pub board: Arc<Board>,
    pub outbox: Outbox,
}

/// Which analyses a request needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    /// None: it takes what there is, of whichever text.
    No,
    /// That of the program which the file belongs to.
    Own,
    /// Those of the programs that use the file, too.
    All,
}

impl Deref for Snapshot {
    type Target = Inputs;

    fn deref(&self) -> &Inputs {
        &self.inputs
    }
}

impl Snapshot {
    /// The program that a file belongs to, loaded from the text as it is.
    pub fn program_of(&self, path: &Path) -> Option<Arc<Loaded>> {
        self.first_with(path, |main| self.load(main))
    }

    /// The program of a main file, from the text as it is.
    pub fn load(&self, main: &Path) -> Option<Arc<Loaded>> {
        self.loads.current(main, self, &self.cancel)
    }

    /// The same at once: where loading is slow, it is of an earlier text.
    pub fn recent_program_of(&self, path: &Path) -> Option<Arc<Loaded>> {
        self.first_with(path, |main| self.loads.recent(main, &self.inputs, &self.cancel))
    }

    /// The last one that was loaded while its open files all read.
    pub fn last_good_program_of(&self, path: &Path) -> Option<Arc<Loaded>> {
        self.first_with(path, |main| self.loads.last_good(main, self))
    }

    fn first_with(
        &self,
        path: &Path,
        load: impl Fn(&Path) -> Option<Arc<Loaded>>,
    ) -> Option<Arc<Loaded>> {
        let mut mains = self.owners(path).into_iter().chain([path.to_owned()]);
        mains.find_map(|main| load(&main).filter(|it| it.files.has(path)))
    }

    /// The main files of every program and library that may see a file, with the file itself unless
    /// it is included.
    pub fn seeing(&self, path: &Path) -> Vec<PathBuf> {
        let itself = self.owners(path).is_empty().then(|| path.to_owned());
        itself.into_iter().chain(self.users(path)).collect()
    }

    /// The main files in turn, for work on each. They end once the request is cancelled.
    pub fn each_with_progress<'a>(
        &'a self,
        mains: &'a [PathBuf],
    ) -> impl Iterator<Item = &'a Path> {
        let mut progress = Progress::new("Loading", &self.client, &self.outbox);
        let wanted = mains.iter().enumerate().take_while(|_| !self.cancel.is_cancelled());
        wanted.map(move |(done, main)| {
            progress.report(
                done,
                mains.len(),
                &main.file_name().unwrap_or_default().to_string_lossy(),
            );
            &**main
        })
    }

    /// The analyses that have a file, its own first. They can be of a later text than the request's.
    pub fn analyses(&self, path: &Path, wait: Wait) -> Vec<Arc<Checked>> {
        let will_do = |results: &Results| match (wait, results.files.get(path)) {
            (Wait::No, _) => true,
            _ if results.revision < self.revision => false,
            (Wait::Own, Some(standing)) => standing.is_current,
            (Wait::Own, None) => results.files.values().all(|it| it.is_current),
            (Wait::All, _) => results.is_complete,
        };
        self.board.wait(&self.cancel, will_do).of(path)
    }

    /// `None` if an analysis has none, or not soon.
    pub fn effects<'a>(&self, analysed: &'a Analysed) -> Option<&'a [Effects]> {
        let started = Instant::now();
        self.board.wait(&self.cancel, |_| {
            analysed.effects.get().is_some() || started.elapsed() > PATIENCE
        });
        analysed.effects.get()?.as_deref()
    }
}
