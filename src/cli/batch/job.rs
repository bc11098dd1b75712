//! One program under one analysis, as a worker does it.

use std::ffi::OsString;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use analysis::{Answer, Options};
use builtins::Loader;
use concrete::{Limits, Sandbox};
use project::{CONFIG, Flags, Project};
use report::batch::{Observed, Outcome};
use report::diff::Diff;
use report::dump::{self, Dump, Recorded, Settings};
use serde::{Deserialize, Serialize};
use syntax::program::Program;

use super::record::Inputs;
use crate::built;

/// Paths are `OsString`s here, because those go into JSON even when they are not UTF-8.
#[derive(Debug, Serialize, Deserialize)]
pub struct Job {
    pub path: OsString,
    pub settings: Settings,
    pub flags: Flags,
    /// The file that an observed run reads.
    pub stdin: Option<OsString>,
    /// The folder to make for the dump.
    pub dump: Option<OsString>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Reply {
    pub outcome: Outcome,
    /// What the dump was made from, if there is one.
    pub inputs: Option<Inputs>,
}

impl Reply {
    pub fn error(message: impl ToString) -> Self {
        Self { outcome: Outcome::error(message), inputs: None }
    }
}

impl Job {
    /// An `Err` is a failure that any other job would have too.
    pub fn work(self) -> Result<Reply, String> {
        let (path, settings) = (Path::new(&self.path), &self.settings);
        let load = |it: Project| Ok((Loader::from(it.settings.clone()).load(path)?, it));
        let (program, project) = match self.flags.project_of(path).and_then(load) {
            Ok(loaded) => loaded,
            Err(error) => {
                // The project's file is no file of the program, so its positions do not name it.
                let file =
                    if error.path().is_some_and(|it| it.ends_with(CONFIG)) { CONFIG } else { "" };
                let place = error.position().map(|at| format!("{file}:{at}: ")).unwrap_or_default();
                let place = place.trim_start_matches(':').to_owned();
                let (message, diagnostic) = (place + error.message(), Some(error.to_string()));
                return Ok(Reply { outcome: Outcome::Error { message, diagnostic }, inputs: None });
            }
        };
        let inputs = self.dump.as_ref().and_then(|_| Inputs::of(&program, path, &project));
        let options = Options {
            relations: self.dump.is_some() || settings.observe.is_some(),
            source_only: self.dump.is_none() || settings.source_only,
            ..settings.options()
        };
        let answer = built::analyze(&program, &options, &project.queries(&settings.queries));
        let answer = answer.map_err(|e| e.to_string())?;
        let observed = (settings.observe.filter(|_| answer.incomplete.is_none()))
            .map(|steps| self.observe(&program, &answer, steps));
        let outcome = match observed.transpose() {
            Ok(observed) => Outcome::of(&answer, observed),
            Err(error) => return Ok(Reply::error(error)),
        };
        if let Some(dir) = &self.dump
            && let Err(error) = Dump::of_analysis(&program, settings, &answer).write(dir.as_ref())
        {
            let message = format!("cannot write the dump of {}: {error}", path.display());
            return if is_full(&error) { Err(message) } else { Ok(Reply::error(message)) };
        }
        Ok(Reply { outcome, inputs })
    }

    fn observe(
        &self,
        program: &Program,
        answer: &Answer,
        steps: u64,
    ) -> Result<Observed, dump::Error> {
        let read = |path: &OsString| fs::read(path).map_err(dump::Error::reading(path.as_ref()));
        let stdin = self.stdin.as_ref().map(read).transpose()?.unwrap_or_default();
        let mut world = Sandbox::new(vec![self.path.to_string_lossy().into()], stdin);
        let budget = self.settings.options().budget;
        let limits = Limits { steps: Some(steps), time: Some(budget.time), memory: budget.memory };
        let (_, shown) = verify::observe(program, &mut world, limits);

        let relations =
            shown.iter().map(|&(name, ..)| name).chain(["escaped"]).map(Into::into).collect();
        let claimed =
            Dump::of_analysis(program, &Settings { relations, ..self.settings.clone() }, answer);
        let options = Recorded::Run { fold_case: self.settings.fold_case, max_steps: Some(steps) };
        let shown = Dump::of_run(program, options, None, &shown);
        Ok(Observed::new(Diff::of(&shown, &claimed, |_| false)?.totals()))
    }
}

/// Whether the disk has no room for anything more.
pub fn is_full(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
}
