//! Built-in code that uses the project's own libraries, and so is linked inside the program.

use rustc_hash::FxHashMap;

use super::Expander;
use crate::program::VarId;
use crate::term::{Item, Shape, TermId};

impl Expander {
    /// Moves each of `linked` that needs a variable of `body` to straight after the last that it needs.
    pub(super) fn move_inward(&mut self, linked: &mut Vec<Item>, body: TermId) {
        let Shape::Body { items, .. } = &mut self.core.terms[body].shape else { return };
        // How many of the body's items must come before a variable can be used.
        let mut after: FxHashMap<VarId, usize> =
            (1..).zip(items.iter()).filter_map(|(count, it)| Some((it.var?, count))).collect();
        let place = |item: &Item, after: &FxHashMap<VarId, usize>| {
            item.uses.iter().filter_map(|var| after.get(var).copied()).max()
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for item in linked.iter() {
                if let (Some(var), Some(count)) = (item.var, place(item, &after)) {
                    has_grown |= after.insert(var, count) != Some(count);
                }
            }
        }
        let moved: Vec<_> = linked.extract_if(.., |it| place(it, &after).is_some()).collect();
        if !moved.is_empty() {
            let own = (1..).zip(std::mem::take(items)).map(|(count, it)| (Some(count), it));
            let mut all: Vec<_> =
                own.chain(moved.into_iter().map(|it| (place(&it, &after), it))).collect();
            all.sort_by_key(|&(count, _)| count);
            *items = all.into_iter().map(|(_, it)| it).collect();
        }
    }
}
