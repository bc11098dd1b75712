//! What to run, and within which limits.

use std::fmt;
use std::time::{Duration, Instant};

use clients::Client;
use domain::Refinements;
use engine::catalog::Catalog;
use engine::meter::{Allowance, Cancel};

/// An analysis. They differ in where the stack lives, and in how the store is kept.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Analysis {
    /// Classical CFA, with the stack in the store (appendix A)
    Cfa,
    /// Classical CFA with abstract garbage collection (section 4)
    Gcfa,
    /// Pushdown CFA (section 3)
    Pdcfa,
    /// Pushdown CFA with stack summaries in its configurations (section 6)
    Sscfa,
    /// Pushdown CFA with abstract garbage collection (section 7)
    Ssgcfa,
    /// Like ssgcfa, with a shared heap and a cap on configurations at each point
    Adaptive,
    /// Pushdown CFA with one shared store
    Global,
    /// ssgcfa if it stays small, else adaptive
    #[default]
    Auto,
}

impl Analysis {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cfa => "cfa",
            Self::Gcfa => "gcfa",
            Self::Pdcfa => "pdcfa",
            Self::Sscfa => "sscfa",
            Self::Ssgcfa => "ssgcfa",
            Self::Adaptive => "adaptive",
            Self::Global => "global",
            Self::Auto => "auto",
        }
    }

    /// Whether it matches returns with calls, and so supports stack summaries.
    pub fn is_pushdown(self) -> bool {
        !matches!(self, Self::Cfa | Self::Gcfa)
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Limits on one run. A run that passes one stops, and is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Budget {
    /// Configurations in the graph.
    pub configurations: usize,
    /// Wall-clock time.
    pub time: Duration,
    /// Bytes in the run's own tables and relations.
    pub memory: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { configurations: 2_000_000, time: Duration::from_secs(60), memory: 2 << 30 }
    }
}

/// How to analyse a program. Start from [`Options::default`]: some fields are hidden, and later
/// versions add more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// Which analysis.
    pub analysis: Analysis,
    /// Contexts are the last `k` call sites.
    pub k: usize,
    /// For `adaptive`: configurations at one program point before it is widened.
    pub cap: usize,
    /// The refinements. `None` is all of them for `auto`, and none for a named analysis.
    pub refine: Option<Refinements>,
    /// Stack summaries by name; several make a product. `sscfa` and `ssgcfa` keep them inside
    /// configurations, and the other pushdown analyses propagate them over the finished graph.
    pub summaries: Vec<String>,
    /// The clients to run on the finished graph. Each fills its field of the answer.
    pub clients: Vec<Client>,
    /// When to give up.
    pub budget: Budget,
    /// Measure each rule.
    pub profile: bool,
    /// Fill [`Answer::relations`](super::Answer::relations).
    pub relations: bool,
    /// Add the all-pairs ε-closure and `pred` to the relations. They are quadratic.
    pub full_closure: bool,
    /// Fill `Answer::source_map`.
    #[doc(hidden)]
    pub source_map: bool,
    /// Leave the graph's relations out of `Answer::relations`.
    #[doc(hidden)]
    pub source_only: bool,
    #[doc(hidden)]
    pub cancel: Option<Cancel>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            analysis: Analysis::default(),
            k: 0,
            cap: 8,
            refine: None,
            summaries: Vec::new(),
            clients: Vec::new(),
            budget: Budget::default(),
            profile: false,
            relations: false,
            full_closure: false,
            source_map: false,
            source_only: false,
            cancel: None,
        }
    }
}

impl Options {
    pub(crate) fn allowance(&self, started: Instant) -> Allowance {
        Allowance {
            cancel: self.cancel.clone(),
            deadline: started.checked_add(self.budget.time),
            memory: self.budget.memory,
            process: self.budget.memory,
            tuples: u64::MAX,
            profile: self.profile,
        }
    }

    /// The refinements that are in force.
    pub fn refinements(&self) -> Refinements {
        let usual =
            if self.analysis == Analysis::Auto { Refinements::ALL } else { Refinements::NONE };
        self.refine.unwrap_or(usual)
    }
}

/// Options that make no sense together.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionsError {
    /// No summary has this name.
    #[error("there is no summary `{0}`; `sscfa summaries` lists them")]
    UnknownSummary(String),
    /// The analysis keeps its stack in the store.
    #[error("{0} is not a pushdown analysis, so it takes no summary")]
    NotPushdown(Analysis),
    /// This build's `rules/summaries.rs` has a mistake.
    #[error("rules/summaries.rs: {0}")]
    BadSummary(String),
    /// No query has this name.
    #[error("there is no query `{0}`; `sscfa queries` lists them")]
    UnknownQuery(String),
    /// The query needs a summary, and the analysis keeps its stack in the store.
    #[error("the query `{0}` needs a summary, and {1} is not a pushdown analysis")]
    QueryNeedsStack(String, Analysis),
    /// This build's `rules/queries.rs` has a mistake.
    #[error("rules/queries.rs: {0}")]
    BadQuery(String),
}

/// The summaries with these names, sorted and without repeats.
pub fn choose_summaries(
    catalog: &Catalog,
    names: &[String],
) -> Result<Vec<&'static str>, OptionsError> {
    if let Some(mistake) = &catalog.mistake {
        return Err(OptionsError::BadSummary(mistake.clone()));
    }
    let known = || catalog.summaries.iter().map(|&(name, _)| name);
    match names.iter().find(|&name| known().all(|known| known != name)) {
        Some(name) => Err(OptionsError::UnknownSummary(name.clone())),
        None => Ok(known().filter(|known| names.iter().any(|name| name == known)).collect()),
    }
}
