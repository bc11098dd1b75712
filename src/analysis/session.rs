//! Answers for one version of a program after another, each from the graph of the last.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use clients::{Client, Earlier};
use engine::edits::Kept;
use engine::machine::Machine;
use engine::meter::{self, Allowance, Cancel, Spent};
use engine::survey::Surveys;
use syntax::program::Program;
use syntax::reload::Reloader;
use syntax::versions::Numbering;

use super::ahead::Ahead;
use super::options::{Analysis, Options, OptionsError};
use super::run::{self, Purpose, Run};
use super::steps::{self, GivenUp};
use super::{Answer, Request, Reuse};

/// `auto` answers a program with fewer configurations as soon afresh.
const SMALL: usize = 10_000;
/// Edits add tuples, and none goes. These bound them, in percent of those of the last fresh run: an
/// edit starts below the first, and gives up at the second.
const MOST_BEFORE: u64 = 130;
const MOST_AFTER: u64 = 190;
/// This many are never too many.
const FEW_TUPLES: u64 = 50_000;

const GAVE_UP: &str = "the last run was not finished";

/// How to come by the next answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    /// From the last one, where that is quicker.
    Quick,
    /// It is to be exactly that of a fresh run.
    Settled,
}

/// Every request of one session must have the same options.
pub struct Session {
    /// Or else why there is nothing.
    last: Result<Last, &'static str>,
    reloader: Reloader,
}

struct Last {
    kept: Kept,
    ids: Numbering,
    /// These two speak of the ids. An edit takes them, so that one which fails leaves nothing half done.
    surveys: Surveys,
    types: Option<Earlier>,
    analysis: Analysis,
    given_up: GivenUp,
    /// The tuples of the last fresh run, and what all the runs since that one have taken with it.
    fresh: u64,
    spent: Spent,
    is_provisional: bool,
}

impl Default for Session {
    fn default() -> Self {
        Session { last: Err("it is the first answer"), reloader: Reloader::default() }
    }
}

impl Session {
    /// What to load the program of the next answer with.
    pub fn reloader(&mut self, update: Update) -> &mut Reloader {
        if update == Update::Settled {
            self.reloader.forget();
        }
        &mut self.reloader
    }

    /// `program` has other ids for a while, and is then as it was.
    pub fn answer(
        &mut self,
        program: &mut Program,
        request: Request,
        update: Update,
    ) -> Result<Answer, OptionsError> {
        let (answer, reuse) = self.read(program, request, update, |run| request.read(run))?;
        Ok(Answer { reuse: Some(reuse), ..answer })
    }

    /// Gives `read` the run, whose later strata are yet to come.
    pub fn read<T>(
        &mut self,
        program: &mut Program,
        request: Request,
        update: Update,
        mut read: impl FnMut(&mut Run<'_>) -> T,
    ) -> Result<(T, Reuse), OptionsError> {
        let options = request.options;
        request.queries.suit(options.analysis)?;
        let why = match &mut self.last {
            Err(why) => *why,
            Ok(last) if last.is_provisional && update == Update::Settled => "the session settles",
            Ok(last) if last.spent.tuples > last.most(MOST_BEFORE) => {
                "the edits have left too much behind"
            }
            Ok(last) => {
                let ids = last.ids.next(program);
                let mut types = last.types.take().unwrap_or_default();
                // Such an answer may turn out not to be provisional.
                types.must_be_least = !last.is_provisional && ids.is_plain();
                let resume = |it: &Program| {
                    Ahead::during(it, options, Some(types), |ahead| {
                        self.resume((it, ahead), request, update, &ids, &mut read)
                    })
                };
                match ids.lend(program, resume) {
                    Ok(found) => {
                        self.last.iter_mut().zip([ids]).for_each(|(last, ids)| last.ids = ids);
                        return Ok(found);
                    }
                    Err(why) => why,
                }
            }
        };
        let run = |ahead| self.afresh((program, ahead), request, update, why, &mut read);
        Ahead::during(program, options, Some(Earlier::default()), run)
    }

    fn afresh<'p, T>(
        &mut self,
        (program, ahead): (&'p Program, Ahead<'p>),
        request: Request,
        update: Update,
        why: &'static str,
        read: &mut impl FnMut(&mut Run<'_>) -> T,
    ) -> Result<(T, Reuse), OptionsError> {
        let options = request.options;
        // Settling is often cut short by the next edit, which then still has a graph to go on from. But
        // that must not take the memory that a fresh run would have.
        let is_cancelled = || options.cancel.as_ref().is_some_and(Cancel::is_cancelled);
        if (update == Update::Quick || self.bytes() > spare(options)) && !is_cancelled() {
            self.last = Err(GAVE_UP);
        }
        let (refusal, is_provisional) = (refusal(request), program.is_provisional);
        let purpose = if refusal.is_none() { Purpose::Keeping } else { Purpose::Answer };
        let mut run = Run { ahead, ..Run::with(program, options, request.catalog, purpose)? };
        let (is_whole, spent) = (run.incomplete.is_none(), run.spent);
        let found = read(&mut run);
        let Run { analysis, machine, graph, given_up, surveys, ahead, .. } = run;
        let is_small = options.analysis == Analysis::Auto && machine.confs.len() < SMALL;
        match refusal.or(is_small.then_some("the program is small")) {
            _ if !is_whole && is_cancelled() => {}
            _ if !is_whole => self.last = Err(GAVE_UP),
            Some(why) => *self = Session { last: Err(why), reloader: Reloader::default() },
            None => {
                let (kept, ids) = (Kept::new(machine, graph, None), Numbering::of(program));
                let (fresh, types) = (spent.tuples, ahead.earlier);
                self.last = Ok(Last {
                    kept,
                    ids,
                    surveys,
                    types,
                    analysis,
                    given_up,
                    fresh,
                    spent,
                    is_provisional,
                });
            }
        }
        Ok((found, Reuse { afresh: Some(why), kept: 0, derived: spent.tuples }))
    }

    /// Goes on from the last graph, or says why not.
    fn resume<'p, T>(
        &mut self,
        (program, ahead): (&'p Program, Ahead<'p>),
        request: Request,
        update: Update,
        ids: &Numbering,
        read: &mut impl FnMut(&mut Run<'_>) -> T,
    ) -> Result<(T, Reuse), &'static str> {
        let (Request { options, catalog, .. }, started) = (request, Instant::now());
        let last = self.last.as_mut().map_err(|why| *why)?;
        let mut surveys = std::mem::take(&mut last.surveys);
        let (allowance, policy) = (options.allowance(started), last.kept.policy);
        let limits = match options.analysis {
            Analysis::Auto => last.given_up.limits(program, options.budget),
            _ => steps::whole(options.budget),
        };
        let (compared, stopped, mut costs) = meter::metered(&allowance, || {
            let survey = Rc::new(last.kept.survey(program, &mut surveys));
            let machine = Machine::new(program, policy, catalog, &[], survey, limits);
            last.kept.compare(&machine, ids).map(|edit| (machine, edit))
        });
        let (mut machine, edit) = if stopped.is_some() { Err(GAVE_UP) } else { compared }?;
        let is_provisional =
            last.is_provisional || program.is_provisional || !edit.is_empty() || !ids.is_plain();
        if is_provisional && update == Update::Settled {
            return Err("the session settles");
        }
        let within = Allowance {
            memory: limits.bytes.saturating_sub(last.spent.bytes),
            tuples: last.most(MOST_AFTER).saturating_sub(last.spent.tuples),
            ..allowance.clone()
        };

        let last = std::mem::replace(&mut self.last, Err(GAVE_UP))?;
        let Last { kept, analysis, given_up, spent: before, .. } = last;
        (machine.is_kept, machine.coarse) = (true, given_up.procedures().iter().copied().collect());
        let ((graph, added), stopped, more) =
            meter::metered(&within, || (kept.resume(&mut machine, &edit, ids), meter::spent()));
        if stopped.is_some() {
            return Err("the edit adds too much");
        }
        meter::add(&mut costs, &more);
        let spent =
            Spent { tuples: before.tuples + added.tuples, bytes: before.bytes + added.bytes };
        let mut run = Run {
            analysis,
            machine,
            graph,
            summaries: run::chosen_summaries(options, catalog).unwrap_or_default(),
            incomplete: None,
            given_up,
            costs,
            started,
            allowance,
            spent,
            is_provisional,
            ahead,
            surveys,
        };
        let found = read(&mut run);
        let (kept, given_up) = (Kept::new(run.machine, run.graph, Some(edit)), run.given_up);
        let (surveys, types) = (run.surveys, run.ahead.earlier);
        self.last = Ok(Last { kept, surveys, types, given_up, spent, is_provisional, ..last });
        Ok((found, Reuse { afresh: None, kept: before.tuples, derived: added.tuples }))
    }

    fn bytes(&self) -> usize {
        self.last.as_ref().map_or(0, |it| it.spent.bytes)
    }
}

impl Last {
    fn most(&self, percent: u64) -> u64 {
        (self.fresh * percent / 100).max(FEW_TUPLES)
    }
}

/// The bytes of relations that can be kept beside a run. Their tables take about as much again.
fn spare(options: &Options) -> usize {
    options.budget.memory / 8
}

/// Why no graph is ever kept for such a request.
fn refusal(Request { options, .. }: Request) -> Option<&'static str> {
    let Options { analysis, clients, relations, source_only, .. } = options;
    if !matches!(analysis, Analysis::Auto | Analysis::Adaptive | Analysis::Global) {
        return Some("this analysis has no heap");
    }
    let shows_graph = (*relations && !source_only) || clients.iter().any(|&it| it != Client::Check);
    shows_graph.then_some("the graph's relations or its other clients are asked for")
}

/// The sessions of some programs, as far as they fit in memory.
#[derive(Default)]
pub struct Sessions(Vec<(PathBuf, Session)>);

impl Sessions {
    /// Answers for the program that is known by `path`.
    pub fn answer(
        &mut self,
        path: &Path,
        program: &mut Program,
        request: Request,
        update: Update,
    ) -> Result<Answer, OptionsError> {
        self.with(path, request.options, |session| session.answer(program, request, update))
    }

    /// What to load that program with.
    pub fn reloader(&mut self, path: &Path, update: Update) -> &mut Reloader {
        let at = self.0.iter().position(|it| it.0 == path).unwrap_or_else(|| {
            self.0.push((path.to_owned(), Session::default()));
            self.0.len() - 1
        });
        self.0[at].1.reloader(update)
    }

    /// Lends the session of the program that is known by `path`.
    pub fn with<T>(
        &mut self,
        path: &Path,
        options: &Options,
        work: impl FnOnce(&mut Session) -> T,
    ) -> T {
        let known = self.0.iter().position(|it| it.0 == path);
        let mut session = known.map_or_else(Session::default, |at| self.0.remove(at).1);
        let answer = work(&mut session);
        // The latest of the others stay.
        let mut room = spare(options);
        self.0.retain(|it| room.checked_sub(it.1.bytes()).map(|left| room = left).is_some());
        self.0.insert(0, (path.to_owned(), session));
        answer
    }

    pub fn retain(&mut self, is_wanted: impl Fn(&Path) -> bool) {
        self.0.retain(|it| is_wanted(&it.0));
    }
}
