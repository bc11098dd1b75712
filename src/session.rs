//! The public face of an incremental analysis.

use analysis::{Answer, Chosen, Options, OptionsError, Request, Update};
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
}

impl Session {
    /// A session that runs the named [`queries`](crate::queries()) too.
    pub fn new(options: &Options, queries: &[&str]) -> Result<Session, OptionsError> {
        let (options, queries) = (options.clone(), queries::choose(queries)?);
        Ok(Session { options, queries, state: Default::default(), unsettled: None })
    }

    /// Answers for a new version. It runs afresh where that is better, as [`Answer::reuse`] tells.
    pub fn update(&mut self, program: Program) -> Result<Answer, OptionsError> {
        self.answer(program, Update::Quick)
    }

    /// If the last answer was provisional, gives that of a fresh run, and frees what the edits left behind.
    pub fn settle(&mut self) -> Result<Option<Answer>, OptionsError> {
        self.unsettled.take().map(|program| self.answer(program, Update::Settled)).transpose()
    }

    fn answer(&mut self, mut program: Program, update: Update) -> Result<Answer, OptionsError> {
        let (options, queries) = (&self.options, &self.queries);
        let request = Request { options, catalog: catalog(), queries, flows: true };
        let answer = self.state.answer(&mut program, request, update)?;
        self.unsettled = answer.is_provisional().then_some(program);
        Ok(answer)
    }
}
