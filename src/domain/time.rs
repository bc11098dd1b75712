//! Contexts: the last k call sites, those that `context` keeps, and the call on whose behalf
//! built-in code runs.

use smallvec::SmallVec;

use super::{Closure, Domain};
use syntax::ids::ids;
use syntax::program::{Atom, Exp, ExpId, LambdaId, LambdaKind};

ids! {
    /// An interned [`Context`].
    Time;
    /// Call sites, the latest first.
    Calls;
}

/// `context` keeps this many calls.
const LONGEST_CHAIN: usize = 3;

impl Calls {
    pub const NONE: Calls = Calls(0);
}

impl Time {
    pub const START: Time = Time(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    pub calls: Calls,
    /// Inside a procedure that `context` chose, the call of it, and those of such procedures before.
    pub chain: Calls,
    /// Inside a built-in procedure, the user's call of it. So each use of `map` has variables and
    /// pairs of its own, at any k.
    pub site: Option<ExpId>,
}

impl Context {
    pub const START: Context = Context { calls: Calls::NONE, chain: Calls::NONE, site: None };
}

impl Domain<'_> {
    /// The time on entering a closure from the call `exp`.
    pub fn tick(&mut self, time: Time, exp: ExpId, closure: Closure) -> Time {
        let callee = closure.lambda;
        let lambda = &self.program.lambdas[callee];
        if lambda.kind == LambdaKind::Hook {
            return self.home(closure);
        }
        if self.on_unknown == Some(callee) {
            return self.unknown_time();
        }
        let Context { mut calls, mut chain, site } = self.times[time];
        let (caller, to_user) = (site.unwrap_or(exp), lambda.kind.is_user_code());
        // Calls within the library are not the user's call sites, and would crowd those out.
        if self.policy.k > 0 && (to_user || site.is_none()) {
            calls = self.after(caller, calls, self.policy.k);
        }
        if to_user {
            chain = match self.survey.chosen[callee] == Some(callee) {
                true => self.chain_of_call(exp, callee, chain),
                false => closure.chain,
            };
        }
        self.time(Context { calls, chain, site: (!to_user).then_some(caller) })
    }

    fn chain_of_call(&mut self, exp: ExpId, callee: LambdaId, chain: Calls) -> Calls {
        if self.known_callee(exp) != Some(callee) {
            return Calls::NONE;
        }
        let component = |lambda: LambdaId| self.survey.component.get(&lambda);
        let caller = self.outline.owner[exp].and_then(|owner| self.survey.chosen[owner]);
        // A recursive call goes on with the work of the first.
        if caller.is_some_and(|caller| component(caller) == component(callee)) {
            return chain;
        }
        self.after(exp, chain, LONGEST_CHAIN)
    }

    /// The procedure that the call `exp` names, if it is a known one.
    pub fn known_callee(&self, exp: ExpId) -> Option<LambdaId> {
        let Exp::Call { f: Atom::Var(var), .. } = self.program.exps[exp].exp else { return None };
        self.outline.usage[var].known
    }

    /// The first `most` of `latest` and then the `earlier` calls.
    fn after(&mut self, latest: ExpId, earlier: Calls, most: usize) -> Calls {
        let calls = std::iter::once(latest).chain(self.calls[earlier].iter().copied());
        let calls: SmallVec<[ExpId; 4]> = calls.take(most).collect();
        self.calls.intern(&calls)
    }

    /// The call on whose behalf all unknown code runs, so that it is analysed once.
    #[inline]
    pub fn unknown_site(&self) -> Option<ExpId> {
        self.on_unknown.map(|lambda| self.program.lambdas[lambda].clauses[0].body)
    }

    pub fn unknown_time(&mut self) -> Time {
        self.time(Context { site: self.unknown_site(), ..Context::START })
    }

    /// Whether built-in code at `time` runs on behalf of unknown code.
    pub fn is_unknown_code(&self, time: Time) -> bool {
        self.on_unknown.is_some() && self.times[time].site == self.unknown_site()
    }

    /// The time on going back to code that was left at time `left`.
    pub fn resume(&mut self, now: Time, left: Time) -> Time {
        // The paper's k-CFA keeps the last k calls. With a heap they are the top k frames: m-CFA.
        if self.policy.k == 0 || self.policy.has_heap() {
            return left;
        }
        self.time(Context { calls: self.times[now].calls, ..self.times[left] })
    }

    /// The part of `time` that [`resume`](Self::resume) restores.
    pub fn suspend(&mut self, time: Time) -> Time {
        self.resume(Time::START, time)
    }

    /// `time` without any call sites, but for the call on whose behalf built-in code runs.
    pub fn timeless(&mut self, time: Time) -> Time {
        self.time(Context { site: self.times[time].site, ..Context::START })
    }

    #[inline]
    pub fn time(&mut self, context: Context) -> Time {
        if context == Context::START { Time::START } else { self.times.intern(context) }
    }

    /// The user's expression that is said to make what `exp` allocates. The error of a failure has none.
    pub fn allocator(&self, exp: ExpId, time: Time) -> ExpId {
        if self.is_in_hook(exp) { exp } else { self.on_behalf_of(exp, time) }
    }

    /// The user's expression that is running when `exp` runs at `time`.
    pub fn on_behalf_of(&self, exp: ExpId, time: Time) -> ExpId {
        self.times[time].site.unwrap_or(exp)
    }
}
