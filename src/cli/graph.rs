//! `sscfa graph`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::{AnalysisArgs, LoadArgs};
use super::destination::Destination;
use super::exit::{Exit, Failure};
use super::output;
use crate::built;
use analysis::Options;
use report::graph::calls::CallGraph;
use report::graph::dyck::Dyck;
use report::graph::{Drawing, Subject, dot, svg};
use report::layout::{count, grouped};
use report::text;

const EXAMPLES: &str = "\
Examples:
  sscfa graph program.scm --analysis pdcfa --out program.svg
  sscfa graph program.scm --procedure eval --out eval.svg
  sscfa graph program.scm --kind calls | dot -Tpdf > calls.pdf";

/// The largest graph that is laid out. Nobody could read a larger one.
const SVG_NODES: usize = 5_000;
const SVG_EDGES: usize = 20_000;

/// Draw the Dyck configuration graph or the call graph, as DOT or SVG
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The program, or - for standard input
    file: PathBuf,

    /// Which graph
    #[arg(long, value_enum, default_value_t)]
    kind: Kind,

    /// Draw one procedure: by its name, by a LINE:COL inside it, or top-level
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    procedure: Option<String>,

    /// [default: svg if --out ends in .svg, else dot]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Kind {
    /// Configurations, with push, pop and ε edges
    #[default]
    Dyck,
    /// Procedures, with an edge to each that they can call
    Calls,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Dot,
    Svg,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let options = args.analysis.only_options("`sscfa report` compares two")?;
    let format = args.format.map_or_else(|| format_of(args.out.as_deref()), Ok)?;
    let program = args.load.load(&args.file)?;
    let destination = Destination::of(args.out.as_deref(), &program)?;
    let options = Options { relations: args.kind == Kind::Dyck, source_map: true, ..options };
    let answer = output::analysing(&options, || built::analyze(&program, &options, &[]))?;

    let subject = Subject::new(&program.sources, &options, &answer);
    let caveat = text::caveat(&answer);
    if let Some(caveat) = &caveat {
        let _ = writeln!(io::stderr(), "{caveat}");
    }
    let _ = text::warnings(&mut io::stderr(), subject.file(), &answer);
    let procedure = args.procedure.as_deref().map(|wanted| find(&subject, wanted)).transpose()?;
    let dyck = Dyck::of(&subject);
    let drawing = match (args.kind, &procedure) {
        (Kind::Dyck, None) => dyck.whole(),
        (Kind::Dyck, Some(label)) => dyck.procedure(label, usize::MAX),
        (Kind::Calls, None) => CallGraph::of(&subject).whole(),
        (Kind::Calls, Some(label)) => CallGraph::of(&subject).around(label),
    };
    if format == Format::Svg
        && let Err(failure) = check_size(&drawing, &args)
    {
        failure.report();
        return Ok(Exit::of(&answer).max(Exit::BadInput));
    }
    let title = title(&subject, args.kind, procedure.as_deref(), &drawing);
    let id = |c: usize| &**dyck.configurations[c].id;
    destination.write(|out| match format {
        Format::Dot => dot::write(out, &drawing, caveat.as_deref(), &title, id),
        Format::Svg => svg::write(out, &drawing, caveat.as_deref(), &title),
    })?;
    Ok(Exit::of(&answer))
}

fn format_of(out: Option<&Path>) -> Result<Format, Failure> {
    let extension = out.and_then(Path::extension).map(|e| e.to_string_lossy().to_lowercase());
    match extension.as_deref() {
        Some("svg") => Ok(Format::Svg),
        Some(other @ ("png" | "pdf" | "jpg" | "jpeg" | "gif" | "eps" | "html")) => {
            Err(Failure::new(format!("graph writes DOT or SVG, not .{other}; end --out in .svg")))
        }
        _ => Ok(Format::Dot),
    }
}

fn find(subject: &Subject<'_>, wanted: &str) -> Result<Arc<str>, Failure> {
    match &subject.find_procedures(wanted)[..] {
        [label] => Ok(label.clone()),
        [] => Err(Failure::new(format!(
            "{} has no procedure `{wanted}`; give a name, a LINE:COL inside one, or top-level",
            subject.file()
        ))),
        labels => {
            let places = labels.iter().filter_map(|label| subject.procedure(label));
            let places: Vec<_> = places.map(|procedure| procedure.at.to_string()).collect();
            let (count, places) = (places.len(), places.join(", "));
            Err(Failure::new(format!("{count} procedures are `{wanted}`; give one of {places}")))
        }
    }
}

fn check_size(drawing: &Drawing, args: &Args) -> Result<(), Failure> {
    if drawing.nodes.len() <= SVG_NODES && drawing.edges.len() <= SVG_EDGES {
        return Ok(());
    }
    let smaller = match (args.kind, &args.procedure) {
        (Kind::Dyck, None) => "--procedure NAME, --kind calls",
        (Kind::Calls, None) => "--procedure NAME",
        (Kind::Dyck, Some(_)) => "--analysis global",
        (Kind::Calls, Some(_)) => "`sscfa report`",
    };
    let (nodes, edges) = (count(drawing.nodes.len(), "node"), count(drawing.edges.len(), "edge"));
    let [most_nodes, most_edges] = [SVG_NODES, SVG_EDGES].map(|most| grouped(most as u64));
    Err(Failure::new(format!(
        "the graph has {nodes} and {edges}, and an SVG takes {most_nodes} and {most_edges}; \
         try {smaller} or --format dot"
    )))
}

fn title(subject: &Subject<'_>, kind: Kind, procedure: Option<&str>, drawing: &Drawing) -> String {
    let graph = if kind == Kind::Dyck { "Dyck graph" } else { "call graph" };
    let part = procedure.map(|label| format!(" of {}", subject.procedure_name(label)));
    let remark = match (drawing.nodes.is_empty(), &subject.answer.incomplete) {
        (false, _) => "",
        (true, None) => " (never reached)",
        (true, Some(_)) => " (none of it was kept)",
    };
    let (file, settings) = (subject.file(), text::settings(subject.options, subject.answer));
    format!("{file}: {graph}{}{remark}, {settings}", part.unwrap_or_default())
}
