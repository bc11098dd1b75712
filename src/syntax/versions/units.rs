//! Works something out again for the parts of a program that an edit concerns, and no others.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::outline::{Outline, Unit};

/// Some units, or all.
#[derive(Clone, Copy)]
pub struct Redone<'a>(Option<&'a FxHashSet<Unit>>);

impl<'a> Redone<'a> {
    pub const ALL: Redone<'static> = Redone(None);

    #[inline]
    pub fn has(self, unit: Unit) -> bool {
        self.0.is_none_or(|it| it.contains(&unit))
    }

    /// The units, unless they are all.
    pub fn some(self) -> Option<&'a FxHashSet<Unit>> {
        self.0
    }
}

/// Calls `redo` on the `changed` units, and then on those whose inputs it says that it has altered, until
/// there are none. Each unit's results then follow from its inputs, so together they are a fixed point,
/// if not always the least. Once that has cost half as much, it does all units at once.
pub fn spread(
    outline: &Outline,
    mut changed: FxHashSet<Unit>,
    mut redo: impl FnMut(Redone) -> FxHashSet<Unit>,
) {
    let mut sizes: FxHashMap<Unit, usize> = FxHashMap::default();
    outline.by_unit().for_each(|(unit, exps)| *sizes.entry(unit).or_default() += exps.len());
    let mut left = outline.preorder.len() / 2;
    while !changed.is_empty() {
        let cost = changed.iter().map(|it| sizes.get(it).unwrap_or(&1)).sum();
        let Some(rest) = left.checked_sub(cost) else { return drop(redo(Redone::ALL)) };
        let mut concerned = redo(Redone(Some(&changed)));
        concerned.retain(|it| !changed.contains(it));
        (changed, left) = (concerned, rest);
    }
}
