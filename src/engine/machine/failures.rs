//! The "where" clauses of `rules/graph/failures.rs`: the call that a failure makes.

use domain::{Addr, Arguments, Closure, Conf, Home, Place, Set, Tag, Val, Vals};
use smallvec::SmallVec;
use syntax::program::LambdaId;
use syntax::signature::Kind;

use super::{Machine, Target};

/// With a heap, a failure calls this many handlers itself. It leaves more to `%any-handler`.
const MOST_HANDLERS: usize = 8;

impl Machine<'_> {
    /// Whether a failure at `c` adds anything. Unknown code raises whatever it likes in any case.
    #[inline]
    pub fn can_fail(&self, c: Conf) -> bool {
        !self.calls_held(c)
            && self.any_handler().is_none_or(|it| self.outline.owner[self.confs[c].exp] != Some(it))
    }

    fn any_handler(&self) -> Option<LambdaId> {
        self.outline.usage[self.program.landmarks.any_handler?].known
    }

    /// Where the heap gathers the handlers that are too many to keep apart.
    pub(super) fn all_handlers(&self) -> Option<Addr> {
        self.program.landmarks.handlers.map(|var| self.fixed_address(var))
    }

    /// That of unknown code is never merged with others, or it would catch what they do.
    pub(super) fn is_unknown_handler(&self, val: Val) -> bool {
        self.closure(val).is_some_and(|it| it.site.is_some() && it.site == self.unknown_site())
    }

    /// The handlers among some answers, if they are too many, and where they are gathered.
    #[inline]
    pub fn merged_handlers(&self, answers: &Vals) -> Option<(Addr, Vals)> {
        let all = self.all_handlers().filter(|_| self.are_too_many(answers))?;
        let own = answers
            .tagged(Tag::Of(Kind::Procedure))
            .filter(|&it| !it.is_top() && !self.is_unknown_handler(it));
        Some((all, own.collect()))
    }

    fn are_too_many(&self, answers: &Vals) -> bool {
        self.has_over(MOST_HANDLERS, Kind::Procedure, answers)
            || answers.contains(Val::top(Kind::Procedure))
    }

    /// What a failure calls, given the answers on its stack.
    pub(super) fn on_failure(&mut self, answers: &Vals) -> SmallVec<[Val; 4]> {
        let handlers = answers.tagged(Tag::Of(Kind::Procedure));
        let Some(any) = self.any_handler().filter(|_| self.are_too_many(answers)) else {
            return handlers.collect();
        };
        let any = self.new_closure(Closure::bare(any));
        handlers.filter(|&it| self.is_unknown_handler(it)).chain([any]).collect()
    }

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
        if let Some(&known) = self.irritants.get(&c) {
            return known;
        }
        let mut sets: SmallVec<[Set; 4]> = SmallVec::new();
        for (index, atom) in self.suspects(self.confs[c].exp) {
            let vals = self.values(c, atom);
            sets.extend(self.blamed(c, index, &vals));
            if vals.references().next().is_some() {
                let behind = self.address(Place::Culprits(c), Home::Shared);
                sets.push(self.one(Val::reference(behind)));
            }
        }
        let all = self.union_all(&sets);
        *self.irritants.entry(c).or_insert(all)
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
