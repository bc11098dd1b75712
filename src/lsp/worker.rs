//! A thread that loads and checks programs, and keeps what the next edit of each can use.

use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use analysis::{
    Analysis, Answer, Cancel, Chosen, Client, Effects, Options, Request, Run, Sessions, Update,
};
use builtins::Loader;
use syntax::program::Program;

use crate::checked::{Analysed, Checked, Malformed};
use crate::inputs::Inputs;
use crate::places::Files;
use crate::threads::{self, outliving_panics};

pub struct Job {
    pub main: PathBuf,
    pub inputs: Arc<Inputs>,
    pub cancel: Cancel,
    pub update: Update,
    /// What the analysis may take.
    pub time: Duration,
    /// Whether an open document belongs to it. Only then are effects wanted.
    pub is_own: bool,
    pub last_good: Option<Arc<Analysed>>,
    pub tell: Box<dyn Fn(Stage) + Send>,
}

/// How far a job has got. One that is cancelled goes straight to the last.
pub enum Stage {
    /// The program is loaded, and this is known already.
    Early(Checked),
    Answered(Checked),
    Done,
}

enum Order {
    Check(Box<Job>),
    Keep(Vec<PathBuf>),
}

/// The thread ends once this is dropped.
pub struct Worker(Sender<Order>);

impl Worker {
    pub fn start() -> io::Result<Self> {
        let (sender, orders) = mpsc::channel();
        threads::spawn(move || {
            let mut sessions = Sessions::default();
            for order in orders {
                match order {
                    Order::Check(job) => job.run(&mut sessions),
                    Order::Keep(mains) => sessions.retain(|it| mains.iter().any(|main| main == it)),
                }
            }
        })?;
        Ok(Self(sender))
    }

    pub fn check(&self, job: Job) {
        let _ = self.0.send(Order::Check(job.into()));
    }

    /// Frees what it has of any other program.
    pub fn keep(&self, mains: Vec<PathBuf>) {
        let _ = self.0.send(Order::Keep(mains));
    }
}

impl Job {
    fn run(&self, sessions: &mut Sessions) {
        let (main, analysed) = (self.main.clone(), self.last_good.clone());
        let stamps = self.inputs.stamps([main.clone()]);
        let mut checked = Checked { main, analysed, stamps, ..Checked::default() };
        match outliving_panics(|| self.check(&mut checked, sessions)).flatten() {
            Ok(()) if checked.is_fresh => {}
            outcome => self.report(Stage::Answered(Checked { failure: outcome.err(), ..checked })),
        }
        (self.tell)(Stage::Done);
    }

    fn report(&self, stage: Stage) {
        if !self.cancel.is_cancelled() {
            (self.tell)(stage);
        }
    }

    /// Loads and analyses the program. If that gives an answer, it is reported before the effects.
    fn check(&self, checked: &mut Checked, sessions: &mut Sessions) -> Result<(), String> {
        let Some((mut program, queries)) = self.load(checked, sessions) else { return Ok(()) };
        self.report(Stage::Early(checked.clone()));
        let settings = &self.inputs.settings;
        let queries = &settings.known_queries.choose(&queries).map_err(|it| it.to_string())?;
        let options = self.options();
        let request =
            Request { options: &options, catalog: settings.catalog, queries, flows: true };
        let read = |run: &mut Run<'_>| {
            let answer = request.read(run);
            let analysed = analysed(run.machine.program, answer);
            checked.failure = analysed.answer.incomplete.as_ref().map(ToString::to_string);
            (checked.analysed, checked.is_fresh) = (Some(analysed.clone()), true);
            self.report(Stage::Answered(checked.clone()));
            analysed.effects.get_or_init(|| self.effects(run));
        };
        let answer = |it: &mut analysis::Session| it.read(&mut program, request, self.update, read);
        sessions.with(&self.main, &options, answer).map(drop).map_err(|it| it.to_string())
    }

    /// The program, and its queries. While some file does not parse, the last good answer stays.
    fn load(
        &self,
        checked: &mut Checked,
        sessions: &mut Sessions,
    ) -> Option<(Program, Vec<String>)> {
        let (Self { main, inputs, .. }, mut paths) = (self, vec![self.main.clone()]);
        let mut note = |error: &syntax::error::Error| {
            paths.extend(error.paths().iter().cloned());
            checked.errors = Malformed::all(error, main);
            checked.errors.iter().all(|it| inputs.outline(&it.path).parses)
        };
        let project = inputs.project(main, &self.cancel).inspect_err(|it| _ = note(it));
        let loaded = project.ok().and_then(|project| {
            let queries = project.queries(&inputs.settings.queries);
            checked.allowed = project.allowed();
            let (loader, kept) =
                (Loader::from(project.settings), sessions.reloader(main, self.update));
            let program = loader.clone().keep_going(false).reload(main, kept).or_else(|error| {
                match note(&error) || self.last_good.is_none() {
                    true => loader.keep_going(true).reload(main, kept),
                    false => Err(error),
                }
            });
            Some((program.ok()?, queries))
        });
        paths.extend(loaded.iter().flat_map(|(program, _)| program.sources.paths()));
        checked.stamps = inputs.stamps(paths);
        loaded.filter(|_| !self.cancel.is_cancelled())
    }

    /// Reports only the findings that need no graph, which are those of a run with no room for one.
    pub fn judge_text(&self) {
        let mut checked = Checked { main: self.main.clone(), ..Checked::default() };
        let Some((program, _)) = self.load(&mut checked, &mut Sessions::default()) else { return };
        let (mut options, catalog) = (self.options(), self.inputs.settings.catalog);
        (options.analysis, options.budget.configurations) = (Analysis::Global, 0);
        options.source_map = false;
        let request =
            Request { options: &options, catalog, queries: &Chosen::default(), flows: false };
        if let Ok(answer) = request.answer(&program) {
            let analysed = Some(analysed(&program, answer));
            self.report(Stage::Early(Checked { analysed, is_fresh: true, ..checked }));
        }
    }

    fn options(&self) -> Options {
        let mut options = self.inputs.settings.options.clone();
        (options.clients, options.source_map) = (vec![Client::Check], true);
        (options.cancel, options.budget.time) = (Some(self.cancel.clone()), self.time);
        options
    }

    /// A provisional graph would show those of earlier text, so they wait until it settles.
    fn effects(&self, run: &mut Run<'_>) -> Option<Vec<Effects>> {
        if !self.is_own || run.is_provisional || self.cancel.is_cancelled() {
            return None;
        }
        run.allowance.deadline = Instant::now().checked_add(self.time);
        let options = Options { clients: vec![Client::Dependence], ..Options::default() };
        let mut answer = run.blank_answer();
        run.run_clients(&options, &Chosen::default(), &mut answer);
        (!self.cancel.is_cancelled()).then(|| answer.effects.unwrap_or_default())
    }
}

fn analysed(program: &Program, answer: Answer) -> Arc<Analysed> {
    Arc::new(Analysed { files: Files::of(&program.sources), answer, effects: OnceLock::new() })
}
