//! The queries of a build, and the choice of some.

use clients::RULES;
use clients::query::Query;
use engine::catalog::{Catalog, at_line_of};

use super::options::{Analysis, OptionsError};

/// What `rules/queries.rs` declares.
#[derive(Debug)]
pub struct Queries {
    /// By name.
    pub all: Vec<Query>,
    mistake: Option<String>,
}

/// Some of them, by name.
#[derive(Clone, Debug, Default)]
pub struct Chosen {
    pub queries: Vec<&'static Query>,
    pub known: &'static [Query],
}

impl Queries {
    /// `source` is the text of their rules.
    pub fn new(mut all: Vec<Query>, source: &str, catalog: &Catalog) -> Queries {
        all.sort_by_key(|it| it.name);
        let mistake = mistake(&all, catalog).map(|(name, why)| at_line_of(source, name, &why));
        Queries { all, mistake }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.all.iter().map(|it| it.name)
    }

    pub fn choose(&'static self, names: &[String]) -> Result<Chosen, OptionsError> {
        if let Some(mistake) = &self.mistake {
            return Err(OptionsError::BadQuery(mistake.clone()));
        }
        if let Some(name) = names.iter().find(|&name| self.names().all(|known| known != name)) {
            return Err(OptionsError::UnknownQuery(name.clone()));
        }
        let queries = self.all.iter().filter(|it| names.iter().any(|name| name == it.name));
        Ok(Chosen { queries: queries.collect(), known: &self.all })
    }
}

impl Chosen {
    pub fn names(&self) -> Vec<&'static str> {
        self.queries.iter().map(|it| it.name).collect()
    }

    /// Whether an analysis can answer them.
    pub fn suit(&self, analysis: Analysis) -> Result<(), OptionsError> {
        match self.queries.iter().find(|it| !it.summaries.is_empty() && !analysis.is_pushdown()) {
            Some(query) => Err(OptionsError::QueryNeedsStack(query.name.into(), analysis)),
            None => Ok(()),
        }
    }

    /// The summaries that they need, sorted.
    pub fn summaries(&self) -> Vec<&'static str> {
        let all = self.queries.iter().flat_map(|it| it.summaries).copied();
        all.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}

/// The name that is wrong, and how.
fn mistake(all: &[Query], catalog: &Catalog) -> Option<(&'static str, String)> {
    let is_word = |name: &str| {
        name.split('-').all(|it| !it.is_empty() && it.chars().all(|c| c.is_ascii_alphanumeric()))
    };
    let is_summary = |name: &str| catalog.summaries.iter().any(|it| it.0 == name);
    all.iter().enumerate().find_map(|(index, &Query { name, summaries, .. })| {
        if let Some(&summary) = summaries.iter().find(|it| !is_summary(it)) {
            return Some((
                summary,
                format!("there is no summary `{summary}` in rules/summaries.rs"),
            ));
        }
        let why = match name {
            _ if !is_word(name) => {
                "cannot name a query: use letters and digits, with hyphens between"
            }
            _ if RULES.iter().any(|rule| rule.id == name) => "is a rule of `check` already",
            _ if all[..index].iter().any(|it| it.name == name) => "names two queries",
            _ => return None,
        };
        Some((name, format!("`{name}` {why}")))
    })
}
