//! The slot that stands for each variable at one point of a walk, as tests and uses narrow it.

use std::mem;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use syntax::program::{ExpId, VarId};

use super::slots::{Given, Slot};
use crate::check::sorts::Sorts;

/// What a test says of some variables: the slots that bound each if it is true, and if it is false.
pub type Tests = SmallVec<[(VarId, [Slot; 2]); 1]>;

/// A branch hands on what it has learnt of no more variables than this.
const MOST_LEARNT: usize = 16;

/// One way in which an expression gives its value.
pub struct Ending {
    pub value: Slot,
    pub tests: Tests,
    /// The variables that were narrowed on the way.
    pub learnt: SmallVec<[(VarId, Slot); 2]>,
}

/// What each unit has for itself, so that its rows do not depend on the others.
pub struct Own(Given, FxHashMap<Sorts, Slot>);

pub struct Versions {
    pub given: Given,
    constants: FxHashMap<Sorts, Slot>,
    current: FxHashMap<VarId, Slot>,
    /// Each narrowing that is in force, with the slot from before it.
    trail: Vec<(VarId, Slot)>,
    /// The sorts of each constant. What one lets through needs no rule.
    known: FxHashMap<Slot, Sorts>,
    /// The expression that the walk is at, and how many slots it has.
    pub at: (ExpId, u32),
}

impl Versions {
    pub fn at(root: ExpId) -> Self {
        let (given, constants, current, trail, known) = Default::default();
        Versions { given, constants, current, trail, known, at: (root, 0) }
    }

    /// Starts a unit inside the top level.
    pub fn put_aside(&mut self) -> Own {
        Own(mem::take(&mut self.given), mem::take(&mut self.constants))
    }

    /// Goes back to the top level, and gives the rows of that unit.
    pub fn take_up(&mut self, Own(given, constants): Own) -> Given {
        self.constants = constants;
        mem::replace(&mut self.given, given)
    }

    pub fn fresh(&mut self) -> Slot {
        self.at.1 += 1;
        Slot::Step(self.at.0, self.at.1 - 1)
    }

    pub fn constant(&mut self, sorts: Sorts) -> Slot {
        self.constants.get(&sorts).copied().unwrap_or_else(|| {
            let slot = self.fresh();
            self.constants.insert(sorts, slot);
            self.known.insert(slot, sorts);
            self.given.starts.extend((sorts != Sorts::NONE).then_some((slot, sorts)));
            slot
        })
    }

    pub fn of(&self, var: VarId) -> Slot {
        self.current.get(&var).copied().unwrap_or(Slot::Var(var))
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.current.extend(self.trail.drain(mark..).rev());
    }

    fn set(&mut self, var: VarId, slot: Slot) {
        self.trail.push((var, self.of(var)));
        self.current.insert(var, slot);
    }

    /// A slot with the sorts that both `from` and `by` have.
    pub fn both(&mut self, from: Slot, by: Slot) -> Slot {
        let to = self.fresh();
        match self.known.get(&by) {
            Some(&sorts) => self.given.flows.push((from, to, sorts)),
            None => self.given.narrows.push((by, from, to)),
        }
        to
    }

    /// Has `to` hold `from` if the `gate` can have one of the `keys`.
    pub fn open(&mut self, gate: Slot, keys: Sorts, from: Slot, to: Slot) {
        match self.known.get(&gate) {
            Some(sorts) => {
                self.given.flows.extend(sorts.meets(keys).then_some((from, to, Sorts::ANY)))
            }
            None => self.given.opens.push((gate, keys, from, to)),
        }
    }

    pub fn narrow(&mut self, var: VarId, by: Slot) {
        let slot = self.both(self.of(var), by);
        self.set(var, slot);
    }

    pub fn limit(&mut self, var: VarId, sorts: Sorts) {
        let slot = self.fresh();
        self.given.flows.push((self.of(var), slot, sorts));
        self.set(var, slot);
    }

    /// An ending here, with what has been learnt since `mark` of the variables that are `wanted`.
    pub fn ending(
        &self,
        value: Slot,
        tests: Tests,
        mark: usize,
        wanted: impl Fn(VarId) -> bool,
    ) -> Ending {
        let recent = self.trail[mark..].iter().rev().take(MOST_LEARNT).map(|it| it.0);
        let learnt = recent.filter(|&var| wanted(var)).map(|var| (var, self.of(var))).collect();
        Ending { value, tests, learnt }
    }

    /// Has `into` hold `from` if the `value` of an ending is true, and likewise if it is false.
    pub fn split(&mut self, var: VarId, from: Slot, value: Slot, tests: &Tests, into: [Slot; 2]) {
        let bounds = tests.iter().find(|it| it.0 == var).map(|it| it.1);
        for (side, keys) in [Sorts::TRUTHY, Sorts::FALSE].into_iter().enumerate() {
            let from = bounds.map_or(from, |by| self.both(from, by[side]));
            self.open(value, keys, from, into[side]);
        }
    }

    /// Goes on after all the `endings`, and gives what their value says if it `is_tested`.
    pub fn join(&mut self, endings: &[Ending], is_tested: bool) -> Tests {
        let mut vars: Vec<VarId> = Vec::new();
        let told =
            endings.iter().flat_map(|it| it.tests.iter().map(|it| it.0).filter(|_| is_tested));
        for var in told.chain(endings.iter().flat_map(|it| &it.learnt).map(|it| it.0)) {
            if vars.len() < MOST_LEARNT && !vars.contains(&var) {
                vars.push(var);
            }
        }
        let mut tests = Tests::new();
        for var in vars {
            let (before, after, sides) = (self.of(var), self.fresh(), [self.fresh(), self.fresh()]);
            for Ending { value, tests, learnt } in endings {
                let from = learnt.iter().find(|it| it.0 == var).map_or(before, |it| it.1);
                self.open(*value, Sorts::ANY, from, after);
                if is_tested {
                    self.split(var, from, *value, tests, sides);
                }
            }
            self.set(var, after);
            tests.extend(is_tested.then_some((var, sides)));
        }
        tests
    }
}
