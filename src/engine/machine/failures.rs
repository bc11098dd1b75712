//! The "where" clauses of `rules/graph/failures.rs`: the call that a failure makes.

use domain::{Addr, Arguments, Conf, Home, Place, Set, Val, Vals};
use smallvec::SmallVec;
use syntax::signature::Kind;

use super::{Machine, Target};

impl Machine<'_> {
    /// Each address that an atom of `c` refers to, that atom's index, and where its culprits go.
    pub fn suspected(&mut self, c: Conf) -> SmallVec<[(Addr, u32, Addr); 2]> {
        let mut found = SmallVec::new();
        if self.shows_irritants && self.policy.has_heap() {
            for (index, atom) in self.suspects(self.confs[c].exp) {
                for addr in self.values(c, atom).references() {
                    found.push((addr, index, self.address(Place::Culprits(c), Home::Shared)));
                }
            }
        }
        found
    }

    /// Those of `vals` that can be irritants, as that atom of `c`.
    pub fn blamed(&mut self, c: Conf, index: u32, vals: &Vals) -> Option<Set> {
        let culprits = self.culprits(self.confs[c].exp, index, vals);
        (!culprits.is_empty()).then(|| self.set(culprits))
    }

    /// All that can be irritants at `c`. What is behind references is left to the heap.
    fn irritants_at(&mut self, c: Conf) -> Set {
        let mut sets: SmallVec<[Set; 4]> = SmallVec::new();
        for (index, atom) in self.suspects(self.confs[c].exp) {
            let vals = self.values(c, atom);
            sets.extend(self.blamed(c, index, &vals));
            if vals.references().next().is_some() {
                let behind = self.address(Place::Culprits(c), Home::Shared);
                sets.push(self.one(Val::reference(behind)));
            }
        }
        self.union_all(&sets)
    }

    /// The call that a failure at `c` makes, if this is a handler. Each has its own list of irritants.
    pub fn fail(&mut self, c: Conf, handler: Val) -> Target {
        let closure = self.closure(handler).filter(|_| self.fluid(c).is_none())?;
        let (clause, time) =
            (self.program.lambdas[closure.lambda].on_failure()?, self.home(closure));
        let (list, mut operands) = (self.irritants(clause.body, time), Set::EMPTY);
        if self.shows_irritants {
            operands = self.irritants_at(c);
        }
        let mut step = self.step(c);
        if step.m.is_unknown_code(time) {
            step.escape(operands);
            operands = step.m.one(Val::UNKNOWN);
        }
        step.put_field(list, 0, operands);
        // With a heap, the handler sees nothing of the configuration that fails.
        if let Some(&entry) = step.m.handlers.get(&handler) {
            return Some((entry, step.m.domain.writes.append(&step.m.draft.writes)));
        }
        let [kind, message] = [Kind::Symbol, Kind::String].map(|it| step.m.one(Val::top(it)));
        let listed = [kind, message, step.m.any_datum(clause.body, time)].into_iter().collect();
        let target =
            step.enter(closure, clause, &Arguments { listed, spread: None }).goto(clause.body)?;
        self.handlers.extend(self.domain.policy.has_heap().then_some((handler, target.0)));
        Some(target)
    }
}
