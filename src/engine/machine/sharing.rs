//! Widening: moving local bindings to the shared heap, and the caps that decide when.

use rustc_hash::{FxHashMap, FxHashSet};

use super::step::Step;
use super::{Machine, Target};
use crate::indices::Map;
use domain::{Binding, Closure, Conf, Configuration, Domain, Home, Place, Set, Stores};
use domain::{Calls, Time, Val, Vals, Writes, fetch};
use syntax::program::ExpId;

/// For `auto`: the sizes of procedure that get a lower cap, and the returns that one call keeps apart.
const LARGE: usize = 40;
const VERY_LARGE: usize = 100;
const COMEBACKS: usize = 64;
/// Past this many calls by unknown code, the program is a library or an application to `auto`.
const FEW_HELD_CALLS: usize = 64;

/// A program point. Built-in code has one for each of the user's calls.
type Point = (ExpId, Option<ExpId>);

#[derive(Default)]
pub struct Caps {
    /// Configurations with local bindings, at each point.
    points: Map<Point, usize>,
    /// Returns that each procedure entry has kept apart.
    returns: Map<Conf, usize>,
    /// The merged return of an entry or a call.
    merged: Map<Conf, Option<Conf>>,
    /// The procedures that unknown code has entered, in each way that it can.
    pub(super) held_calls: usize,
    /// Returns that each call has seen.
    comebacks: Map<Conf, usize>,
    /// The configurations that stand for all those past a point's cap.
    pub widened: FxHashSet<Conf>,
    /// Each set with its closures re-addressed.
    twins: FxHashMap<Set, Set>,
}

impl Machine<'_> {
    /// `auto` keeps fewer apart in a large procedure, and where a context already tells callers apart.
    /// So it does where `unknown` is nearly everywhere, and fills the caps to no gain.
    fn cap_at(&self, exp: ExpId, time: Time) -> usize {
        let Stores::Split { cap } = self.policy.stores else { return usize::MAX };
        if !self.policy.rations {
            return cap;
        }
        let size =
            self.outline.owner[self.on_behalf_of(exp, time)].map_or(0, |it| self.survey.sizes[it]);
        let is_wide_open = self.is_wide_open();
        match size {
            _ if is_wide_open && self.times[time].site.is_some() => 0,
            _ if self.is_coarse(self.on_behalf_of(exp, time)) => 0,
            _ if size > VERY_LARGE => cap.min(1),
            _ if size > LARGE || is_wide_open || self.times[time].chain != Calls::NONE => {
                cap.min(2)
            }
            _ => cap,
        }
    }

    /// Retires `c`, and so empties its point: all the configurations there are retired together.
    pub(crate) fn retire(&mut self, c: Conf, nowhere: ExpId) {
        let Configuration { exp, time, .. } = self.confs[c];
        *self.memos.caps.points.entry((exp, self.domain.times[time].site)).0 = 0;
        self.memos.caps.widened.remove(&c);
        self.domain.retire(c, nowhere);
    }

    /// Whether `auto` takes the program for a library or an application.
    #[inline]
    pub(super) fn is_wide_open(&self) -> bool {
        self.policy.rations && self.memos.caps.held_calls > FEW_HELD_CALLS
    }

    /// Whether `c` enters a procedure whose returns are worked out once for all its callers.
    pub fn is_summarized(&self, c: Conf) -> bool {
        self.policy.has_heap()
            && self.outline.is_body[self.confs[c].exp]
            && self.confs[c].merged.is_none()
    }

    /// The return that callers of `entry` see for the return `c`: itself, or the merged one.
    pub fn leave(&mut self, entry: Conf, c: Conf) -> Target {
        let Configuration { exp, time, .. } = self.confs[entry];
        let cap = if self.memos.caps.widened.contains(&entry) { 0 } else { self.cap_at(exp, time) };
        if cap > 0 {
            let kept = self.memos.caps.returns.entry(entry).0;
            if *kept < cap {
                *kept += 1;
                return Some((c, Writes::NONE));
            }
        }
        self.merge_return(entry, c)
    }

    /// The return that the call `c` sees for a callee's return `out`: itself, or the merged one.
    pub fn come_back(&mut self, c: Conf, out: Conf) -> Target {
        if self.calls_held(c) {
            return self.merge_return(c, out);
        }
        if self.policy.rations {
            let seen = self.memos.caps.comebacks.entry(c).0;
            *seen += 1;
            if *seen > COMEBACKS {
                return self.merge_return(c, out);
            }
        }
        Some((out, Writes::NONE))
    }

    /// Adds the value of the return `c` to the merged return from `entry`.
    fn merge_return(&mut self, entry: Conf, c: Conf) -> Target {
        let Configuration { exp, time, .. } = self.confs[entry];
        let (mut value, result) =
            (self.returned(c)?, self.address(Place::Result(entry), Home::Shared));
        let (escapes, mut step) = (self.calls_held(entry), self.step(c));
        if escapes {
            // The results of all that has escaped must meet nowhere else, or they would make a crowd.
            step.escape(value);
            value = step.m.one(Val::UNKNOWN);
        }
        step.put(result, value);
        if let Some(&Some(merged)) = step.m.memos.caps.merged.get(&entry) {
            return Some((merged, step.m.domain.writes.append(&step.m.draft.writes)));
        }
        step.time = time;
        step.m.draft.env.clear();
        step.m.draft.store.clear();
        let target = step.finish(exp, Some(result))?;
        *self.memos.caps.merged.entry(entry).0 = Some(target.0);
        Some(target)
    }

    /// `set` with every closure's local addresses replaced by their twins.
    pub(super) fn twin_set(&mut self, set: Set) -> Set {
        let domain = &mut self.domain;
        *self.memos.caps.twins.entry(set).or_insert_with(|| {
            let vals = domain.sets[set].clone();
            let twins: Vals = vals.iter().map(|val| twin_value(domain, val)).collect();
            domain.set(twins)
        })
    }
}

fn twin_value(domain: &mut Domain<'_>, val: Val) -> Val {
    let Some(closure) = domain.closure(val) else { return val };
    let mut env = domain.envs[closure.env].to_vec();
    twin_env(domain, &mut env);
    let env = domain.envs.intern(&env);
    domain.new_closure(Closure { env, ..closure })
}

fn twin_env(domain: &Domain<'_>, env: &mut Vec<Binding>) {
    env.retain_mut(|(var, addr)| {
        *addr = addr.twin();
        *addr != domain.fixed_address(*var)
    });
}

impl Step<'_, '_> {
    /// `value` as the heap can hold it: its closures' local bindings are copied there first.
    pub(super) fn share(&mut self, value: Set) -> Set {
        if self.m.draft.store.is_empty() {
            return value;
        }
        let twin = self.twin_and_queue(value);
        self.copy_queued();
        twin
    }

    fn twin_and_queue(&mut self, value: Set) -> Set {
        let touched = self.m.touches(value);
        let Machine { domain, draft, .. } = &mut *self.m;
        if domain.addrs[touched].is_empty() {
            return value;
        }
        for addr in &domain.addrs[touched] {
            if !draft.shared.contains(addr) {
                draft.shared.push(*addr);
            }
        }
        self.m.twin_set(value)
    }

    fn copy_queued(&mut self) {
        let mut next = 0;
        while let Some(&addr) = self.m.draft.shared.get(next) {
            let twin = self.twin_and_queue(fetch(&self.m.draft.store, addr));
            self.m.draft.writes.push((addr.twin(), twin));
            next += 1;
        }
        // The transition may yet bind more at these addresses, and must then copy them again.
        self.m.draft.shared.clear();
    }

    /// Interns the draft at `exp`, widened if that point is full.
    pub(super) fn arrive(&mut self, exp: ExpId) -> Target {
        if !self.m.policy.has_heap() || self.m.draft.store.is_empty() {
            return self.finish(exp, None);
        }
        let (cap, point) = (self.m.cap_at(exp, self.time), (exp, self.m.times[self.time].site));
        if *self.m.memos.caps.points.entry(point).0 < cap {
            let known = self.m.confs.len();
            let target = self.finish(exp, None);
            *self.m.memos.caps.points.entry(point).0 += self.m.confs.len() - known;
            return target;
        }
        if let Some(known) = self.find(exp) {
            return Some((known, self.m.domain.writes.append(&self.m.draft.writes)));
        }
        let Machine { domain, draft, .. } = &mut *self.m;
        draft.shared.extend(draft.store.iter().map(|&(addr, _)| addr));
        twin_env(domain, &mut draft.env);
        self.copy_queued();
        self.m.draft.store.clear();
        let target = self.finish(exp, None)?;
        self.m.memos.caps.widened.insert(target.0);
        Some(target)
    }

    /// The draft's configuration, if the graph has it. A miss leaves nothing in the tables.
    fn find(&self, exp: ExpId) -> Option<Conf> {
        let Machine { domain, draft, .. } = &*self.m;
        let (env, store) = (domain.envs.find(&draft.env)?, domain.stores.find(&draft.store)?);
        domain.confs.find(&Configuration {
            exp,
            env,
            store,
            stack: self.stack,
            time: self.time,
            merged: None,
        })
    }
}
