//! Runs the block `endings` of `rules/clients/success.rs`, which is not monotone and so sees every unit.

use std::collections::BTreeMap;

use engine::datalog::ascent;
use rustc_hash::FxHashSet;
use syntax::outline::{Outline, Unit};
use syntax::program::ExpId;

use super::slots::{Given, Slot};
use crate::check::sorts::Sorts;

#[derive(Default)]
pub struct Endings {
    pub ends: Vec<(ExpId,)>,
    pub ends_in: Vec<(ExpId, ExpId)>,
    pub entered: Vec<(ExpId,)>,
    /// A call, the body that it enters, and the row of `lends` that it has if that ends.
    pub loans: Vec<(ExpId, ExpId, Slot, Slot)>,
}

impl Endings {
    /// Gives the `units` the rows that depend on which bodies end.
    pub fn conclude(self, outline: &Outline, units: &mut BTreeMap<Unit, Given>) {
        let rules = ascent::ascent_run! {
            include_source!(client_rules::success::endings);
            relation ends(ExpId) = self.ends;
            relation ends_in(ExpId, ExpId) = self.ends_in;
            relation entered(ExpId) = self.entered;
        };
        let mut endless = Vec::from_iter(rules.endless.into_iter().map(|it| it.0));
        endless.sort_unstable();
        for &body in &endless {
            let given = units.entry(outline.unit(body)).or_default();
            given.starts.push((Slot::Leaves(body), Sorts::ANY));
        }
        let endless = FxHashSet::from_iter(endless);
        for (e, _, to, from) in self.loans.into_iter().filter(|it| !endless.contains(&it.1)) {
            units.entry(outline.unit(e)).or_default().lends.push((to, from));
        }
    }
}
