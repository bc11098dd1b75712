//! The programs of the open documents: which there are, and which have an answer for today's text.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::checked::Checked;
use crate::inputs::Inputs;
use crate::results::{Results, Standing};

pub struct Programs {
    pub inputs: Arc<Inputs>,
    /// By main file, with whether it is of the text as it is.
    checked: BTreeMap<PathBuf, (Arc<Checked>, bool)>,
    /// Each open file with its owners, the latest to change first.
    files: Vec<(PathBuf, Vec<PathBuf>)>,
    /// The other programs that may use those files, cheapest first, each with the files.
    users: Vec<(PathBuf, Vec<PathBuf>)>,
    /// Whether those were looked for in these inputs.
    has_users: bool,
}

impl Programs {
    pub fn new(inputs: Arc<Inputs>) -> Self {
        Self {
            inputs,
            checked: BTreeMap::new(),
            files: Vec::new(),
            users: Vec::new(),
            has_users: false,
        }
    }

    pub fn take(&mut self, inputs: Arc<Inputs>) {
        self.checked
            .values_mut()
            .for_each(|(it, is_current)| *is_current = inputs.still_has(&it.stamps));
        let paths = inputs.documents.buffers().map(|it| &it.path);
        self.files = paths.map(|path| (path.clone(), inputs.owners(path))).collect();
        (self.inputs, self.has_users) = (inputs, false);
    }

    pub fn insert(&mut self, checked: Arc<Checked>) {
        let is_current = self.inputs.still_has(&checked.stamps);
        self.checked.insert(checked.main.clone(), (checked, is_current));
    }

    pub fn last(&self, main: &Path) -> Option<&Arc<Checked>> {
        Some(&self.checked.get(main)?.0)
    }

    pub fn current(&self, main: &Path) -> Option<&Arc<Checked>> {
        self.checked.get(main).filter(|(_, is_current)| *is_current).map(|(it, _)| it)
    }

    pub fn outdated(&self) -> impl Iterator<Item = &Arc<Checked>> {
        self.checked.values().filter(|(_, is_current)| !is_current).map(|(it, _)| it)
    }

    /// Whether a program is not known to leave a file out.
    fn may_have(&self, main: &Path, path: &Path) -> bool {
        self.current(main).is_none_or(|it| it.has(path))
    }

    fn own<'a>(&self, path: &'a PathBuf, owners: &'a [PathBuf]) -> &'a PathBuf {
        owners.iter().find(|main| self.may_have(main, path)).unwrap_or(path)
    }

    /// The main files that the open documents belong to, the latest to change first.
    pub fn owns(&self) -> Vec<PathBuf> {
        let mut seen = BTreeSet::new();
        let mains = self.files.iter().map(|(path, owners)| self.own(path, owners));
        mains.filter(|&it| seen.insert(it)).cloned().collect()
    }

    /// Looks for the users, and forgets any other program. False if that was done already.
    pub fn find_users(&mut self) -> bool {
        if std::mem::replace(&mut self.has_users, true) {
            return false;
        }
        let (inputs, mut uses) = (&self.inputs, BTreeMap::<PathBuf, Vec<PathBuf>>::new());
        for (path, owners) in &self.files {
            // A library that imports the file can do no more with it than any caller.
            let is_wanted = |it: &PathBuf| owners.contains(it) || !inputs.outline(it).is_library();
            for main in inputs.users(path).into_iter().filter(is_wanted) {
                uses.entry(main).or_default().push(path.clone());
            }
        }
        let owns = self.owns();
        self.checked.retain(|main, _| uses.contains_key(main) || owns.contains(main));
        uses.retain(|main, _| !owns.contains(main));
        self.users = Vec::from_iter(uses);
        self.users.sort_by_cached_key(|(main, _)| inputs.workspace().weight(main));
        true
    }

    pub fn users(&self) -> Vec<PathBuf> {
        self.users.iter().map(|(main, _)| main.clone()).collect()
    }

    /// `is_spent` says that no more users will be checked.
    pub fn results(&self, is_spent: bool) -> Results {
        let is_done = |main: &Path| self.current(main).is_some();
        let has_failed =
            |main: &Path| self.current(main).map_or(is_spent, |it| it.failure.is_some());
        let standing = |(path, owners): &(PathBuf, Vec<PathBuf>)| {
            let (main, users) = (self.own(path, owners), self.users.iter());
            let unchecked =
                users.filter(|(main, uses)| uses.contains(path) && has_failed(main)).count();
            let own = self.last(main).cloned();
            let owners = owners.iter().filter(|it| self.may_have(it, path)).cloned().collect();
            (path.clone(), Standing { own, is_current: is_done(main), owners, unchecked })
        };
        let files = BTreeMap::from_iter(self.files.iter().map(standing));
        let are_done = self.has_users && (is_spent || self.users.iter().all(|(it, _)| is_done(it)));
        Results {
            revision: self.inputs.revision,
            current: self.checked.keys().filter_map(|it| self.current(it)).cloned().collect(),
            is_complete: files.values().all(|it| it.is_current) && are_done,
            files,
        }
    }
}
