//! The arguments that commands share: how to load a program, and how to analyse it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::exit::Failure;
use crate::built;
use analysis::{Analysis, Budget, Client, Options, OptionsError, Refinements};
use builtins::Loader;
use clap::builder::{PathBufValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use project::{Flags, Project};
use syntax::decode::read_bounded;
use syntax::program::Program;
use syntax::reload::Reloader;
use syntax::scheme::Scheme;

#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Loading")]
pub struct LoadArgs {
    /// Read identifiers without regard to case, as R5RS does
    #[arg(long)]
    pub fold_case: bool,

    /// Go on past syntax errors: each malformed form becomes a warning, and fails if it is run
    #[arg(long)]
    pub keep_going: bool,

    /// Look for imported libraries here too (repeatable)
    #[arg(short = 'I', long = "library-path", value_name = "DIR")]
    library_paths: Vec<PathBuf>,

    /// Read the program as this Scheme would: with its features, files, notation and libraries
    #[arg(long, value_name = "NAME", value_parser = schemes())]
    scheme: Option<Scheme>,

    /// One more feature for cond-expand (repeatable)
    #[arg(long = "feature", value_name = "NAME")]
    features: Vec<String>,

    /// A folder of signature files, which stand for native libraries (repeatable)
    #[arg(long, value_name = "DIR", value_parser = PathBufValueParser::new().try_map(folder))]
    signatures: Vec<PathBuf>,

    /// Refuse to read a file outside the project's folders
    #[arg(long)]
    pub confine: bool,

    /// Ignore sscfa.toml
    #[arg(long)]
    no_config: bool,

    /// The paths that were searched for programs.
    #[arg(skip)]
    pub operands: RefCell<Vec<PathBuf>>,

    /// Each path that loading has read or looked for, for `--watch`.
    #[arg(skip)]
    pub touched: RefCell<BTreeSet<PathBuf>>,
}

impl LoadArgs {
    pub fn flags(&self) -> Flags {
        let paths = |paths: &[PathBuf]| paths.iter().map(Into::into).collect();
        Flags {
            fold_case: self.fold_case,
            keep_going: self.keep_going,
            confine: self.confine,
            no_config: self.no_config,
            scheme: self.scheme,
            features: self.features.clone(),
            library_paths: paths(&self.library_paths),
            signatures: paths(&self.signatures),
            known_queries: built::queries().names().map(String::from).collect(),
            operands: paths(&self.operands.borrow()),
        }
    }

    pub fn project_of(&self, file: &Path) -> Result<Project, Failure> {
        let project = self.flags().project_of(file);
        self.touched.borrow_mut().extend(match &project {
            Ok(project) => project.settings.consulted.keys().cloned().collect(),
            Err(error) => error.paths().to_vec(),
        });
        Ok(project?)
    }

    /// Loads a file, or standard input for `-`.
    pub fn load(&self, file: &Path) -> Result<Program, Failure> {
        self.reload(file, None)
    }

    /// The same, from what is `kept` of an earlier version.
    pub fn reload(&self, file: &Path, kept: Option<&mut Reloader>) -> Result<Program, Failure> {
        let loader = Loader::from(self.project_of(file)?.settings);
        if file != "-" {
            let loaded = kept.map_or_else(|| loader.load(file), |it| loader.reload(file, it));
            self.touched.borrow_mut().extend(match &loaded {
                Ok(program) => program.sources.paths(),
                Err(error) => error.paths().to_vec(),
            });
            return Ok(loaded?);
        }
        let bytes = read_bounded(io::stdin())
            .map_err(|error| Failure::new(format!("cannot read standard input: {error}")))?;
        Ok(loader.load_bytes(&file_name(file), &bytes)?)
    }
}

fn schemes() -> impl TypedValueParser<Value = Scheme> {
    let value = |it: Scheme| PossibleValue::new(it.name()).alias(it.infix());
    PossibleValuesParser::new(Scheme::ALL.map(value)).try_map(|name| name.parse::<Scheme>())
}

fn folder(path: PathBuf) -> Result<PathBuf, &'static str> {
    if path.is_dir() { Ok(path) } else { Err("this is not a folder") }
}

/// What messages call a `FILE` argument.
pub fn file_name(file: &Path) -> String {
    if file == "-" { "<stdin>".into() } else { file.display().to_string() }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Analysis")]
pub struct AnalysisArgs {
    /// The analysis, or several with commas between them
    #[arg(long = "analysis", value_name = "NAME", value_delimiter = ',', default_value = "auto")]
    analyses: Vec<Analysis>,

    /// Tell calls apart by the last N call sites
    #[arg(short, value_name = "N", default_value_t = Options::default().k)]
    k: usize,

    /// For adaptive: configurations at one program point before it is widened
    #[arg(long, value_name = "N", default_value_t = Options::default().cap)]
    cap: usize,

    /// Some of narrow, fields, count, context and dynamic, with commas between them, or all or none.
    /// Repeat it to see choices side by side [default: all for auto, else none]
    #[arg(long, value_name = "NAME")]
    refine: Vec<Refinements>,

    /// A stack summary, for the pushdown analyses; several make a product (see `sscfa summaries`)
    #[arg(long = "summary", value_name = "NAME", value_delimiter = ',')]
    summaries: Vec<String>,

    /// Queries to run on the result, with commas between them (see `sscfa queries`)
    #[arg(long = "query", value_name = "NAME", value_delimiter = ',')]
    queries: Vec<String>,

    #[command(flatten)]
    budget: BudgetArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Budgets, for each run")]
struct BudgetArgs {
    /// Stop after this many configurations
    #[arg(long, value_name = "N", default_value_t = Budget::default().configurations)]
    max_configurations: usize,

    /// Stop after this long, such as 10 or 0.5
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value_t = Budget::default().time.as_secs_f64())]
    timeout: f64,

    /// Stop when the tables take this much memory, such as 512M, 2G or a number of bytes
    #[arg(long, value_name = "SIZE", default_value_t = Size(Budget::default().memory))]
    max_memory: Size,
}

impl AnalysisArgs {
    /// The options of each analysis that was named under each `--refine`, in order and without repeats.
    pub fn options(&self) -> Result<Vec<Options>, Failure> {
        let summaries: Vec<String> = analysis::choose_summaries(built::catalog(), &self.summaries)?
            .into_iter()
            .map(String::from)
            .collect();
        if !summaries.is_empty() && !self.analyses.iter().any(|analysis| analysis.is_pushdown()) {
            return Err(OptionsError::NotPushdown(self.analyses[0]).into());
        }
        let chosen = built::queries().choose(&self.queries)?;
        self.analyses.iter().try_for_each(|&it| chosen.suit(it))?;
        let mut budget = Budget::default();
        budget.configurations = self.budget.max_configurations;
        budget.time = Duration::from_secs_f64(self.budget.timeout);
        budget.memory = self.budget.max_memory.0;
        let mut choices: Vec<_> = self.refine.iter().copied().map(Some).collect();
        choices.resize(choices.len().max(1), None);
        let mut all: Vec<Options> = Vec::new();
        for &analysis in &self.analyses {
            for &refine in &choices {
                let summaries = if analysis.is_pushdown() { summaries.clone() } else { Vec::new() };
                let (k, cap) = (self.k, self.cap);
                let options =
                    Options { analysis, k, cap, refine, summaries, budget, ..Options::default() };
                if !all.contains(&options) {
                    all.push(options);
                }
            }
        }
        Ok(all)
    }

    /// Sorted and without repeats, so that equal requests make equal dumps.
    pub fn queries(&self) -> Vec<String> {
        BTreeSet::from_iter(&self.queries).into_iter().cloned().collect()
    }

    /// For a command that takes one analysis. `advice` says what to do about several.
    pub fn only_options(&self, advice: &str) -> Result<Options, Failure> {
        let [options] = <[Options; 1]>::try_from(self.options()?).map_err(|_| {
            Failure::new(format!("this command takes one analysis, with one --refine; {advice}"))
        })?;
        Ok(options)
    }
}

#[derive(Debug, clap::Args)]
pub struct ClientArgs {
    /// Clients to run on the result, with commas between them; their relations join the dump
    #[arg(long = "client", value_name = "NAME", value_delimiter = ',')]
    clients: Vec<Client>,
}

impl ClientArgs {
    /// In one order and without repeats, so that equal requests make equal dumps.
    pub fn clients(&self) -> Vec<Client> {
        BTreeSet::from_iter(&self.clients).into_iter().copied().collect()
    }
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    /// Longer than any run, and short enough to add to the clock.
    const FOR_EVER: f64 = 1e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(seconds.min(FOR_EVER)),
        _ => Err("expected a number of seconds, such as 10 or 0.5"),
    }
}

/// A number of bytes. `K`, `M`, `G` and `T` are powers of 1,024, with or without `B` or `iB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size(pub usize);

const UNITS: [&str; 5] = ["", "K", "M", "G", "T"];

impl std::str::FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_uppercase();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
        match (number.trim().parse::<f64>(), UNITS.iter().position(|&known| known == unit)) {
            (Ok(number), Some(power)) if number >= 0.0 => {
                Ok(Self((number * 1024f64.powi(power as i32)) as usize))
            }
            _ => Err("expected a size, such as 512M, 2G or a number of bytes"),
        }
    }
}

impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let power = (self.0.trailing_zeros() as usize / 10).min(UNITS.len() - 1);
        write!(f, "{}{}", self.0 as u64 >> (10 * power), UNITS[power])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        for (text, bytes) in [
            ("4096", 4096),
            ("10b", 10),
            ("64k", 64 << 10),
            ("512M", 512 << 20),
            ("1GB", 1 << 30),
            ("1.5 GiB", 3 << 29),
        ] {
            assert_eq!(text.parse(), Ok(Size(bytes)), "{text}");
            assert_eq!(Size(bytes).to_string().parse(), Ok(Size(bytes)));
        }
        for text in ["", "G", "-1", "1X", "1GG", "inf", "lots"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
    }

    #[test]
    fn timeouts_are_never_negative_or_too_long_for_the_clock() {
        assert_eq!(["0.25", "inf"].map(seconds), [Ok(0.25), Ok(1e9)]);
        assert!(["-1", "nan", "soon"].map(seconds).iter().all(Result::is_err));
    }
}
