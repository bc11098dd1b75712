//! The public face of an incremental analysis.

use std::path::{Path, PathBuf};

use analysis::{Answer, Chosen, Options, OptionsError, Request, Update};
use builtins::Loader;
use syntax::error::Error;
use syntax::program::Program;

use crate::{catalog, queries};

/// Analyses one version of a program after another, and derives only what each edit adds or disturbs.
///
/// Every answer is sound for its own text. One that [is provisional](Answer::is_provisional) may still
/// hold facts of earlier text, and [`settle`](Self::settle) then gives that of a fresh run.
///
/// ```
/// use sscfa::{Analysis, Loader, Options, Session};
///
/// let load = |text: &str| Loader::default().load_bytes("p.scm", text.as_bytes());
/// let mut session = Session::new(&Options { analysis: Analysis::Global, ..Options::default() }, &[])?;
/// session.update(load("(define (id x) x) (id 1)")?)?;
///
/// let quick = session.update(load("(define (id x) x) (id 2)")?)?;
/// assert!(quick.is_provisional());
/// assert_eq!(quick.result.join(" "), "1 2");
///
/// let settled = session.settle()?.expect("the last answer was provisional");
/// assert_eq!(settled.result.join(" "), "2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Session {
    options: Options,
    queries: Chosen,
    state: analysis::Session,
    /// The latest version, if its answer was provisional.
    unsettled: Option<Program>,
    /// What it last loaded.
    source: Option<(Loader, PathBuf)>,
}

impl Session {
    /// A session that runs the named [`queries`](crate::queries()) too.
    pub fn new(options: &Options, queries: &[&str]) -> Result<Session, OptionsError> {
        let (options, queries) = (options.clone(), queries::choose(queries)?);
        Ok(Session { options, queries, state: Default::default(), unsettled: None, source: None })
    }

    /// Loads the next version, for [`update`](Self::update). Where the edits are inside top-level
    /// procedures, it reads and expands only those.
    pub fn load(&mut self, loader: &Loader, path: impl AsRef<Path>) -> Result<Program, Error> {
        self.source = Some((loader.clone(), path.as_ref().to_owned()));
        loader.reload(path.as_ref(), self.state.reloader(Update::Quick))
    }

    /// Answers for a new version. It runs afresh where that is better, as [`Answer::reuse`] tells.
    pub fn update(&mut self, program: Program) -> Result<Answer, OptionsError> {
        self.answer(program, Update::Quick)
    }

    /// If the last answer was provisional, gives that of a fresh run, and frees what the edits left behind.
    pub fn settle(&mut self) -> Result<Option<Answer>, OptionsError> {
        let Some(mut program) = self.unsettled.take() else { return Ok(None) };
        if let Some((loader, path)) = self.source.as_ref().filter(|_| program.is_provisional) {
            // The files may have changed since.
            let texts = program
                .sources
                .files
                .iter()
                .filter_map(|(_, it)| it.path.as_ref().zip(Some(&it.text)));
            let loader =
                texts.fold(loader.clone(), |it, (path, text)| it.buffer(path, text.clone()));
            program = loader.reload(path, self.state.reloader(Update::Settled)).unwrap_or(program);
        }
        self.answer(program, Update::Settled).map(Some)
    }

    fn answer(&mut self, mut program: Program, update: Update) -> Result<Answer, OptionsError> {
        let (options, queries) = (&self.options, &self.queries);
        let request = Request { options, catalog: catalog(), queries, flows: true };
        let answer = self.state.answer(&mut program, request, update)?;
        self.unsettled = answer.is_provisional().then_some(program);
        Ok(answer)
    }
}
