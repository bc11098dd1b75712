//! The options that a dump records.

use std::time::Duration;

use analysis::{Analysis, Budget, Client, Options, Refinements};
use serde::{Deserialize, Serialize};

/// Among the names of `--relations`, it stands for all those that speak of the source.
pub const SOURCE: &str = "source";

/// What a dump was made with.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Recorded {
    Analysis(Settings),
    Run { fold_case: bool, max_steps: Option<u64> },
}

impl Recorded {
    pub fn fold_case(&self) -> bool {
        match *self {
            Self::Analysis(Settings { fold_case, .. }) | Self::Run { fold_case, .. } => fold_case,
        }
    }

    /// Whether a dump would hold a relation, if it had been computed.
    pub fn keeps(&self, name: &str, source: bool) -> bool {
        let Self::Analysis(Settings { relations, .. }) = self else { return true };
        relations.is_empty() || relations.iter().any(|it| it == name || source && it == SOURCE)
    }
}

/// The options that can change a dump.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    /// The analysis that was asked for.
    pub analysis: Analysis,
    pub k: usize,
    pub cap: usize,
    #[serde(default)]
    pub refine: Refinements,
    pub summaries: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clients: Vec<Client>,
    /// Sorted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub queries: Vec<String>,
    pub fold_case: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub keep_going: bool,
    pub full_closure: bool,
    /// The relations to keep, sorted. All of them if it is empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relations: Vec<String>,
    /// Whether none of those is the graph's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub source_only: bool,
    /// In a batch, the most steps of the run that the answer is compared with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub observe: Option<u64>,
    pub max_configurations: usize,
    pub max_memory: usize,
    /// Microseconds, since an integer is read back as it was written.
    pub timeout_us: u64,
}

impl Settings {
    pub fn new(options: &Options) -> Self {
        Self {
            analysis: options.analysis,
            k: options.k,
            cap: options.cap,
            refine: options.refinements(),
            summaries: options.summaries.clone(),
            clients: options.clients.clone(),
            queries: Vec::new(),
            fold_case: false,
            keep_going: false,
            full_closure: options.full_closure,
            relations: Vec::new(),
            source_only: options.source_only,
            observe: None,
            max_configurations: options.budget.configurations,
            max_memory: options.budget.memory,
            timeout_us: options.budget.time.as_micros().try_into().unwrap_or(u64::MAX),
        }
    }

    pub fn options(&self) -> Options {
        let mut budget = Budget::default();
        budget.configurations = self.max_configurations;
        budget.time = Duration::from_micros(self.timeout_us);
        budget.memory = self.max_memory;
        Options {
            analysis: self.analysis,
            k: self.k,
            cap: self.cap,
            refine: Some(self.refine),
            summaries: self.summaries.clone(),
            clients: self.clients.clone(),
            full_closure: self.full_closure,
            source_only: self.source_only,
            budget,
            ..Options::default()
        }
    }
}
