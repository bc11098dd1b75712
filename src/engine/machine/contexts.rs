//! Keeps the contexts of the analyses with a heap in proportion to the program. All limits are counts.

use domain::{Calls, Closure, Context, Env, Time};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::LambdaId;

use super::{Machine, Memos};

/// A procedure gets whole chains from `context` while their number times its size is at most this,
/// and then only the latest call while that product is at most the next.
const CHAINED_SIZE: usize = 40;
const LATEST_SIZE: usize = 140;
/// Where k can be lowered, a procedure gets call strings while their number times its size is at
/// most this, and the same product over all procedures is at most the next.
const CALLED_SIZE: usize = 4_000;
const ALL_CALLED_SIZE: usize = 16_000;
/// At k > 0, a procedure is entered with this many nested environments before they are made flat.
const NESTED: usize = 4;

#[derive(Default)]
pub struct Contexts {
    /// The time that each procedure was given in place of each one that `tick` asked for.
    given: FxHashMap<(LambdaId, Time), Time>,
    chains: Allowed<Calls>,
    calls: Allowed<Time>,
    environments: Allowed<Env>,
    all_called_size: usize,
    /// The procedures that some call enters with k = 0.
    pub lowered: FxHashSet<LambdaId>,
}

/// The first few of something that each procedure asks for.
struct Allowed<T>(FxHashMap<LambdaId, FxHashSet<T>>);

impl<T> Default for Allowed<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Eq + std::hash::Hash> Allowed<T> {
    fn admits(&mut self, lambda: LambdaId, item: T, most: usize) -> bool {
        let items = self.0.entry(lambda).or_default();
        items.contains(&item) || (items.len() < most && items.insert(item))
    }
}

impl Machine<'_> {
    /// The time at which `lambda` runs when `tick` gives `time`.
    pub(super) fn ration(&mut self, lambda: LambdaId, time: Time) -> Time {
        let is_users = self.program.lambdas[lambda].kind.is_user_code();
        if time == Time::START || !self.policy.has_heap() || !is_users {
            return time;
        }
        if self.program.lambdas[lambda].clauses.first().is_some_and(|it| self.is_coarse(it.body)) {
            return Time::START;
        }
        if let Some(&given) = self.memos.contexts.given.get(&(lambda, time)) {
            return given;
        }
        let (Machine { domain, memos: Memos { contexts, .. }, .. }, mut context) =
            (&mut *self, Context::START);
        let (asked, size) = (domain.times[time], domain.survey.sizes[lambda].max(1));
        let inherits = domain.survey.chosen[lambda] != Some(lambda);
        if inherits || contexts.chains.admits(lambda, asked.chain, CHAINED_SIZE / size) {
            context.chain = asked.chain;
        } else if let Some(&call) = domain.calls[asked.chain].first() {
            // The latest call says the most, so it has an allowance beyond that of whole chains.
            let latest = domain.calls.intern(&[call]);
            let fits = contexts.chains.admits(lambda, latest, LATEST_SIZE / size);
            context.chain = if fits { latest } else { Calls::NONE };
        }
        context.calls = asked.calls;
        if domain.policy.rations && asked.calls != Calls::NONE {
            let has_room = contexts.all_called_size < ALL_CALLED_SIZE;
            let most = if has_room { CALLED_SIZE / size } else { 0 };
            if contexts.calls.admits(lambda, domain.time(context), most) {
                contexts.all_called_size += size;
            } else {
                contexts.lowered.insert(lambda);
                context.calls = Calls::NONE;
            }
        }
        *contexts.given.entry((lambda, time)).or_insert(domain.time(context))
    }

    /// Whether a call copies the closure's bindings into its own context, as m-CFA does. Nested
    /// environments say more, but there can be exponentially many.
    pub(super) fn flattens(&mut self, closure: Closure) -> bool {
        self.policy.k > 0
            && self.policy.has_heap()
            && self.program.lambdas[closure.lambda].kind.is_user_code()
            && !self.memos.contexts.environments.admits(closure.lambda, closure.env, NESTED)
    }
}
