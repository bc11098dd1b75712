//! What the top crate hands down: the things that an edit to a summary or a query changes.

use std::sync::OnceLock;

use analysis::{Answer, Catalog, Options, OptionsError, Queries, RULES, Request};
use syntax::program::Program;

pub struct Build {
    /// A hash of the sources and rules.
    pub id: &'static str,
    pub catalog: &'static Catalog,
    pub queries: &'static Queries,
}

static BUILD: OnceLock<Build> = OnceLock::new();

impl Build {
    pub(crate) fn install(self) {
        BUILD.get_or_init(|| self);
    }
}

fn installed() -> &'static Build {
    BUILD.get().expect("the command line installs its build first")
}

pub fn id() -> &'static str {
    installed().id
}

pub fn catalog() -> &'static Catalog {
    installed().catalog
}

pub fn queries() -> &'static Queries {
    installed().queries
}

/// What `--allow` takes.
pub fn rules() -> impl Iterator<Item = &'static str> {
    RULES.iter().map(|rule| rule.id).chain(queries().names())
}

/// Analyses a program, and runs the named queries.
pub fn analyze(
    program: &Program,
    options: &Options,
    names: &[String],
) -> Result<Answer, OptionsError> {
    requesting(options, names, true, |request| request.answer(program))
}

/// Gives `answer` the request for these options and queries.
pub fn requesting(
    options: &Options,
    names: &[String],
    flows: bool,
    answer: impl FnOnce(Request) -> Result<Answer, OptionsError>,
) -> Result<Answer, OptionsError> {
    answer(Request { options, catalog: catalog(), queries: &queries().choose(names)?, flows })
}
