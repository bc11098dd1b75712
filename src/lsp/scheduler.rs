//! Decides what is analysed when: the programs of the open documents, then those that use them.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use analysis::{Cancel, Update};

use crate::checked::Checked;
use crate::inputs::Inputs;
use crate::jobs::{BRIEF, Jobs};
use crate::programs::Programs;
use crate::progress::Progress;
use crate::publisher::Publisher;
use crate::results::Board;
use crate::threads::{self, outliving_panics};
use crate::transport::Outbox;
use crate::worker::{Job, Stage};

/// Provisional answers are settled after this long without a change.
pub const PAUSE: Duration = Duration::from_millis(400);
/// How often the time is looked at while there is work to come.
const TICK: Duration = Duration::from_millis(20);

enum Event {
    Inputs(Arc<Inputs>),
    Job(PathBuf, Stage),
    Stop,
}

/// The scheduler's thread ends once this is dropped, and cancels its jobs.
pub struct Handle(Sender<Event>);

impl Handle {
    pub fn start(inputs: Arc<Inputs>, board: Arc<Board>, outbox: Outbox) -> io::Result<Self> {
        let (sender, events) = mpsc::channel();
        let scheduler = Scheduler {
            programs: Programs::new(inputs),
            jobs: Jobs::default(),
            publisher: Publisher::new(outbox.clone()),
            progress: None,
            changed_at: Instant::now(),
            spent: Duration::ZERO,
            slow: 0,
            has_news: true,
            is_complete: false,
            sender: sender.clone(),
            board,
            outbox,
        };
        threads::spawn(move || scheduler.run(&events)).map(|()| Self(sender))
    }

    pub fn give(&self, inputs: Arc<Inputs>) {
        let _ = self.0.send(Event::Inputs(inputs));
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let _ = self.0.send(Event::Stop);
    }
}

struct Scheduler {
    programs: Programs,
    jobs: Jobs,
    publisher: Publisher,
    progress: Option<Progress>,
    changed_at: Instant,
    /// What the users of the open documents have taken since then. They have one budget.
    spent: Duration,
    /// How many jobs had early findings to show, at the last look.
    slow: usize,
    /// Whether the results may differ from those last posted.
    has_news: bool,
    is_complete: bool,
    sender: Sender<Event>,
    board: Arc<Board>,
    outbox: Outbox,
}

impl Scheduler {
    fn run(mut self, events: &Receiver<Event>) {
        let mut is_busy = true;
        loop {
            let first = events.recv_timeout(if is_busy { TICK } else { Duration::MAX }).ok();
            let mut inputs = None;
            for event in first.into_iter().chain(events.try_iter()) {
                match event {
                    Event::Inputs(latest) => inputs = Some(latest),
                    Event::Job(main, stage) => self.note(&main, stage),
                    Event::Stop => return,
                }
                self.has_news = true;
            }
            let now = Instant::now();
            if let Err(why) =
                outliving_panics(|| self.step(inputs).map_err(|it| it.to_string())).flatten()
            {
                self.outbox.log(&why);
            }
            is_busy = !self.jobs.running.is_empty() || now < self.changed_at + PAUSE;
        }
    }

    fn note(&mut self, main: &Path, stage: Stage) {
        let Some(running) = self.jobs.running.get_mut(main) else { return };
        match stage {
            // What the text shows can come too late, or even for the job before.
            Stage::Early(checked) => {
                if running.is_awaited()
                    && (running.told.is_none() || self.programs.inputs.still_has(&checked.stamps))
                {
                    running.told = Some(checked.into());
                }
            }
            Stage::Answered(checked) => {
                let checked = Arc::new(checked);
                self.programs.insert(checked.clone());
                self.jobs.answered(checked);
            }
            Stage::Done => {
                if !running.is_own {
                    self.spent += running.started.max(self.changed_at).elapsed();
                }
                self.jobs.running.remove(main);
            }
        }
    }

    fn step(&mut self, inputs: Option<Arc<Inputs>>) -> io::Result<()> {
        if let Some(inputs) = inputs {
            if inputs.changed != self.programs.inputs.changed {
                (self.changed_at, self.spent) = (Instant::now(), Duration::ZERO);
            }
            self.jobs.cancel_outdated(&inputs);
            self.programs.take(inputs);
        }
        let owns = self.programs.owns();
        self.jobs.keep_own(&owns);
        for (rank, main) in owns.iter().enumerate() {
            if let Some(update) = self
                .need(main, true)
                .filter(|&it| (rank, it) == (0, Update::Quick) || self.jobs.has_room())
            {
                self.jobs.start(self.job(main, update, true))?;
            }
        }
        if let Some(main) = self.jobs.unscouted() {
            self.jobs.scout(self.job(&main, Update::Quick, true))?;
        }
        self.post();
        // While somebody types, the users would only be cancelled.
        let is_their_turn = owns.iter().all(|it| self.programs.current(it).is_some())
            && self.changed_at.elapsed() >= BRIEF;
        if is_their_turn {
            self.start_a_user()?;
            self.post();
        }
        self.show_progress(&owns);
        Ok(())
    }

    fn start_a_user(&mut self) -> io::Result<()> {
        if self.programs.find_users() {
            self.jobs.keep_shared(self.programs.users());
            self.has_news = true;
        }
        match self.jobs.shared() {
            // The budget of an analysis does not cover its load.
            Some(running)
                if self.spent + running.started.max(self.changed_at).elapsed() > self.budget() =>
            {
                running.cancel()
            }
            None if self.spent < self.budget() => {
                let users = self.programs.users();
                let needs = users.iter().filter_map(|main| Some((main, self.need(main, false)?)));
                if let Some((main, update)) =
                    needs.min_by_key(|&(_, update)| update == Update::Settled)
                {
                    self.jobs.start(self.job(main, update, false))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn budget(&self) -> Duration {
        self.programs.inputs.settings.options.budget.time
    }

    /// The job that a program is ready for, if any.
    fn need(&self, main: &Path, is_own: bool) -> Option<Update> {
        let is_unsettled = |it: &Checked| it.is_provisional() || is_own && it.lacks_effects();
        match self.programs.current(main) {
            _ if self.jobs.running.contains_key(main) => None,
            None => Some(Update::Quick),
            Some(it) => {
                (is_unsettled(it) && self.changed_at.elapsed() >= PAUSE).then_some(Update::Settled)
            }
        }
    }

    fn job(&self, main: &Path, update: Update, is_own: bool) -> Job {
        let (sender, name) = (self.sender.clone(), main.to_owned());
        Job {
            main: main.to_owned(),
            inputs: self.programs.inputs.clone(),
            cancel: Cancel::default(),
            update,
            time: self.budget(),
            is_own,
            last_good: self.programs.last(main).and_then(|it| it.analysed.clone()),
            tell: Box::new(move |stage| _ = sender.send(Event::Job(name.clone(), stage))),
        }
    }

    /// Diagnostics go out first, so that a request which waited for them is answered after them.
    fn post(&mut self) {
        let slow = self
            .jobs
            .running
            .values()
            .filter(|it| it.is_pressing() && it.started.elapsed() >= BRIEF);
        let early = Vec::from_iter(slow.filter_map(|it| it.told.clone()));
        if !std::mem::take(&mut self.has_news) && early.len() == self.slow {
            return;
        }
        self.slow = early.len();
        let is_spent = self.spent >= self.budget();
        let results = self.programs.results(is_spent);
        let outdated = Vec::from_iter(self.programs.outdated().filter(|_| !is_spent).cloned());
        self.publisher.publish(&self.programs.inputs, &results, &early, &outdated);
        self.is_complete = results.is_complete;
        self.board.post(results.into());
    }

    fn show_progress(&mut self, owns: &[PathBuf]) {
        // It goes on from one program to the next.
        let Some((main, _)) = self.jobs.running.iter().find(|(_, it)| it.is_awaited()) else {
            self.progress.take_if(|_| self.is_complete);
            return;
        };
        let all = [owns, &self.programs.users()].concat();
        let done =
            all.iter().filter(|it| self.programs.current(it).is_some() && *it != main).count();
        let new = || Progress::new("Checking", &self.programs.inputs.client, &self.outbox);
        let name = main.file_name().unwrap_or_default().to_string_lossy();
        self.progress.get_or_insert_with(new).report(done, all.len(), &name);
    }
}
