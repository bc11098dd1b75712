//! `sscfa check`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::args::{AnalysisArgs, LoadArgs, file_name};
use super::exit::{Exit, Failure};
use super::watch::{self, Turn};
use super::{files, output};
use crate::built;
use analysis::{Client, Options, Severity};
use report::check::{self, Checked, Outcome, Reported};
use report::layout::visible;
use report::{sarif, text};

const EXAMPLES: &str = "\
Examples:
  sscfa check                  the project of the nearest sscfa.toml
  sscfa check program.scm
  sscfa check src --possible -k 1
  sscfa check src --allow unused-definition,unreached-branch
  sscfa check src --format sarif > findings.sarif

Exit codes: 1 a certain fault; 2 bad input; 3 an incomplete analysis, which reports only what
the text shows.";

/// Find calls that fail, unbound names, and code that is never reached
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Programs, folders to search for them, or - for standard input [default: the project's]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Also report calls that the analysis cannot prove safe
    #[arg(long)]
    possible: bool,

    /// Keep running, and check again whenever a file changes
    #[arg(long)]
    watch: bool,

    /// With --watch: say how much of each answer was kept from the one before
    #[arg(long, requires = "watch")]
    profile: bool,

    /// Leave out these rules. The comment `; sscfa: allow RULE` does so on one form
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = PossibleValuesParser::new(built::rules()))]
    allow: Vec<String>,

    /// JSON and SARIF are one document for all the programs
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Sarif,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    args.analysis.only_options("run it once for each")?;
    match args.watch {
        true => watch::repeat(&args.paths, &args.load, |turn| once(&args, turn)),
        false => once(&args, &mut Turn::default()),
    }
}

fn once(args: &Args, turn: &mut Turn) -> Result<Exit, Failure> {
    let options = args.analysis.only_options("run it once for each")?;
    let options = Options { clients: vec![Client::Check], ..options };
    let programs = files::find(&args.paths, &args.load)?;

    let (mut exit, mut all, mut reported) = (Exit::Done, Vec::new(), Reported::default());
    let mut failures = BTreeSet::new();
    let progress = output::progress(programs.len());
    for found in programs {
        let mut checked = match found.load(&args.load, turn.reloader(&found.path)) {
            Ok(mut program) => {
                let project = args.load.project_of(&found.path)?;
                let queries = project.queries(&args.analysis.queries());
                let mut answer =
                    turn.answer(&found.path, &mut program, &options, &queries, false)?;
                if turn.is_cancelled() {
                    return Ok(exit);
                }
                if let Some(reuse) = answer.reuse.filter(|_| args.profile) {
                    progress.suspend(|| {
                        eprintln!("{}: {}", visible(&file_name(&found.path)), text::reuse(reuse))
                    });
                }
                let findings = answer.findings.get_or_insert(std::mem::take(&mut answer.from_text));
                findings.retain(|it| args.possible || it.severity != Severity::Possible);
                let allowed = project.allowed();
                findings
                    .retain(|it| !args.allow.iter().chain(&allowed).any(|rule| rule == it.rule));
                Checked::new(file_name(&found.path).into(), &program, answer)
            }
            Err(failure) => {
                // A fault in a project's file, or in a library, is the same for many programs.
                if failures.insert(failure.to_string()) {
                    progress.suspend(|| failure.report());
                }
                let outcome = Outcome::Error { reason: failure.to_string() };
                Checked { program: found.path, outcome, findings: Vec::new() }
            }
        };
        exit = exit.max(match checked.outcome {
            Outcome::Error { .. } => Exit::BadInput,
            Outcome::Incomplete { .. } => Exit::Incomplete,
            Outcome::Complete { .. } if checked.count(Severity::Certain) > 0 => Exit::Found,
            Outcome::Complete { .. } => Exit::Done,
        });
        if args.format != Format::Json {
            reported.drop_repeats(&mut checked);
        }
        if args.format == Format::Text && !turn.is_settling() {
            progress.suspend(|| output::print(|out| check::diagnostics(out, &checked)))?;
        }
        all.push(checked);
        progress.inc(1);
    }
    drop(progress);
    output::print(|out| match args.format {
        Format::Text => {
            // A round that settles can be cut short, and so prints nothing before its end.
            all.iter()
                .filter(|_| turn.is_settling())
                .try_for_each(|it| check::diagnostics(out, it))?;
            check::summary(out, &all, args.possible)
        }
        Format::Json => check::json(out, &all),
        Format::Sarif => sarif::write(out, &all, &built::queries().all),
    })?;
    Ok(exit)
}
