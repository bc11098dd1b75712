//! One program, loaded from the editor's buffers and checked.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use analysis::{
    Answer, Cancel, Catalog, Client, Effects, Options, OptionsError, Queries, Request, Sessions,
    Update,
};
use builtins::Loader;
use lsp_types::Position;
use project::Flags;
use syntax::error::Error;
use syntax::program::Program;
use syntax::source::FileId;

use crate::documents::{Documents, Stamp, real};

/// How much longer a hover waits for effects than a few analyses would take.
const HOVER_PATIENCE: Duration = Duration::from_secs(5);

/// What the server is a shell over.
#[derive(Clone)]
pub struct Settings {
    pub flags: Flags,
    pub options: Options,
    /// Those to run in any project.
    pub queries: Vec<String>,
    pub catalog: &'static Catalog,
    pub known_queries: &'static Queries,
    /// It is called before each check. Tests make it fail or hang.
    pub before_check: fn(&Program, &Options),
    /// Whether to show the faults that are only possible.
    pub possible: bool,
    /// The rules whose findings are not shown.
    pub allowed: Vec<String>,
    /// Those of the files to look for in the workspace.
    pub extensions: &'static [&'static str],
}

/// What loading and analysing need.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub settings: &'a Settings,
    /// The workspace's, which are searched for libraries last.
    pub folders: &'a BTreeSet<PathBuf>,
    pub documents: &'a Documents,
    pub cancel: &'a Cancel,
    pub sessions: &'a RefCell<Sessions>,
    pub update: Update,
}

impl Context<'_> {
    fn options(self, client: Client) -> Options {
        Options {
            clients: vec![client],
            source_map: client == Client::Check,
            cancel: Some(self.cancel.clone()),
            ..self.settings.options.clone()
        }
    }

    fn check(
        self,
        main: &Path,
        program: &mut Program,
        queries: &[String],
    ) -> Result<Answer, OptionsError> {
        let Settings { catalog, known_queries, before_check, .. } = self.settings;
        let (options, queries) = (&self.options(Client::Check), &known_queries.choose(queries)?);
        before_check(program, options);
        let request = Request { options, catalog, queries, flows: true };
        self.sessions.borrow_mut().answer(main, program, request, self.update)
    }
}

#[derive(Debug)]
pub struct Analysed {
    pub program: Program,
    pub answer: Answer,
    /// The user's files.
    pub paths: BTreeMap<FileId, PathBuf>,
    effects: OnceCell<Vec<Effects>>,
}

impl Analysed {
    fn new(program: Program, answer: Answer) -> Self {
        let files = program.sources.files.iter();
        let paths = files.filter_map(|(id, file)| Some((id, real(file.path.as_ref()?)))).collect();
        Self { program, answer, paths, effects: OnceCell::new() }
    }

    pub fn reads(&self, path: &Path) -> bool {
        self.paths.values().any(|it| it == path)
    }

    /// They cost a further analysis, so diagnostics do not wait for them.
    pub fn effects(&self, context: Context) -> &[Effects] {
        if self.effects.get().is_none() && self.answer.incomplete.is_none() {
            let time = HOVER_PATIENCE + Duration::from_secs_f64(4.0 * self.answer.stats.seconds);
            let (mut options, catalog) =
                (context.options(Client::Dependence), context.settings.catalog);
            options.budget.time = options.budget.time.min(time);
            let request =
                Request { options: &options, catalog, queries: &Default::default(), flows: false };
            let answer = request.answer(&self.program);
            if !context.cancel.is_cancelled() {
                self.effects
                    .get_or_init(|| answer.ok().and_then(|it| it.effects).unwrap_or_default());
            }
        }
        self.effects.get().map_or(&[], Vec::as_slice)
    }
}

/// A syntax error.
#[derive(Debug)]
pub struct Malformed {
    pub path: PathBuf,
    /// Its start and end, with columns in characters.
    pub range: [Position; 2],
    pub message: String,
}

#[derive(Debug, Default)]
pub struct Checked {
    /// Of the text as it is, or else the last good one.
    pub analysed: Option<Rc<Analysed>>,
    /// Whether `analysed` is of the text as it is.
    pub is_fresh: bool,
    pub errors: Vec<Malformed>,
    /// Why there are no findings, or only those of the text: a spent budget, or a panic.
    pub failure: Option<String>,
    /// The rules that its project allows.
    pub allowed: Vec<String>,
    stamps: Vec<(PathBuf, Stamp)>,
}

impl Checked {
    /// `last_good` is kept if the program no longer loads, unless each file with an error `parses`.
    pub fn of(
        main: &Path,
        context: Context,
        last_good: Option<Rc<Analysed>>,
        parses: impl Fn(&Path) -> bool,
    ) -> Self {
        let (mut checked, mut paths) =
            (Self { analysed: last_good, ..Self::default() }, vec![main.to_owned()]);
        let work = || {
            let mut project = match context.settings.flags.project_of(main) {
                Ok(project) => project,
                Err(error) => {
                    paths.extend(error.paths().iter().cloned());
                    checked.errors = malformed(&error, main);
                    return Ok(None);
                }
            };
            checked.allowed = project.allowed();
            let queries = project.queries(&context.settings.queries);
            project.settings.library_paths.extend(context.folders.iter().cloned());
            let loader = (context.documents.open.iter())
                .fold(Loader::from(project.settings), |loader, (path, it)| {
                    loader.buffer(path, it.text.string.clone())
                });
            let program = loader.clone().keep_going(false).load(main).or_else(|error| {
                paths.extend(error.paths().iter().cloned());
                checked.errors = malformed(&error, main);
                match checked.analysed.is_none() || checked.errors.iter().all(|it| parses(&it.path))
                {
                    true => loader.keep_going(true).load(main),
                    false => Err(error),
                }
            });
            let Ok(mut program) = program else { return Ok(None) };
            paths.extend(program.sources.paths());
            let answer =
                context.check(main, &mut program, &queries).map_err(|error| error.to_string())?;
            Ok(Some(Analysed::new(program, answer)))
        };
        match outliving_panics(work).flatten() {
            Ok(None) => {}
            Ok(Some(analysed)) => {
                checked.failure = analysed.answer.incomplete.as_ref().map(ToString::to_string);
                (checked.analysed, checked.is_fresh) = (Some(analysed.into()), true);
            }
            Err(failure) => checked.failure = Some(failure),
        }
        checked.stamps = paths
            .iter()
            .map(|path| real(path))
            .map(|path| (path.clone(), context.documents.stamp(&path)))
            .collect();
        checked
    }

    pub fn is_current(&self, context: Context) -> bool {
        !(context.update == Update::Settled && self.is_provisional())
            && self.stamps.iter().all(|(path, stamp)| context.documents.stamp(path) == *stamp)
    }

    pub fn is_provisional(&self) -> bool {
        self.is_fresh && self.analysed.as_ref().is_some_and(|it| it.answer.is_provisional())
    }

    /// The files that it may have something to say of.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let read = self.analysed.iter().flat_map(|it| it.paths.values());
        read.chain(self.errors.iter().map(|error| &error.path))
    }

    /// Whether it has something to say of the text that a file has now.
    pub fn speaks_of(&self, path: &Path) -> bool {
        self.errors.iter().any(|error| error.path == path)
            || self.is_fresh && self.analysed.as_ref().is_some_and(|it| it.reads(path))
    }
}

fn malformed(error: &Error, main: &Path) -> Vec<Malformed> {
    let position = |at: Option<&syntax::source::Position>| {
        at.map_or(Position::default(), |at| Position::new(at.line - 1, at.column - 1))
    };
    let each = |error: &Error| Malformed {
        path: real(error.path().unwrap_or(main)),
        range: [error.position(), error.end()].map(position),
        message: error.message().into(),
    };
    error.all().map(each).collect()
}

/// The message of a panic, if there is one.
pub fn outliving_panics<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        format!(
            "sscfa crashed: {}",
            message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given")
        )
    })
}
