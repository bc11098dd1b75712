//! Definitions that a continuation can run twice. Each must keep one location, where the
//! normalizer would otherwise bind its variable anew, as `let` does. A record type must be a new one.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Expander;
use super::body::{Init, Pending};
use super::meaning::TopId;
use crate::program::{Origin, VarId};
use crate::source::Span;
use crate::term::{Item, Shape, TermId};

pub const CALL_CC: [&str; 2] = ["call/cc", "call-with-current-continuation"];

#[derive(Default)]
pub struct Reentry {
    /// How often the user has named `call/cc` so far.
    pub mentions: usize,
    /// The `letrec`s with an initializer that could capture its continuation.
    pub letrecs: Vec<TermId>,
    /// The record types that are made only once so far, inside the top-level forms being expanded.
    pub types: Vec<Span>,
    /// Those that each top-level form is part of, or has in it.
    types_of: FxHashMap<TermId, Vec<Span>>,
}

impl Reentry {
    /// Notes the definition of a record type that is made only once, and the `forms` that it became.
    pub fn note_type(&mut self, definition: Span, forms: &[Pending]) {
        for form in forms {
            match form.init {
                Init::Term(term, _) if form.env.depth == 0 => {
                    self.types_of.insert(term, vec![definition]);
                }
                _ => self.types.push(definition),
            }
        }
    }

    /// A top-level form with this `value` has become `whole`. It has the types from the `first` on.
    pub fn note_types(&mut self, first: usize, value: TermId, whole: TermId) {
        let mut types = self.types.split_off(first);
        types.extend(self.types_of.remove(&value).into_iter().flatten());
        if !types.is_empty() {
            self.types_of.insert(whole, types);
        }
    }
}

impl Expander {
    /// The variables of `call/cc` that the program refers to.
    fn capturers(&mut self) -> Vec<VarId> {
        CALL_CC.into_iter().filter_map(|name| self.linked(name)).collect()
    }

    /// Gives one location to each top-level variable that is defined between a form that can reach
    /// `call/cc` and one that could get hold of its continuation. The last item is the program's result.
    pub(super) fn allow_reentry_at_top(&mut self, items: &mut [Item]) {
        let mut work = self.capturers();
        if work.is_empty() {
            return;
        }
        let mut users: FxHashMap<VarId, Vec<usize>> = FxHashMap::default();
        for (index, item) in items.iter().enumerate() {
            item.uses.iter().for_each(|&var| users.entry(var).or_default().push(index));
        }
        let mut reaching = FxHashSet::default();
        while let Some(var) = work.pop() {
            let users = users.remove(&var).unwrap_or_default();
            work.extend(users.iter().filter_map(|&index| items[index].var));
            reaching.extend(users);
        }
        let (groups, mut ends) = (self.groups(items), FxHashMap::default());
        let running = items.iter().enumerate().filter(|(_, item)| self.runs(item));
        ends.extend(running.map(|(index, _)| (groups[index], index)));
        let mut end = None;
        for (index, item) in items.iter_mut().enumerate() {
            if reaching.contains(&index) && self.runs(item) {
                end = Some(ends[&groups[index]]).max(end);
            }
            if Some(index) < end {
                self.keep_location(item);
            }
            if Some(index) <= end {
                self.generative.extend(self.reentry.types_of.get(&item.init).into_iter().flatten());
            }
        }
    }

    /// A number for each item. No value can pass between items with different numbers.
    fn groups(&self, items: &[Item]) -> Vec<usize> {
        let defined: FxHashMap<VarId, usize> =
            items.iter().enumerate().filter_map(|(index, it)| Some((it.var?, index))).collect();
        // Unknown code and the built-in libraries can keep a value. The prelude keeps none past a form.
        let (mut groups, outside) = (UnionFind::new(items.len() + 1), items.len());
        let is_in_prelude = |var: &VarId| {
            self.definitions.variables.get(var).is_some_and(|it| it.env.top == TopId::PRELUDE)
        };
        for (index, item) in items.iter().enumerate() {
            for var in &item.uses {
                let is_library = || self.core.vars[*var].origin == Origin::Library;
                let kept = || (is_library() && !is_in_prelude(var)).then_some(outside);
                groups.union(index, defined.get(var).copied().or_else(kept).unwrap_or(index));
            }
            if self.linker.is_open {
                groups.union(index, outside);
            }
        }
        groups.into_labeling()
    }

    fn runs(&self, item: &Item) -> bool {
        !self.core.terms[item.init].quiet
    }

    /// What mentions itself is declared first, and assigned later.
    fn keep_location(&self, item: &mut Item) {
        item.uses.extend(item.var.filter(|&var| !self.is_fixed(var, item.init)));
    }

    /// Gives one location to each variable from the first of the `capturing` items that runs.
    pub(super) fn allow_reentry(
        &self,
        items: &mut [Item],
        capturing: impl IntoIterator<Item = usize>,
    ) {
        if let Some(first) = capturing.into_iter().filter(|&it| self.runs(&items[it])).min() {
            items[first..].iter_mut().for_each(|item| self.keep_location(item));
        }
    }

    /// Makes each `letrec` assign all its variables whenever an initializer returns.
    pub(super) fn allow_reentry_in_letrecs(&mut self) {
        if self.capturers().is_empty() {
            return;
        }
        for letrec in std::mem::take(&mut self.reentry.letrecs) {
            let span = self.core.terms[letrec].span;
            let Shape::Body { items, result } = &mut self.core.terms[letrec].shape else {
                continue;
            };
            let (bindings, result) = (std::mem::take(items), *result);
            let (mut items, mut assignments) = (Vec::new(), Vec::new());
            for item in bindings {
                let Some(var) = item.var.filter(|&var| !self.is_fixed(var, item.init)) else {
                    items.push(item);
                    continue;
                };
                let value = self.temporary(span);
                let (first, again) = (self.var(value, span), self.var(value, span));
                items.push(Item { var: Some(value), ..item });
                // Programs do count on `letrec*` here, so a variable gets its value at once too.
                items.push(Item { var: Some(var), init: first, uses: vec![value, var] });
                let init = self.assignment(var, again, span);
                assignments.push(Item { var: None, init, uses: vec![value, var] });
            }
            items.append(&mut assignments);
            self.core.terms[letrec].shape = Shape::Body { items, result };
        }
    }

    /// Whether `var` means the same however often it is bound to `init`.
    fn is_fixed(&self, var: VarId, init: TermId) -> bool {
        let is_value = matches!(self.core.terms[init].shape, Shape::Const(_) | Shape::Lambda(_));
        is_value && !self.core.vars[var].assigned
    }
}
