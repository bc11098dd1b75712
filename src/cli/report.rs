//! `sscfa report`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::args::{AnalysisArgs, LoadArgs};
use super::destination::Destination;
use super::exit::{Exit, Failure};
use super::output;
use crate::built;
use analysis::{Client, Options};
use report::graph::Subject;
use report::page;

const EXAMPLES: &str = "\
Examples:
  sscfa report program.scm --out program.html
  sscfa report program.scm --analysis pdcfa,ssgcfa --out compared.html";

/// Write one HTML page with the source, its flows and its graphs, by one analysis or two
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The program, or - for standard input
    file: PathBuf,

    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    load: LoadArgs,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let all = args.analysis.options()?;
    if all.len() > page::MOST_ANALYSES {
        return Err(Failure::new(
            "a report takes one analysis or two; `sscfa batch` compares more",
        ));
    }
    let program = args.load.load(&args.file)?;
    let destination = Destination::of(args.out.as_deref(), &program)?;

    let queries = args.load.project_of(&args.file)?.queries(&args.analysis.queries());
    let mut runs = Vec::new();
    for options in all {
        let clients = vec![Client::Check];
        let options = Options { clients, relations: true, source_map: true, ..options };
        runs.push((
            output::analysing(&options, || built::analyze(&program, &options, &queries))?,
            options,
        ));
    }
    let subjects =
        runs.iter().map(|(answer, options)| Subject::new(&program.sources, options, answer));
    let subjects: Vec<_> = subjects.collect();
    for caveat in subjects.iter().filter_map(page::caveat) {
        let _ = writeln!(io::stderr(), "{caveat}");
    }
    destination.write(|out| page::write(out, &subjects))?;
    Ok(runs.iter().map(|(answer, _)| Exit::of(answer)).fold(Exit::Done, Exit::max))
}
