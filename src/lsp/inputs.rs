//! All that an answer depends on, as it was at one message. The disk is looked at only when asked.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use analysis::{Cancel, Catalog, Options, Queries};
use project::{Flags, Project};
use rustc_hash::FxHashMap;
use serde_json::Value;
use syntax::error::Error;

use crate::documents::{Documents, Stamp};
use crate::outline::Outline;
use crate::threads::lock;
use crate::uris::real;
use crate::workspace::{self, Outlines, Workspace};

/// What the server is a shell over.
pub struct Settings {
    pub flags: Flags,
    pub options: Options,
    /// Those to run in any project.
    pub queries: Vec<String>,
    pub catalog: &'static Catalog,
    pub known_queries: &'static Queries,
    /// Whether to show the faults that are only possible.
    pub possible: bool,
    /// The rules whose findings are not shown.
    pub allowed: Vec<String>,
    /// Those of the files to look for in the workspace.
    pub extensions: &'static [&'static str],
}

pub struct Inputs {
    pub settings: Arc<Settings>,
    /// The client's capabilities.
    pub client: Arc<Value>,
    pub documents: Documents,
    /// Counts messages.
    pub revision: u64,
    /// The last of those that told of a change.
    pub changed: u64,
    outlines: Arc<Outlines>,
    /// Revisions share it until files may have come or gone.
    listing: Arc<OnceLock<BTreeSet<PathBuf>>>,
    workspace: OnceLock<Workspace>,
    seen: Mutex<FxHashMap<PathBuf, Seen>>,
}

/// The file that a path leads to, and its state.
type Seen = Option<(PathBuf, Stamp)>;

/// The paths that a load read or looked for, and what was there.
#[derive(Clone, Debug, Default)]
pub struct Stamps {
    paths: Vec<(PathBuf, Seen)>,
    /// The workspace's, which decide where it looks.
    folders: Vec<PathBuf>,
}

/// What a message has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Nothing,
    Text,
    Files,
}

impl Inputs {
    pub fn new(settings: Arc<Settings>, client: Value, documents: Documents) -> Self {
        Self {
            settings,
            client: client.into(),
            documents,
            revision: 0,
            changed: 0,
            outlines: Arc::default(),
            listing: Arc::default(),
            workspace: OnceLock::new(),
            seen: Mutex::default(),
        }
    }

    pub fn next(&self, documents: Documents, change: Change) -> Self {
        let revision = self.revision + 1;
        Self {
            settings: self.settings.clone(),
            client: self.client.clone(),
            documents,
            revision,
            changed: if change == Change::Nothing { self.changed } else { revision },
            outlines: self.outlines.clone(),
            listing: if change == Change::Files { Arc::default() } else { self.listing.clone() },
            workspace: OnceLock::new(),
            seen: Mutex::default(),
        }
    }

    pub fn outline(&self, path: &Path) -> Arc<Outline> {
        self.outlines.of(path, &self.documents)
    }

    pub fn workspace(&self) -> &Workspace {
        self.workspace.get_or_init(|| {
            let list = || workspace::list(&self.documents, self.settings.extensions);
            Workspace::new(self.listing.get_or_init(list), &self.documents, &self.outlines)
        })
    }

    /// How to load a main file: from the editor's buffers, and from its own project alone.
    pub fn project(&self, main: &Path, cancel: &Cancel) -> Result<Project, Error> {
        let mut project = self.bare_project(main)?;
        let settings = &mut project.settings;
        (settings.confine, settings.cancel) = (true, cancel.clone());
        for document in self.documents.buffers() {
            settings.buffers.insert(&document.path, document.text.string.clone());
        }
        Ok(project)
    }

    fn bare_project(&self, main: &Path) -> Result<Project, Error> {
        let flags = &self.settings.flags;
        let mut project = flags.project_of(main)?;
        // A folder of the workspace can hold several projects, and each keeps to its own.
        let mut folder = self
            .documents
            .folder_of(main)
            .max(project.settings.root.as_deref())
            .map(Path::to_owned);
        if folder.is_none() {
            // A dependency is read as the project that has it on its path reads it.
            let mut all = self.documents.folders().filter_map(|it| flags.project_in(it).ok());
            match all.find(|it| it.holds(main)) {
                Some(user) => project = user,
                None => folder = self.implied_root(main),
            }
        }
        project.settings.library_paths.extend(folder);
        Ok(project)
    }

    /// The folder in which the name of a file's library would find it.
    fn implied_root(&self, main: &Path) -> Option<PathBuf> {
        let outline = self.outline(main);
        let mut parts = outline.libraries.first()?.split_whitespace();
        let first = parts.next()?;
        let top = main.ancestors().nth(parts.count()).filter(|it| it.ends_with(first))?;
        top.parent().map(Path::to_owned)
    }

    /// The main files that may have a file as a part of their own, best first: the libraries that
    /// include it, and then the programs. If none does, it is a main file itself.
    pub fn owners(&self, path: &Path) -> Vec<PathBuf> {
        // So a library's answer never waits for a look at the workspace.
        if self.outline(path).is_library() {
            return Vec::new();
        }
        let mut owners = self.able_to_read(path, self.workspace().including(path));
        owners.sort_by_cached_key(|it| !self.outline(it).is_library());
        owners
    }

    /// The main files of all the other programs and libraries that may be built from a file.
    pub fn users(&self, path: &Path) -> Vec<PathBuf> {
        self.able_to_read(path, self.workspace().using(path))
    }

    fn able_to_read(&self, path: &Path, mains: Vec<&Path>) -> Vec<PathBuf> {
        let mut projects = FxHashMap::default();
        let is_able = |&main: &&Path| {
            let folder = main.parent().unwrap_or(main);
            let (project, reaches) = projects.entry(folder.to_owned()).or_insert_with(|| {
                let project = self.bare_project(main).ok();
                let reaches =
                    path.starts_with(folder) || project.as_ref().is_some_and(|it| it.holds(path));
                (project, reaches)
            });
            project.as_ref().is_none_or(|it| *reaches && !it.passes_over(main))
        };
        mains.into_iter().filter(is_able).map(Path::to_owned).collect()
    }

    pub fn stamps(&self, paths: impl IntoIterator<Item = PathBuf>) -> Stamps {
        let mut all = Vec::from_iter(paths.into_iter().map(|path| (path.clone(), self.see(&path))));
        // What is there is the likelier to change.
        all.sort_by_key(|(_, seen)| seen.is_none());
        Stamps { paths: all, folders: self.documents.folders().map(Path::to_owned).collect() }
    }

    pub fn still_has(&self, stamps: &Stamps) -> bool {
        self.documents.folders().eq(&stamps.folders)
            && stamps.paths.iter().all(|(path, seen)| self.see(path) == *seen)
    }

    fn see(&self, path: &Path) -> Seen {
        if let Some(seen) = lock(&self.seen).get(path) {
            return seen.clone();
        }
        // Most are places where a library is not, and to follow links is slow.
        let may_be_open =
            self.documents.open.iter().any(|it| it.path.file_name() == path.file_name());
        let file = (may_be_open || path.exists()).then(|| real(path));
        let seen = file.map(|it| (it.clone(), self.documents.stamp(&it)));
        let seen = seen.filter(|(_, stamp)| *stamp != Stamp::Missing);
        lock(&self.seen).entry(path.to_owned()).or_insert(seen).clone()
    }
}
