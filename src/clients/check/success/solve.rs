//! Runs the block `success` of `rules/clients/success.rs`, on a program or on what an edit concerns.

use std::collections::BTreeMap;
use std::hash::Hash;

use ::ascent::Lattice;
use engine::datalog::ascent;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use syntax::outline::{Outline, Unit};
use syntax::program::ExpId;
use syntax::signature::Kinds;
use syntax::versions::{Bytes, Redone, spread};

use super::slots::{Exit, Given, Slot};
use crate::check::fault::Fault;
use crate::check::sorts::Sorts;
use crate::text::Text;

/// Where the value of a slot goes.
#[derive(Clone, Copy)]
pub enum Use {
    Flows(Slot, Sorts),
    Passes(Slot, ExpId),
    Demands(Sorts, ExpId, Fault),
}

/// What the relations of the same names have for one slot.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Row {
    pub sorts: Option<Sorts>,
    pub suits: Option<Sorts>,
    pub upsets: Option<Sorts>,
    feeds: bool,
    given: Option<Sorts>,
}

/// What they have for the expressions of one unit.
#[derive(Default)]
pub struct Part {
    /// Only a use that leads to a fault is ever followed. These are of its own slots, sorted, and of others'.
    pub uses: Vec<(Slot, Use)>,
    pub borrows: Vec<(Slot, Use)>,
    pub miscounts: Vec<(ExpId, Fault)>,
    pub broken: Vec<(ExpId, Fault, Sorts)>,
    pub misused: Vec<(ExpId, Slot, Sorts)>,
    pub offered: Vec<(ExpId, Slot, Sorts)>,
    pub refused: Vec<(ExpId, Slot, Sorts, Sorts)>,
}

/// What the rules have derived, in the form from which they can go on to the next version.
#[derive(Default)]
pub struct Solution {
    /// Whether it must be the very solution of a fresh run. Otherwise it can have more sorts.
    pub must_be_least: bool,
    /// The steps of a procedure are left out, since nothing else can see them.
    pub(super) rows: FxHashMap<Slot, Row>,
    pub(super) parts: BTreeMap<Unit, Part>,
    /// A digest of what each unit was given, and the slots of others in that.
    read: FxHashMap<Unit, (u64, Vec<Slot>)>,
}

/// The units that read or write each slot, if they are several.
type Parties = FxHashMap<Slot, SmallVec<[Unit; 4]>>;

/// A lattice must be given one row for each key.
pub fn joined<K: Copy + Eq + Hash>(
    rows: impl IntoIterator<Item = (K, Sorts)>,
) -> FxHashMap<K, Sorts> {
    let mut all = FxHashMap::default();
    rows.into_iter().for_each(|(key, sorts)| _ = all.entry(key).or_insert(sorts).join_mut(sorts));
    all
}

impl Solution {
    pub(super) fn of(text: &Text, units: &BTreeMap<Unit, Given>) -> Solution {
        let mut solution = Solution::default();
        solution.derive_all(text, units);
        solution
    }

    /// Makes it that of a later version.
    pub(super) fn revise(&mut self, text: &Text, units: &BTreeMap<Unit, Given>) {
        let (outline, mut changed) = (&*text.outline, FxHashSet::default());
        let (mut bytes, before) = (Bytes::default(), self.read.len());
        for (&unit, given) in units {
            given.hash(&mut bytes);
            let digest = bytes.take_digest();
            if self.read.get(&unit).is_none_or(|it| it.0 != digest) {
                let others = given.slots().filter(|it| it.home(outline) != Some(unit));
                let others = Vec::from_iter(FxHashSet::from_iter(others));
                self.read.insert(unit, (digest, others));
                changed.insert(unit);
            }
        }
        self.read.retain(|unit, _| units.contains_key(unit));
        self.parts.retain(|unit, _| units.contains_key(unit));
        if before == 0 || (self.must_be_least && (before, 0) != (units.len(), changed.len())) {
            return self.derive_all(text, units);
        }
        let mut parties = Parties::default();
        for (&unit, (_, others)) in &self.read {
            for &slot in others {
                parties
                    .entry(slot)
                    .or_insert_with(|| slot.home(outline).into_iter().collect())
                    .push(unit);
            }
        }
        spread(outline, changed, |redone| self.redo(text, units, &parties, redone));
    }

    /// Gives the other units that must hear of what has changed.
    fn redo(
        &mut self,
        text: &Text,
        units: &BTreeMap<Unit, Given>,
        parties: &Parties,
        redone: Redone,
    ) -> FxHashSet<Unit> {
        let outline = &*text.outline;
        let Some(some) = redone.some() else {
            self.derive_all(text, units);
            return FxHashSet::default();
        };
        let units = Vec::from_iter(some.iter().filter_map(|it| units.get_key_value(it)));
        let is_own = |slot: Slot| slot.home(outline).is_some_and(|it| redone.has(it));
        let is_parameter = |slot: Slot| match slot {
            Slot::Var(var) => text.is_parameter[var],
            _ => matches!(slot, Slot::Optional(..)),
        };
        let is_border = |all: &[Unit]| {
            all.iter().any(|&it| redone.has(it)) && !all.iter().all(|&it| redone.has(it))
        };
        let border = parties.iter().filter(|it| is_border(it.1)).map(|it| *it.0);
        let border =
            Vec::from_iter(border.map(|it| (it, self.rows.remove(&it).unwrap_or_default())));
        units.iter().flat_map(|it| it.1.slots()).for_each(|it| _ = self.rows.remove(&it));

        // A slot keeps what the other side can have given it.
        let seed = |&(slot, row): &(Slot, Row)| match (is_own(slot), is_parameter(slot)) {
            (false, _) => (slot, row),
            (true, false) => (slot, Row { sorts: None, ..row }),
            (true, true) => (slot, Row { sorts: None, suits: None, upsets: None, ..row }),
        };
        self.derive(outline, &units, &Vec::from_iter(border.iter().map(seed)));

        let differs = |&&(slot, old): &&(Slot, Row)| {
            let new = self.rows.get(&slot).copied().unwrap_or_default();
            (old.sorts, old.feeds) != (new.sorts, new.feeds)
                || (new.feeds && old.given != new.given)
                || (is_parameter(slot) && (old.suits, old.upsets) != (new.suits, new.upsets))
        };
        border.iter().filter(differs).flat_map(|it| parties[&it.0].iter().copied()).collect()
    }

    fn derive_all(&mut self, text: &Text, units: &BTreeMap<Unit, Given>) {
        (self.rows, self.parts) = Default::default();
        self.derive(&text.outline, &Vec::from_iter(units), &[]);
    }

    fn derive(&mut self, outline: &Outline, units: &[(&Unit, &Given)], seeds: &[(Slot, Row)]) {
        fn all<T: Copy>(units: &[(&Unit, &Given)], rows: fn(&Given) -> &Vec<T>) -> Vec<T> {
            Vec::from_iter(units.iter().map(|it| &rows(it.1)[..])).concat()
        }
        let seeded = |part: fn(&Row) -> Option<Sorts>| {
            Vec::from_iter(seeds.iter().filter_map(|(slot, row)| Some((*slot, part(row)?))))
        };
        let flows = units.iter().flat_map(|it| &it.1.flows);
        let flows = joined(flows.map(|&(from, to, sorts)| ((from, to), sorts)));
        let suits = joined(all(units, |it| &it.suits).into_iter().chain(seeded(|it| it.suits)));
        let rules = ascent::ascent_run! {
            include_source!(client_rules::success::success);
            relation starts(Slot, Sorts) = all(units, |it| &it.starts);
            relation parameter(Slot) = all(units, |it| &it.parameter);
            lattice flows(Slot, Slot, Sorts) = flows.into_iter().map(|((from, to), sorts)| (from, to, sorts)).collect();
            relation narrows(Slot, Slot, Slot) = all(units, |it| &it.narrows);
            relation opens(Slot, Sorts, Slot, Slot) = all(units, |it| &it.opens);
            relation passes(Slot, Slot, ExpId) = all(units, |it| &it.passes);
            relation lends(Slot, Slot) = all(units, |it| &it.lends);
            relation joins(Slot, Slot, ExpId) = all(units, |it| &it.joins);
            relation stores(Slot, Slot) = all(units, |it| &it.stores);
            relation demands(Slot, Sorts, ExpId, Fault) = all(units, |it| &it.demands);
            lattice suits(Slot, Sorts) = suits.into_iter().collect();
            lattice sorts(Slot, Sorts) = seeded(|it| it.sorts);
            lattice upsets(Slot, Sorts) = seeded(|it| it.upsets);
            lattice given(Slot, Sorts) = seeded(|it| it.given);
            relation feeds(Slot) = seeds.iter().filter(|it| it.1.feeds).map(|it| (it.0,)).collect();
        };

        let mut put = |slot: Slot, set: &dyn Fn(&mut Row)| {
            if !matches!(slot, Slot::Step(e, _) if outline.owner[e].is_some()) {
                set(self.rows.entry(slot).or_default());
            }
        };
        rules.sorts.iter().for_each(|&(slot, it)| put(slot, &|row| row.sorts = Some(it)));
        rules.suits.iter().for_each(|&(slot, it)| put(slot, &|row| row.suits = Some(it)));
        rules.upsets.iter().for_each(|&(slot, it)| put(slot, &|row| row.upsets = Some(it)));
        rules.given.iter().for_each(|&(slot, it)| put(slot, &|row| row.given = Some(it)));
        rules.feeds.iter().for_each(|&(slot,)| put(slot, &|row| row.feeds = true));

        let upset: FxHashSet<Slot> = rules.upsets.iter().map(|it| it.0).collect();
        let mut parts = FxHashMap::default();
        for (&unit, given) in units.iter().copied() {
            let demands = given
                .demands
                .iter()
                .map(|&(slot, it, e, fault)| (slot, Use::Demands(it, e, fault)));
            let passes = given.passes.iter().map(|&(from, to, e)| (from, Use::Passes(to, e)));
            let uses = demands.chain(passes).filter(|it| upset.contains(&it.0)).collect();
            parts
                .insert(unit, Part { uses, miscounts: given.miscounts.clone(), ..Part::default() });
        }
        for &(from, to, sorts) in rules.flows.iter().filter(|it| upset.contains(&it.0)) {
            let part = to.home(outline).and_then(|it| parts.get_mut(&it));
            part.into_iter().for_each(|it| it.uses.push((from, Use::Flows(to, sorts))));
        }
        macro_rules! sort_out {
            ($($relation:ident)*) => {$(for row in rules.$relation {
                parts.entry(outline.unit(row.0)).or_default().$relation.push(row);
            })*};
        }
        sort_out!(broken misused offered refused);
        for (&unit, part) in &mut parts {
            part.borrows =
                part.uses.extract_if(.., |it| it.0.home(outline) != Some(unit)).collect();
            part.uses.sort_by_key(|it| it.0);
        }
        self.parts.extend(parts);
    }
}
