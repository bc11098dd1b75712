//! The programs that the open documents are part of, kept up to date.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::checked::{Checked, Context};
use crate::workspace::Workspace;

#[derive(Debug, Default)]
pub struct Programs {
    /// By main file.
    checked: BTreeMap<PathBuf, Rc<Checked>>,
    /// The programs from which each open document is analysed.
    chosen: BTreeMap<PathBuf, Vec<Rc<Checked>>>,
    /// The main files that were looked at since the last sweep.
    wanted: BTreeSet<PathBuf>,
}

impl Programs {
    /// Brings the programs of one document up to date. `None` if that was cancelled.
    pub fn refresh(&mut self, path: &Path, workspace: &Workspace, context: Context) -> Option<()> {
        let mut chosen = Vec::new();
        for mains in workspace.users(path) {
            if chosen.is_empty() {
                let project = |main| context.settings.flags.project_of(main);
                for main in
                    mains.into_iter().filter(|it| !project(it).is_ok_and(|own| own.passes_over(it)))
                {
                    chosen.extend(
                        Some(self.check(main, workspace, context)?).filter(|it| it.speaks_of(path)),
                    );
                }
            }
        }
        if chosen.is_empty() {
            chosen.push(self.check(path, workspace, context)?);
        }
        self.chosen.insert(path.to_owned(), chosen);
        Some(())
    }

    fn check(
        &mut self,
        main: &Path,
        workspace: &Workspace,
        context: Context,
    ) -> Option<Rc<Checked>> {
        self.wanted.insert(main.to_owned());
        let before = self.checked.get(main);
        if let Some(checked) = before.filter(|it| it.is_current(context)) {
            return Some(checked.clone());
        }
        let go_on = || (!context.cancel.is_cancelled()).then_some(());
        go_on()?;
        let last_good = before.and_then(|it| it.analysed.clone());
        let checked = Rc::new(Checked::of(main, context, last_good, |path| workspace.parses(path)));
        go_on()?;
        self.checked.insert(main.to_owned(), checked.clone());
        Some(checked)
    }

    /// After every open document has been refreshed, forgets what none of them needs.
    pub fn sweep(&mut self, context: Context) {
        let wanted = std::mem::take(&mut self.wanted);
        self.checked.retain(|main, _| wanted.contains(main));
        context.sessions.borrow_mut().retain(|main| wanted.contains(main));
        self.chosen.retain(|path, _| context.documents.open.contains_key(path));
    }

    pub fn are_provisional(&self) -> bool {
        self.checked.values().any(|it| it.is_provisional())
    }

    /// The programs of an open document. For any other file, those of every open document.
    pub fn of(&self, path: &Path) -> Vec<&Checked> {
        self.chosen
            .get(path)
            .map_or_else(|| self.all(), |chosen| chosen.iter().map(|it| &**it).collect())
    }

    pub fn all(&self) -> Vec<&Checked> {
        let is_chosen =
            |it: &&Rc<Checked>| self.chosen.values().flatten().any(|chosen| Rc::ptr_eq(chosen, it));
        self.checked.values().filter(is_chosen).map(|it| &**it).collect()
    }
}
