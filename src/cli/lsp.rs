//! `sscfa lsp`.

use std::io;

use clap::builder::PossibleValuesParser;
use lsp::Settings;

use super::args::{AnalysisArgs, LoadArgs};
use super::exit::{Exit, Failure};
use super::{built, files};

const EXAMPLES: &str = "\
Examples:
  sscfa lsp
  sscfa lsp --possible -I vendor --timeout 10

An editor starts it. A file's folder of the workspace is searched for libraries too.";

/// Answer an editor, by the Language Server Protocol on standard input and output
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Also report calls that the analysis cannot prove safe
    #[arg(long)]
    possible: bool,

    /// Leave out the findings of these rules, with commas between them
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = PossibleValuesParser::new(built::rules()))]
    allow: Vec<String>,

    /// Some editors pass this, and it is the only transport
    #[arg(long, hide = true)]
    stdio: bool,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    load: LoadArgs,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let settings = Settings {
        flags: args.load.flags(),
        options: args.analysis.only_options("start a server for each")?,
        queries: args.analysis.queries(),
        catalog: built::catalog(),
        known_queries: built::queries(),
        possible: args.possible,
        allowed: args.allow,
        extensions: &files::EXTENSIONS,
    };
    let has_shut_down = lsp::serve(io::stdin(), io::stdout(), settings)
        .map_err(|error| Failure::new(format!("cannot talk to the editor: {error}")))?;
    // The protocol asks for 1 from a server that was not shut down first.
    Ok(if has_shut_down { Exit::Done } else { Exit::Found })
}
