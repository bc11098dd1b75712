//! The libraries that code could import: the workspace's, and the built-in ones.

use std::sync::{Arc, Mutex, PoisonError};

use syntax::index::TopLevel;
use syntax::program::Program;
use syntax::scheme::Scheme;

/// A library's name, and those that it exports.
pub type Library = (String, Vec<String>);

pub struct Catalog<'w> {
    workspace: Vec<&'w Library>,
    builtin: Arc<[Library]>,
}

impl<'w> Catalog<'w> {
    /// What `top` could import, given the libraries of the `workspace`.
    pub fn new(program: &Program, top: &TopLevel, workspace: &[&'w Library]) -> Self {
        let own = top.library.map(|it| program.names.resolve(&program.index.things[it].name));
        let mut workspace =
            Vec::from_iter(workspace.iter().copied().filter(|it| Some(&*it.0) != own));
        workspace.sort_by_key(|it| &it.0);
        workspace.dedup_by_key(|it| &it.0);
        Self { workspace, builtin: builtin((program.sources.scheme, top.is_r6rs)) }
    }

    /// The likeliest first: those of the report, the workspace's, and the other built-in ones.
    pub fn libraries(&self) -> impl Iterator<Item = &Library> {
        let is_standard = |it: &&Library| is_of_report(&it.0);
        let is_own =
            |it: &&Library| self.workspace.binary_search_by_key(&&it.0, |own| &own.0).is_ok();
        let builtin = self.builtin.iter().filter(move |it| !is_own(it));
        let others = builtin.clone().filter(move |it| !is_standard(it));
        builtin.filter(is_standard).chain(self.workspace.iter().copied()).chain(others)
    }

    pub fn providers(&self, name: &str) -> impl Iterator<Item = &Library> {
        self.libraries().filter(move |it| it.1.iter().any(|export| export == name))
    }
}

/// Whether it is one of the libraries of R7RS or R6RS.
pub(crate) fn is_of_report(library: &str) -> bool {
    library.starts_with("(scheme ") || library.starts_with("(rnrs")
}

/// A Scheme, and whether the code is of R6RS.
type Dialect = (Option<Scheme>, bool);

fn builtin(dialect: Dialect) -> Arc<[Library]> {
    static READ: Mutex<Vec<(Dialect, Arc<[Library]>)>> = Mutex::new(Vec::new());
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    let at = read.iter().position(|it| it.0 == dialect).unwrap_or_else(|| {
        let mut all = syntax::builtin_libraries(builtins::prelude(), dialect.0, dialect.1);
        // The lower a SRFI's number, the more Schemes have it.
        all.sort_by_key(|it| it.0.starts_with("(srfi").then_some(it.0.len()));
        read.push((dialect, all.into()));
        read.len() - 1
    });
    Arc::clone(&read[at].1)
}
