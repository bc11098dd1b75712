//! `sscfa batch`.

pub mod folder;
mod job;
mod lock;
pub mod plan;
mod pool;
pub mod record;
mod shard;
pub mod worker;

use std::cmp::Reverse;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::{fs, thread};

use rayon::prelude::*;

use super::args::{AnalysisArgs, ClientArgs, LoadArgs};
use super::exit::{Exit, Failure};
use super::files::{self, Found};
use super::output;
use super::relations::RelationArgs;
use crate::built;
use analysis::Options;
use folder::{Claim, Folder};
use job::{Job, Reply};
use plan::{Column, Plan};
use project::Flags;
use record::Record;
use report::batch::{Outcome, Run, Table};
use report::dump::{Settings, checksum};
use shard::Shard;
use worker::Worker;

const EXAMPLES: &str = "\
Examples:
  sscfa batch corpus
  sscfa batch corpus --analysis gcfa,pdcfa,ssgcfa --timeout 5 --out out/paper
  sscfa batch corpus --analysis adaptive --refine none --refine fields --refine all --observe
  sscfa batch corpus --shard 1/4 --out out/shard-1";

/// Analyse every program under some paths, and print a table
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("relations", |it| it.requires("out")))]
pub struct Args {
    /// Programs, and folders to search for .scm .sch .ss .sps .sld .sls and .rkt files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Write dumps, summary.csv and index.html here; a later run redoes only what changed
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Programs to analyse at once [default: the number of processors]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// Take only the Kth of N parts of the programs, counting from 1
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,

    /// How to print the table
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,

    /// Add the all-pairs ε-closure and pred to the dumps; they are quadratic
    #[arg(long, requires = "out")]
    full_closure: bool,

    #[command(flatten)]
    relations: RelationArgs,

    /// Also run each program, and add the share of each analysis's facts that the run showed
    #[arg(long)]
    observe: bool,

    /// Observe no more than this many steps of each run
    #[arg(long, value_name = "N", default_value_t = 3_000_000, requires = "observe")]
    max_steps: u64,

    /// An observed NAME.scm reads DIR/NAME.input, if there is one, as its standard input
    #[arg(long, value_name = "DIR", requires = "observe")]
    inputs: Option<PathBuf>,

    #[command(flatten)]
    clients: ClientArgs,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
pub enum TableFormat {
    #[default]
    Text,
    Json,
    Csv,
}

/// One program under one analysis.
struct Task<'a> {
    program: &'a Found,
    column: &'a Column,
}

/// What all the tasks of one batch share.
struct Batch {
    out: Option<Claim>,
    flags: Flags,
    inputs: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    if args.paths.iter().any(|path| path == "-") {
        return Err(Failure::new("a batch takes files; `sscfa analyze -` reads standard input"));
    }
    if let Some(dir) = args.inputs.as_ref().filter(|dir| !dir.is_dir()) {
        return Err(Failure::new(format!("--inputs {}: this is not a folder", dir.display())));
    }
    let settings = |options| -> Result<_, Failure> {
        let clients = args.clients.clients();
        let options = Options { full_closure: args.full_closure, clients, ..options };
        let observe = args.observe.then_some(args.max_steps);
        Ok(Settings {
            observe,
            ..args.relations.settings(&options, args.analysis.queries(), &args.load)?
        })
    };
    let all = args.analysis.options()?.into_iter().map(settings).collect::<Result<_, _>>()?;
    let (programs, passed_over) = files::search(&args.paths, &args.load)?;
    let names = programs.iter().map(|program| program.name.clone()).collect();
    let plan = Plan::new(built::id().into(), all, names);

    let out = args.out.map(|dir| Folder::new(dir).claim(&plan, &args.paths)).transpose()?;
    let batch = Batch { out, flags: args.load.flags(), inputs: args.inputs };
    let tasks: Vec<_> = (programs.iter().enumerate())
        .filter(|&(index, _)| args.shard.is_none_or(|shard| shard.takes(index)))
        .flat_map(|(_, program)| plan.options.iter().map(move |column| Task { program, column }))
        .collect();
    let jobs = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let table = Table { passed_over, ..plan.table(batch.run(&tasks, jobs)?) };
    if let Some(out) = &batch.out {
        out.write_table(&plan, &table.runs)?;
    }
    report(&table, args.format)
}

impl Batch {
    /// The run of each task, in order.
    fn run(&self, tasks: &[Task], jobs: usize) -> Result<Vec<Run>, Failure> {
        let mut runs: Vec<Option<Run>> = match &self.out {
            Some(out) => pool::with_threads(jobs.min(tasks.len()), || {
                tasks.par_iter().map(|task| self.reuse(out, task)).collect()
            })?,
            None => vec![None; tasks.len()],
        };
        let mut pending: Vec<_> =
            tasks.iter().zip(&mut runs).filter(|(_, run)| run.is_none()).collect();
        // A large program that started last would leave the other processors idle.
        pending.sort_by_cached_key(|(task, _)| {
            Reverse(fs::metadata(&task.program.path).map_or(0, |metadata| metadata.len()))
        });
        pool::for_each(pending, jobs, |worker, (task, run)| {
            *run = Some(self.compute(worker, task)?);
            Ok(())
        })?;
        Ok(runs.into_iter().flatten().collect())
    }

    /// The result of an earlier batch, if nothing that it depends on has changed.
    fn reuse(&self, out: &Claim, Task { program, column }: &Task) -> Option<Run> {
        let record = out.folder.record(built::id(), &program.name, column)?;
        let unchanged = program.problem.is_none()
            && record
                .inputs
                .as_ref()?
                .are_current(&program.path, &self.flags.project_of(&program.path).ok()?)
            && record.stdin == self.stdin_checksum(program)
            && out.is_intact(&record);
        unchanged.then_some(Run { reused: true, ..record.run })
    }

    /// The file that an observed run reads.
    fn stdin(&self, program: &Found) -> Option<PathBuf> {
        Some(self.inputs.as_ref()?.join(&program.name).with_extension("input"))
            .filter(|it| it.is_file())
    }

    fn stdin_checksum(&self, program: &Found) -> Option<String> {
        fs::read(self.stdin(program)?).ok().map(|bytes| checksum(&bytes))
    }

    fn compute(
        &self,
        worker: &mut Worker,
        Task { program, column }: &Task,
    ) -> Result<Run, Failure> {
        let staged = self.out.as_ref().map(Claim::stage);
        let stdin = self.stdin_checksum(program);
        let Reply { outcome, inputs } = match &program.problem {
            Some(problem) => Reply::error(problem),
            None => worker.ask(&Job {
                path: program.path.clone().into(),
                settings: column.settings.clone(),
                stdin: self.stdin(program).map(Into::into),
                flags: self.flags.clone(),
                dump: staged.as_ref().map(|staged| staged.dump().into()),
            })?,
        };
        let run = column.run(&program.name, outcome);
        let Some(staged) = staged else { return Ok(run) };
        let source = files::plain(&program.path).unwrap_or_default().into();
        let settings = column.settings.clone();
        staged.publish(Record {
            build: built::id().into(),
            settings,
            source,
            inputs,
            stdin,
            dump: None,
            run,
        })
    }
}

/// Prints the table, and each error once for its program. Returns the greatest exit code.
pub fn report(table: &Table, format: TableFormat) -> Result<Exit, Failure> {
    output::print(|out| match format {
        TableFormat::Text => table.write_text(out, output::terminal_width().unwrap_or(usize::MAX)),
        TableFormat::Json => table.write_json(out),
        TableFormat::Csv => table.write_csv(out),
    })?;
    if let (TableFormat::Csv, Some(omission)) = (format, table.omission()) {
        let _ = writeln!(io::stderr(), "{omission}");
    }
    let mut exit = Exit::Done;
    let mut last = None;
    for Run { program, label, outcome, .. } in &table.runs {
        exit = exit.max(match outcome {
            Outcome::Complete(figures) if figures.observed.is_some_and(|it| it.missed > 0) => {
                let advice = "`sscfa verify` shows the step";
                Failure::new(format!("{program}: {label} misses what the run showed; {advice}"))
                    .report();
                Exit::Found
            }
            Outcome::Complete(_) => Exit::Done,
            Outcome::Incomplete { .. } => Exit::Incomplete,
            Outcome::Error { message, diagnostic } => {
                if last.replace((program, message)) != Some((program, message)) {
                    let plain = || Failure::new(format!("{program}: {message}"));
                    diagnostic.as_deref().map_or_else(plain, Failure::diagnostic).report();
                }
                Exit::BadInput
            }
        });
    }
    Ok(exit)
}
