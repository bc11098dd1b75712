//! `sscfa lsp`.

use clap::builder::PossibleValuesParser;
use lsp::{Connection, Settings};

use super::args::{AnalysisArgs, LoadArgs};
use super::exit::{Exit, Failure};
use super::{built, files};

const EXAMPLES: &str = "\
Examples:
  sscfa lsp
  sscfa lsp --possible -I vendor --timeout 10

An editor starts it. The workspace's folders are searched for libraries too.";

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
        before_check: |_, _| {},
        possible: args.possible,
        allowed: args.allow,
        extensions: &files::EXTENSIONS,
    };
    let (connection, threads) = Connection::stdio();
    let served = lsp::serve(&connection, settings);
    let has_hung_up = connection.receiver.try_recv().is_err_and(|error| error.is_disconnected());
    drop(connection);
    // The reader ends at `exit` or at the end of its input, and could otherwise block for ever.
    if served.is_ok() || has_hung_up {
        threads
            .join()
            .map_err(|error| Failure::new(format!("cannot talk to the editor: {error}")))?;
    }
    // The protocol asks for 1 from a server that was not shut down first.
    Ok(if served.map_err(Failure::new)? { Exit::Done } else { Exit::Found })
}
