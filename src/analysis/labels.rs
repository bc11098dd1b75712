//! Sets of values as sorted names.

use std::sync::Arc;

use domain::{Domain, Val, Vals, Values};
use rustc_hash::FxHashMap;

/// The names of values. Large programs have the same few sets at thousands of variables.
pub struct Labels {
    escaped: Vals,
    values: FxHashMap<Val, Arc<str>>,
    sets: FxHashMap<Vals, Values>,
}

impl Labels {
    /// For a graph in which `unknown` stands for these.
    pub fn new(escaped: &Vals) -> Labels {
        Labels {
            escaped: escaped.clone(),
            values: FxHashMap::default(),
            sets: FxHashMap::default(),
        }
    }

    pub fn of(&mut self, domain: &Domain<'_>, vals: &Vals) -> Values {
        let names = self.sets.entry(vals.clone()).or_insert_with(|| {
            let name = |val: Val| {
                self.values.entry(val).or_insert_with(|| domain.label(val).into()).clone()
            };
            sorted(vals.implicit(&self.escaped).iter().map(name).collect())
        });
        names.clone()
    }
}

pub fn sorted(mut names: Vec<Arc<str>>) -> Values {
    names.sort_unstable();
    names.dedup();
    names.into()
}
