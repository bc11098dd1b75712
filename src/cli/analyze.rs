//! `sscfa analyze`.

use std::path::PathBuf;

use analysis::Options;
use report::diff::{Diff, Document};
use report::dump::{self, Dump, SOURCE, Settings};
use report::layout::visible;
use report::{json, text};

use super::args::{AnalysisArgs, ClientArgs, LoadArgs, file_name};
use super::exit::{Exit, Failure};
use super::output::{self, Format};
use super::relations::RelationArgs;
use super::watch::{self, Turn};

const EXAMPLES: &str = "\
Examples:
  sscfa analyze program.scm
  sscfa analyze program.scm --analysis pdcfa,ssgcfa -k 1
  sscfa analyze program.scm --format json --dump out/program
  sscfa analyze program.scm --watch
  echo '((lambda (x) x) 4)' | sscfa analyze -";

/// Print the flows, call targets and result of a program
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("relations", |it| it.requires("dump")))]
pub struct Args {
    /// The program, or - for standard input
    file: PathBuf,

    /// JSON is one document a line, for each analysis
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Write the relations to this folder; with several analyses, to DIR/ANALYSIS
    #[arg(long, value_name = "DIR")]
    dump: Option<PathBuf>,

    #[command(flatten)]
    relations: RelationArgs,

    /// Add the all-pairs ε-closure and pred to the dump; they are quadratic
    #[arg(long, requires = "dump")]
    full_closure: bool,

    /// Show the time and tuples of each rule, and the procedures with the most configurations
    #[arg(long)]
    profile: bool,

    /// Do not cut long lists of values on a terminal
    #[arg(long)]
    all: bool,

    /// Keep running, and print what changes whenever one of the program's files does
    #[arg(long)]
    watch: bool,

    #[command(flatten)]
    clients: ClientArgs,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    load: LoadArgs,
}

/// One of the analyses that were asked for.
struct Asked {
    label: String,
    options: Options,
    settings: Settings,
    folder: Option<PathBuf>,
    /// Under `--watch`, the source relations of its last answer.
    last: Option<Dump>,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let all = args.analysis.options()?;
    let labels = report::labels(all.iter().map(|it| (it.analysis, it.refinements())));
    let mut asked = Vec::new();
    for (options, label) in all.iter().zip(labels) {
        let mut options = Options {
            full_closure: args.full_closure,
            clients: args.clients.clients(),
            ..options.clone()
        };
        let settings = args.relations.settings(&options, args.analysis.queries(), &args.load)?;
        let folder =
            args.dump.clone().map(|dir| if all.len() > 1 { dir.join(&label) } else { dir });
        // A folder that will be refused is refused before the work, not after it.
        folder.as_deref().map(dump::check_savable).transpose()?;
        options.profile = args.profile;
        options.relations = folder.is_some() || args.watch;
        options.source_only = folder.is_none() || settings.source_only;
        asked.push(Asked { label, options, settings, folder, last: None });
    }
    match args.watch {
        true => watch::repeat(std::slice::from_ref(&args.file), &args.load, |turn| {
            answer(&args, &mut asked, turn)
        }),
        false => answer(&args, &mut asked, &mut Turn::default()),
    }
}

fn answer(args: &Args, asked: &mut [Asked], turn: &mut Turn) -> Result<Exit, Failure> {
    let mut program = args.load.reload(&args.file, turn.reloader(asked[0].label.as_ref()))?;
    let queries = args.load.project_of(&args.file)?.queries(&args.analysis.queries());
    let (file, page) = (file_name(&args.file), output::page(args.all));
    args.format.in_turn(asked, |Asked { label, options, settings, folder, last }| {
        let answer = output::analysing(options, || {
            turn.answer(label.as_ref(), &mut program, options, &queries, true)
        })?;
        if turn.is_cancelled() {
            return Ok(Exit::Done);
        }
        if let Some(dir) = folder {
            dump::save(dir, &Dump::of_analysis(&program, settings, &answer))?;
        }
        let now = args.watch.then(|| {
            let settings = Settings { relations: vec![SOURCE.into()], ..settings.clone() };
            let mut dump = Dump::of_analysis(&program, &settings, &answer);
            dump.dir = args.file.clone();
            dump
        });
        let before = std::mem::replace(last, now);
        let diff = before.zip(last.as_ref()).map(|(a, b)| Diff::new(&a, b, false)).transpose()?;
        output::print(|out| match (args.format, diff) {
            (Format::Json, None) => json::write(out, options, &answer),
            (Format::Text, None) => text::write(out, page, &file, options, &answer),
            (Format::Json, Some(diff)) => json::update(out, options, &answer, Document::new(diff)),
            (Format::Text, Some(diff)) => {
                writeln!(out)?;
                diff.flag_incomplete(out)?;
                writeln!(out, "{}: {}", visible(&file), text::settings(options, &answer))?;
                if let Some(reuse) = answer.reuse.filter(|_| options.profile) {
                    writeln!(out, "{}", text::reuse(reuse))?;
                }
                text::warnings(out, &file, &answer)?;
                diff.write_changes(out, page)
            }
        })?;
        Ok(Exit::of(&answer))
    })
}
