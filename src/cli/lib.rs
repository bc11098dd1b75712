//! The command line: arguments, files, batch runs, progress and exit codes. One file to a command.

mod analyze;
mod anf;
mod args;
mod batch;
mod built;
mod catalogs;
mod changes;
mod check;
mod completions;
mod destination;
mod diff;
mod exit;
mod files;
mod graph;
mod lsp;
mod merge;
mod output;
mod relations;
mod report;
mod run;
mod signatures;
mod stack;
mod verify;
mod watch;
mod why;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

pub use built::Build;
use exit::{Exit, Failure};

const EXAMPLES: &str = "\
Examples:
  sscfa analyze program.scm                     what flows where, and what each call calls
  sscfa check program.scm                       calls that fail, and code that never runs
  sscfa report program.scm --out program.html   the flows and the graph, in a browser
  sscfa batch corpus --analysis pdcfa,ssgcfa    the table that a paper would print
  sscfa analyze program.scm --dump before       keep every relation, then change a rule ...
  sscfa analyze program.scm --dump after
  sscfa diff before after                       ... and see what it gained or lost

Exit codes: 0 done; 1 a difference, a finding or an unsound step; 2 bad input or usage;
3 a budget ran out.";

/// Stack-summarizing control-flow analysis for Scheme
#[derive(Debug, Parser)]
#[command(
    name = "sscfa",
    version,
    after_help = EXAMPLES
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Analyze(analyze::Args),
    Batch(batch::Args),
    Merge(merge::Args),
    Diff(diff::Args),
    Report(report::Args),
    Graph(graph::Args),
    Anf(anf::Args),
    Run(run::Args),
    Verify(verify::Args),
    Stack(stack::Args),
    Check(check::Args),
    Why(why::Args),
    Signatures(signatures::Args),
    Lsp(lsp::Args),
    /// List the stack summaries that --summary takes
    Summaries,
    /// List the queries that --query takes
    Queries,
    Completions(completions::Args),
}

/// Runs the `sscfa` command.
pub fn command_line(build: Build) -> ExitCode {
    build.install();
    let result = if batch::worker::is_this_process() { batch::worker::serve() } else { run() };
    let exit = result.unwrap_or_else(|failure| {
        failure.report();
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

fn run() -> Result<Exit, Failure> {
    let version = format!("{}\nbuild {}", env!("CARGO_PKG_VERSION"), built::id());
    let matches = Cli::command().long_version(&*version.leak()).get_matches();
    match Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command {
        Command::Analyze(args) => analyze::run(args),
        Command::Batch(args) => batch::run(args),
        Command::Merge(args) => merge::run(args),
        Command::Diff(args) => diff::run(args),
        Command::Report(args) => report::run(args),
        Command::Graph(args) => graph::run(args),
        Command::Anf(args) => anf::run(args),
        Command::Run(args) => run::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Stack(args) => stack::run(args),
        Command::Check(args) => check::run(args),
        Command::Why(args) => why::run(args),
        Command::Signatures(args) => signatures::run(args),
        Command::Lsp(args) => lsp::run(args),
        Command::Summaries => catalogs::summaries(),
        Command::Queries => catalogs::queries(),
        Command::Completions(args) => completions::run(args, Cli::command()),
    }
}
