//! The Scheme files of the workspace, and which of them may be built from which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use crate::documents::{Documents, Stamp};
use crate::outline::Outline;
use crate::threads::lock;
use crate::uris::real;

/// A workspace may be somebody's whole home folder.
const MOST_ENTRIES: usize = 100_000;

/// The Scheme files on disk. A document outside the workspace has its neighbours.
pub fn list(documents: &Documents, extensions: &[&str]) -> BTreeSet<PathBuf> {
    let is_scheme = |path: &Path| {
        path.extension()
            .is_some_and(|it| extensions.iter().any(|known| it.eq_ignore_ascii_case(known)))
    };
    let outside = documents.buffers().filter(|it| documents.folder_of(&it.path).is_none());
    let beside = outside.filter_map(|it| Some((it.path.parent()?, 1)));
    let folders = BTreeSet::from_iter(documents.folders().map(|it| (it, usize::MAX)).chain(beside));
    let within = |(folder, depth): (&Path, usize)| -> Vec<PathBuf> {
        let is_hidden = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b".");
        let entries = (WalkDir::new(folder).max_depth(depth).into_iter())
            .filter_entry(|it| it.depth() == 0 || !is_hidden(it.file_name()))
            .take(MOST_ENTRIES);
        let files = entries.flatten().filter(|it| is_scheme(it.path()));
        let paths =
            files.map(|it| if it.path_is_symlink() { real(it.path()) } else { it.into_path() });
        paths.filter(|it| it.starts_with(folder)).collect()
    };
    folders.into_iter().flat_map(within).collect()
}

/// The outline of each file, as last read.
#[derive(Default)]
pub struct Outlines(Mutex<FxHashMap<PathBuf, (Stamp, Arc<Outline>)>>);

impl Outlines {
    pub fn of(&self, path: &Path, documents: &Documents) -> Arc<Outline> {
        let (stamp, known) = (documents.stamp(path), lock(&self.0).get(path).cloned());
        if let Some((_, outline)) = known.as_ref().filter(|(it, _)| *it == stamp) {
            return outline.clone();
        }
        let mut outline =
            Outline::of(path, &documents.text(path).map_or("".into(), |it| it.string));
        // A file that is half typed keeps its place among the others.
        if let Some((_, before)) = known.filter(|_| !outline.parses) {
            outline = Outline { parses: false, ..Arc::unwrap_or_clone(before) };
        }
        let outline = Arc::new(outline);
        lock(&self.0).insert(path.to_owned(), (stamp, outline.clone()));
        outline
    }
}

pub struct Workspace {
    pub outlines: BTreeMap<PathBuf, Arc<Outline>>,
    /// The files that include each file.
    includers: FxHashMap<PathBuf, Vec<PathBuf>>,
    /// The files that may import each library, and those that define it.
    importers: FxHashMap<String, Vec<PathBuf>>,
    definers: FxHashMap<String, Vec<PathBuf>>,
}

impl Workspace {
    pub fn new(listing: &BTreeSet<PathBuf>, documents: &Documents, known: &Outlines) -> Self {
        let paths = listing.iter().chain(documents.buffers().map(|it| &it.path));
        let outlines = BTreeMap::from_iter(paths.map(|it| (it.clone(), known.of(it, documents))));
        lock(&known.0).retain(|path, _| outlines.contains_key(path));
        Self {
            includers: inverse(&outlines, |it| &it.includes),
            importers: inverse(&outlines, |it| &it.imports),
            definers: inverse(&outlines, |it| &it.libraries),
            outlines,
        }
    }

    /// The main files that include a file, directly or not. Only loading one tells whether it does.
    pub fn including(&self, path: &Path) -> Vec<&Path> {
        self.mains(path, closure(path, |it| listed(self.includers.get(it)).collect()))
    }

    /// Those that include it or import one of its libraries, likewise.
    pub fn using(&self, path: &Path) -> Vec<&Path> {
        let users = |used: &Path| {
            let libraries = self.outlines.get(used).into_iter().flat_map(|it| &it.libraries);
            let importers = libraries.flat_map(|name| listed(self.importers.get(name)));
            listed(self.includers.get(used)).chain(importers).collect()
        };
        self.mains(path, closure(path, users))
    }

    fn mains<'a>(&self, path: &Path, users: BTreeSet<&'a Path>) -> Vec<&'a Path> {
        users.into_iter().filter(|&it| it != path && !self.includers.contains_key(it)).collect()
    }

    /// The bytes of all that a main file may be built from, as a guess at its cost.
    pub fn weight(&self, main: &Path) -> usize {
        let parts = |whole: &Path| {
            let Some(outline) = self.outlines.get(whole) else { return Vec::new() };
            let libraries = outline.imports.iter().flat_map(|name| listed(self.definers.get(name)));
            listed(Some(&outline.includes)).chain(libraries).collect()
        };
        let mut all = closure(main, parts);
        all.insert(main);
        all.iter().filter_map(|&it| Some(self.outlines.get(it)?.bytes)).sum()
    }
}

fn inverse<K: Clone + Eq + std::hash::Hash>(
    outlines: &BTreeMap<PathBuf, Arc<Outline>>,
    keys: fn(&Outline) -> &Vec<K>,
) -> FxHashMap<K, Vec<PathBuf>> {
    let mut files = FxHashMap::<K, Vec<PathBuf>>::default();
    for (path, outline) in outlines {
        keys(outline)
            .iter()
            .for_each(|key| files.entry(key.clone()).or_default().push(path.clone()));
    }
    files
}

fn listed(paths: Option<&Vec<PathBuf>>) -> impl Iterator<Item = &Path> {
    paths.into_iter().flatten().map(PathBuf::as_path)
}

/// What one or more steps lead to.
fn closure<'a>(start: &Path, step: impl Fn(&Path) -> Vec<&'a Path>) -> BTreeSet<&'a Path> {
    let (mut found, mut pending) = (BTreeSet::new(), step(start));
    while let Some(path) = pending.pop() {
        if found.insert(path) {
            pending.extend(step(path));
        }
    }
    found
}
