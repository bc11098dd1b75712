//! `sscfa verify`.

use std::fs;
use std::path::PathBuf;

use super::args::{AnalysisArgs, LoadArgs, file_name};
use super::exit::{Exit, Failure};
use super::files::{self, Found};
use super::output;
use crate::built;
use analysis::{Options, Run};
use concrete::{Limit, Limits, Outcome, Sandbox};
use report::layout::visible;
use syntax::error::{Error, Problem};
use verify::{Uncovered, Verdict, verify};

const EXAMPLES: &str = "\
Examples:
  sscfa verify program.scm
  sscfa verify corpus --analysis ssgcfa,adaptive,global -k 1
  sscfa verify program.scm --analysis sscfa --summary depth --input data.txt

Every binding, call and result of the run must be in the analysis's answer. Under pdcfa, sscfa and
ssgcfa, the graph must also cover every configuration of the run, with its stack summary.
A summary that is propagated must have every mark of the real stack.
The program can read files, but what it prints is discarded and what it writes stays in memory.";

/// Run programs, and check that the analysis covers every step
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Programs, folders to search for them, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Check no more than this many steps of each run
    #[arg(long, value_name = "N", default_value_t = 3_000_000)]
    max_steps: u64,

    /// What the programs read from their standard input, which is otherwise empty
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    load: LoadArgs,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let all = args.analysis.options()?;
    let read = |path: &PathBuf| {
        fs::read(path).map_err(|error| Failure::new(format!("{}: {error}", path.display())))
    };
    let input = args.input.as_ref().map(read).transpose()?.unwrap_or_default();
    let mut exit = Exit::Done;
    for found in files::find(&args.paths, &args.load)? {
        let verified = program(&args, &found, &all, &input);
        exit = exit.max(verified.unwrap_or_else(|failure| {
            failure.report();
            Exit::BadInput
        }));
    }
    Ok(exit)
}

fn program(args: &Args, found: &Found, all: &[Options], input: &[u8]) -> Result<Exit, Failure> {
    let (program, name) = (found.load(&args.load, None)?, file_name(&found.path));
    let mut worst = Exit::Done;
    for options in all {
        let mut run = output::analysing(options, || Run::of(&program, options, built::catalog()))?;
        let answer = run.answer();
        let limits = Limits {
            steps: Some(args.max_steps),
            time: Some(options.budget.time),
            ..Limits::default()
        };
        let world = Sandbox::new(vec![name.clone()], input.to_vec());
        let (exit, text) = match verify(&mut run, &answer, world, limits) {
            Verdict::Covered { steps, configurations, outcome } => {
                let checked = match (configurations, options.summaries.is_empty()) {
                    (true, true) => "flows and configurations",
                    (true, false) => "flows, configurations and summaries",
                    (false, true) => "flows",
                    (false, false) => "flows and summaries",
                };
                (Exit::Done, format!("covered: {checked} of {steps} steps, {}", ending(&outcome)))
            }
            Verdict::Incomplete(exhausted) => {
                (Exit::Incomplete, format!("incomplete, so not checked: {exhausted}"))
            }
            Verdict::Uncovered(Uncovered { step, span, gap }) => {
                let message = format!("in the run, {}; the analysis has {}", gap.run, gap.analysis);
                let error = Error::at(Problem::new(span, message), &program.sources);
                (Exit::Found, format!("NOT COVERED: step {step}\n{error}"))
            }
        };
        let mut label = answer.analysis.to_string();
        if all.iter().filter(|other| other.analysis == options.analysis).count() > 1 {
            label += &format!(", refine {}", options.refinements());
        }
        output::print(|out| writeln!(out, "{}: {label}: {text}", visible(&name)))?;
        worst = worst.max(exit);
    }
    Ok(worst)
}

fn ending(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Value(_) => "to the end".into(),
        Outcome::Exit(code) => format!("to an exit with code {code}"),
        Outcome::Error(error) => {
            let at = error.position().map(|at| format!(" at {at}")).unwrap_or_default();
            format!("to an error{at} ({})", error.message())
        }
        Outcome::Limit(Limit::Steps, _) => "to the limit of --max-steps".into(),
        Outcome::Limit(limit, _) => format!("until {limit}"),
    }
}
