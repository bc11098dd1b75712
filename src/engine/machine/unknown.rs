//! The "where" clauses of `rules/graph/unknown.rs`: handing values and control to unknown code.

use domain::{
    Addr, Arguments, Closure, Conf, Frame, Home, Place, Primitive, Seen, Set, Tag, Val, Vals, fetch,
};
use rustc_hash::FxHashSet;
use syntax::signature::{Kind, Kinds};

use super::step::Step;
use super::{Machine, Target};

/// Where a call can spill, it goes to this many procedures itself.
pub const MOST_CALLEES: usize = 64;

impl Machine<'_> {
    /// Whether `c` is where unknown code calls what it holds.
    #[inline]
    pub fn calls_held(&self, c: Conf) -> bool {
        self.unknown_code.is_some() && self.outline.owner[self.confs[c].exp] == self.unknown_code
    }

    /// Whether a frame is one of the model's, or of a built-in procedure that it calls.
    pub fn is_unknown_frame(&self, frame: Frame) -> bool {
        self.is_unknown_code(self.frames[frame].time)
    }

    /// Where the heap has the procedures that unknown code holds.
    pub fn held(&mut self) -> Addr {
        self.address(Place::Held, Home::Shared)
    }

    /// Unknown code gains nothing by calling itself, or data. Each such call would add stores.
    pub fn worth_calling(&self, held: &Vals) -> Vals {
        let is_known =
            |&val: &Val| self.closure(val).is_some_and(|f| Some(f.lambda) != self.on_unknown);
        held.tagged(Tag::Of(Kind::Procedure)).filter(is_known).collect()
    }

    /// Whether the call `c` leaves the procedures at an address to unknown code, now that it has `vals` too.
    #[inline]
    pub fn spills(&mut self, c: Conf, addr: Addr, vals: &Vals) -> bool {
        if !self.policy.spills || self.on_unknown.is_none() || self.calls_held(c) {
            return false;
        }
        let known = self.memos.callees.entry(addr).or_default();
        if known.iter().nth(MOST_CALLEES).is_none() {
            *known = known.union(&vals.only(Kinds::of(&[Kind::Procedure])));
        }
        known.iter().nth(MOST_CALLEES).is_some()
    }

    /// The values at an address that the call `c` goes to itself.
    #[inline]
    pub fn called(&mut self, c: Conf, addr: Addr, vals: &Vals) -> Vals {
        if self.spills(c, addr, vals) {
            vals.without(Tag::Of(Kind::Procedure))
        } else {
            vals.clone()
        }
    }

    /// Whether the primitive at `c` is given a port that may be unknown code's.
    #[inline]
    pub fn has_unknown_port(&self, c: Conf, seen: &Seen) -> bool {
        let port = || self.primitive(c)?.port();
        self.on_unknown.is_some()
            && port().is_some_and(|index| seen.exact(index).contains(Val::UNKNOWN))
    }

    /// Whether `c` uses a current port, in a program where that can be unknown code's.
    #[inline]
    pub fn uses_current_port(&self, c: Conf) -> bool {
        let lacks_port = |p: Primitive<'_>| p.port().is_some_and(|index| index >= p.count());
        self.on_unknown.is_some() && self.primitive(c).is_some_and(lacks_port)
    }
}

impl Step<'_, '_> {
    /// Gives the operand of `p` to unknown code, and binds its variable to what such code can call.
    pub fn hand_over(mut self, p: &Primitive<'_>) -> Self {
        let operands = self.m.eval_all(self.from, p.operands);
        self.escape_all(&operands);
        let (escaped, held) = (self.m.escaped(), self.m.held());
        let callable = match self.m.policy.has_heap() {
            true => Vals::one(Val::reference(held)),
            false => self.m.worth_calling(&self.m.sets[fetch(&self.m.draft.store, escaped)]),
        };
        let callable = self.m.set(callable);
        self.bind(p.var, callable)
    }

    /// Ends the transition in unknown code, under `frame`.
    pub fn call_unknown(self, frame: Frame) -> Target {
        let lambda = self.m.on_unknown?;
        let clause = &self.m.program.lambdas[lambda].clauses[0];
        let step =
            if self.m.policy.pushdown { self.push_summary(frame) } else { self.store_frame(frame) };
        step.enter(Closure::bare(lambda), clause, &Arguments::default()).goto(clause.body)
    }

    pub(super) fn escape_all(&mut self, operands: &Arguments) {
        operands.listed.iter().chain(&operands.spread).for_each(|&value| self.escape(value));
    }

    /// Unknown code can read every field of what it holds, and write anything there. In the heap,
    /// the rules for `escaped` see to that.
    pub(super) fn escape(&mut self, value: Set) {
        let (held, unknown) = (self.m.escaped(), self.m.one(Val::UNKNOWN));
        self.put(held, value);
        if self.m.policy.has_heap() {
            return;
        }
        let mut pending: Vec<Val> = self.m.sets[fetch(&self.m.draft.store, held)].iter().collect();
        let mut visited: FxHashSet<Val> = pending.iter().copied().collect();
        while let Some(object) = pending.pop() {
            for field in self.m.fields(object) {
                self.put_field(object, field, unknown);
                let store = &self.m.draft.store;
                let contents = self.m.domain.field(object, field, |_, cell| fetch(store, cell));
                let contents = self.m.uncounted(contents);
                pending.extend(self.m.sets[contents].iter().filter(|&val| visited.insert(val)));
            }
        }
        let reached = self.m.set(visited.into_iter().collect());
        self.put(held, reached);
    }
}
