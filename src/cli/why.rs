//! `sscfa why`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::args::{AnalysisArgs, LoadArgs, file_name};
use super::exit::{Exit, Failure};
use super::output::{self, Format};
use crate::built;
use analysis::{Run, Subject};
use report::{json, text, why};
use syntax::program::{Origin, Program, VarId};
use syntax::source::{Position, Span};

const EXAMPLES: &str = "\
Examples:
  sscfa why program.scm total
  sscfa why program.scm 12:9 --analysis pdcfa --format json
  sscfa why program.scm unknown=pair@3:7";

/// Print a shortest way by which each value reaches a variable
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The program, or - for standard input
    file: PathBuf,

    /// The name of some variables, or the LINE:COL of a binding or a use. `unknown` asks how each
    /// value escapes, and `unknown=VALUE` how one does
    #[arg(value_name = "NAME")]
    variable: String,

    /// JSON is one document a line, for each analysis
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    load: LoadArgs,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let all = args.analysis.options()?;
    let (program, file) = (args.load.load(&args.file)?, file_name(&args.file));
    let asked = subjects(&program, &args.variable)
        .map_err(|problem| Failure::new(format!("{file}: {problem}")))?;

    args.format.in_turn(&all, |options| {
        let mut run = output::analysing(options, || Run::of(&program, options, built::catalog()))?;
        let mut answer = run.answer();
        let variables = &run.explain(&asked).unwrap_or_default();
        answer.incomplete = run.incomplete;
        output::print(|out| match args.format {
            Format::Json => json::chains(out, &answer, variables),
            Format::Text => {
                text::heading(out, output::page(false), &file, options, &answer)?;
                why::chains(out, &file, variables)
            }
        })?;
        Ok(Exit::of(&answer))
    })
}

/// Some variables or, in an open program, `unknown` itself or `unknown=VALUE`.
fn subjects(program: &Program, query: &str) -> Result<Vec<Subject>, String> {
    match (find(program, query), query.split_once('=')) {
        (Ok(variables), _) => Ok(variables.into_iter().map(Subject::Variable).collect()),
        (Err(problem), _) if !program.has_unknown_model() => Err(problem),
        _ if query == "unknown" => Ok(vec![Subject::Unknown(None)]),
        (_, Some(("unknown", value))) => Ok(vec![Subject::Unknown(Some(value.into()))]),
        (Err(problem), _) => Err(problem),
    }
}

/// The user's variables that `query` means, by position, each with the copies that macros made.
fn find(program: &Program, query: &str) -> Result<Vec<Vec<VarId>>, String> {
    let mut all: BTreeMap<(Position, &str), Vec<VarId>> = BTreeMap::new();
    for (id, var) in program.vars.iter().filter(|(_, var)| var.origin == Origin::User) {
        let key = (program.sources.position(var.span), program.names.resolve(&var.name));
        all.entry(key).or_default().push(id);
    }
    let select = |wanted: &dyn Fn(&Position, &str, VarId) -> bool| {
        let found = all.iter().filter(|((at, name), copies)| wanted(at, name, copies[0]));
        Some(found.map(|(_, copies)| copies.clone()).collect::<Vec<_>>())
            .filter(|it| !it.is_empty())
    };
    let exact = |at: &Position, name: &str, _| {
        [name.to_owned(), at.to_string(), format!("{name}@{at}")].iter().any(|it| it == query)
    };
    if let Some(found) = select(&exact) {
        return Ok(found);
    }
    let Some(place) = Position::parse(query) else {
        let close = |name: &&str| strsim::jaro(&name.to_lowercase(), &query.to_lowercase()) > 0.8;
        let mut names: Vec<&str> = all.keys().map(|&(_, name)| name).filter(close).collect();
        names.sort_unstable();
        names.dedup();
        names.truncate(5);
        return Err(match &names[..] {
            [] => format!("no variable is named `{query}`; `sscfa analyze` lists them"),
            _ => format!("no variable is named `{query}`; did you mean `{}`?", names.join("`, `")),
        });
    };
    // Anywhere within the identifier that binds it, or within one that uses it.
    let covers = |span: Span| program.sources.is_within(&place, span);
    let uses = program.references.iter().filter(|&&(at, _)| covers(at));
    let bindings: Vec<Span> = uses.map(|&(_, binding)| binding).collect();
    let found = select(&|_, _, var| {
        covers(program.vars[var].span) || bindings.contains(&program.vars[var].span)
    });
    found.ok_or_else(|| {
        let on_line = all.keys().filter(|(at, _)| at.file == place.file && at.line == place.line);
        let on_line: Vec<_> =
            on_line.take(8).map(|(at, name)| format!("`{name}` at {at}")).collect();
        match &on_line[..] {
            [] => format!("there is no variable at {query}; `sscfa analyze` lists them"),
            _ => format!("there is no variable at {query}; that line binds {}", on_line.join(", ")),
        }
    })
}
