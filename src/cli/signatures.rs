//! `sscfa signatures`.

use std::io::{self, Write};
use std::path::PathBuf;

use report::skeleton::Skeleton;

use super::args::LoadArgs;
use super::exit::{Exit, Failure};
use super::{files, output};

const EXAMPLES: &str = "\
Examples:
  sscfa signatures program.scm
  sscfa signatures src > native.sld && mkdir -p signatures && mv native.sld signatures
  sscfa check src --signatures signatures";

/// Print a signature file to fill in for each library that the programs lack
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Programs, folders to search for them, or - for standard input [default: the project's]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    load: LoadArgs,
}

pub fn run(mut args: Args) -> Result<Exit, Failure> {
    args.load.keep_going = true;
    let (mut skeleton, mut exit) = (Skeleton::default(), Exit::Done);
    for found in files::find(&args.paths, &args.load)? {
        match found.load(&args.load, None) {
            Ok(program) => skeleton.add(&program),
            Err(failure) => {
                failure.report();
                exit = Exit::BadInput;
            }
        }
    }
    if skeleton.is_empty() && exit == Exit::Done {
        let _ =
            writeln!(io::stderr(), "no library is missing; `sscfa check` lists any unbound names");
    }
    output::print(|out| skeleton.write(out))?;
    Ok(exit)
}
