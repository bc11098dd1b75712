//! One transition under way: extend the environment, join the store, collect, intern.

use super::{Machine, Target};
use domain::{Addr, Arguments, Binding, Closure, Conf, Configuration, Continuation, Entry};
use domain::{Env, Frame, Home, Place, Primitive, Set, Stack, Store, Tag, Time, Val};
use smallvec::SmallVec;
use syntax::program::{Atom, Clause, ExpId, LambdaId, Origin, VarId};

/// The buffers of the transition under way, which the machine keeps to save allocations.
#[derive(Default)]
pub(super) struct Draft {
    pub env: Vec<Binding>,
    pub store: Vec<Entry>,
    pub writes: Vec<Entry>,
    /// Local addresses on their way to the heap.
    pub shared: Vec<Addr>,
    free: Vec<Addr>,
    on_stack: Vec<Addr>,
}

#[must_use]
pub struct Step<'m, 'p> {
    pub(super) m: &'m mut Machine<'p>,
    pub(super) from: Conf,
    pub(super) stack: Stack,
    pub(super) time: Time,
}

impl<'m, 'p> Step<'m, 'p> {
    pub(super) fn from(m: &'m mut Machine<'p>, from: Conf) -> Self {
        let Configuration { env, store, stack, time, .. } = m.confs[from];
        m.draft.writes.clear();
        let mut step = Step { m, from, stack, time };
        step.set_env(env);
        step.set_store(store);
        step
    }

    fn set_env(&mut self, env: Env) {
        self.m.domain.envs[env].clone_into(&mut self.m.draft.env);
    }

    fn set_store(&mut self, store: Store) {
        self.m.domain.stores[store].clone_into(&mut self.m.draft.store);
    }

    /// `ρ̂[v ↦ â]`, where `â = alloc(v, ς̂)`.
    fn extend(&mut self, var: VarId) -> Addr {
        let addr = self.m.alloc(var, self.time);
        let listed = addr != self.m.fixed_address(var);
        let env = &mut self.m.draft.env;
        let at = env.partition_point(|&(other, _)| other < var);
        if env.get(at).is_some_and(|&(other, _)| other == var) {
            env.remove(at);
        }
        if listed {
            env.insert(at, (var, addr));
        }
        addr
    }

    /// `σ̂ ⊔ [â ↦ vs]`, without a record of the write.
    pub(super) fn join(&mut self, addr: Addr, value: Set) {
        let store = &mut self.m.draft.store;
        match store.binary_search_by_key(&addr, |&(addr, _)| addr) {
            Ok(at) => store[at].1 = self.m.domain.union(store[at].1, value),
            Err(at) => store.insert(at, (addr, value)),
        }
    }

    /// Joins `value` into the store or the heap, wherever `addr` lives.
    pub(super) fn put(&mut self, addr: Addr, mut value: Set) {
        if value == Set::EMPTY {
            return;
        }
        if addr.is(Home::Shared) {
            value = self.share(value);
        } else {
            self.join(addr, value);
        }
        self.m.draft.writes.push((addr, value));
    }

    /// Binds a variable at a fresh address.
    pub fn bind(mut self, var: VarId, value: Set) -> Self {
        if self.m.matters(var) {
            let addr = self.allocate_variable(var);
            self.put(addr, value);
        }
        self
    }

    pub fn declare(mut self, vars: &[VarId]) -> Self {
        for &var in vars {
            self.allocate_variable(var);
        }
        self
    }

    /// The library's model of unknown code relies on its own variables never losing a value.
    fn allocate_variable(&mut self, var: VarId) -> Addr {
        let (addr, variable) = (self.extend(var), &self.m.program.vars[var]);
        if variable.assigned && variable.origin != Origin::Library {
            self.count(addr);
        }
        addr
    }

    /// Abstract counting: an address stands for one location until it is allocated while it is live.
    pub(super) fn count(&mut self, addr: Addr) {
        if !self.m.policy.counts() {
            return;
        }
        let Machine { domain, draft, .. } = &mut *self.m;
        match draft.store.binary_search_by_key(&addr, |&(addr, _)| addr) {
            Ok(at) => draft.store[at].1 = domain.uncounted(draft.store[at].1),
            Err(at) => draft.store.insert(at, (addr, domain.one(Val::ALONE))),
        }
    }

    /// Like [`put`](Self::put), but a strong update if the address stands for one location.
    pub(super) fn overwrite(&mut self, addr: Addr, value: Set) {
        let Machine { domain, draft, .. } = &mut *self.m;
        if domain.policy.counts()
            && let Ok(at) = draft.store.binary_search_by_key(&addr, |&(addr, _)| addr)
            && domain.sets[draft.store[at].1].contains(Val::ALONE)
        {
            draft.store[at].1 = domain.one(Val::ALONE);
        }
        self.put(addr, value);
    }

    pub fn assign(mut self, var: VarId, value: Set) -> Self {
        let addr = self.m.lookup(&self.m.draft.env, var);
        self.overwrite(addr, value);
        for version in [None, Some(self.m.confs[self.from].exp)] {
            if addr.is(Home::Shared) && self.m.survey.versions.contains(&(var, version)) {
                let assigned = self.m.address(Place::Assigned(addr, version), Home::Shared);
                self.put(assigned, value);
            }
        }
        self
    }

    /// Records the flows of known procedures.
    pub fn fix(self, procedures: &[(VarId, LambdaId)]) -> Self {
        for &(var, lambda) in procedures {
            let closure = self.m.eval(self.from, Atom::Lambda(lambda));
            let addr = self.m.unstored_address(var);
            self.m.draft.writes.push((addr, closure));
        }
        self
    }

    /// Moves into a closure's environment, and binds the parameters of one of its clauses.
    pub fn enter(mut self, closure: Closure, clause: &Clause, args: &Arguments) -> Self {
        self.m.memos.caps.held_calls += usize::from(self.m.calls_held(self.from));
        if self.m.on_unknown == Some(closure.lambda) {
            self.escape_all(args);
        }
        let rest = clause.rest.filter(|&rest| self.m.matters(rest)).map(|rest| {
            (
                rest,
                self.list(args.listed.get(clause.params.len()..).unwrap_or_default(), args.spread),
            )
        });
        let call = self.m.confs[self.from].exp;
        let time = self.m.tick(self.time, call, closure);
        self.time = self.m.ration(closure.lambda, time);
        self.set_env(closure.env);
        if self.m.flattens(closure) {
            self = self.flatten(closure);
        }
        let values = args.listed.iter().copied().chain(args.spread.into_iter().cycle());
        let bindings = clause.params.iter().copied().zip(values).chain(rest);
        bindings.fold(self, |step, (var, value)| step.bind(var, value))
    }

    /// Binds the closure's free variables again, now. One that is assigned must stay where it is.
    fn flatten(self, closure: Closure) -> Self {
        let free = self.m.free.in_lambda(closure.lambda).iter().copied();
        let copied: Vec<VarId> = free.filter(|&var| !self.m.program.vars[var].assigned).collect();
        copied.into_iter().fold(self, |step, var| {
            let addr = step.m.lookup(&step.m.envs[closure.env], var);
            let value = step.m.read(step.from, addr);
            step.bind(var, value)
        })
    }

    /// `ŝs′ = push(φ̂, ŝs)`.
    pub fn push_summary(mut self, frame: Frame) -> Self {
        if let Stack::Summary(summary) = self.stack {
            self.stack = Stack::Summary(self.m.summarizer.push(&mut self.m.domain, frame, summary));
        }
        self
    }

    /// `σ̂′ = σ̂ ⊔ [r̂p′ ↦ φ̂]`.
    pub fn store_frame(mut self, frame: Frame) -> Self {
        let place = Place::ReturnPointer(self.m.frames[frame].exp, self.time);
        let pointer = self.m.address(place, Home::Local);
        let frames = self.m.one(Val::new(Tag::Frame, frame.0));
        self.join(pointer, frames);
        self.stack = Stack::Pointer(pointer);
        self
    }

    /// Moves into a frame's environment, on the stack that it records.
    pub fn pop(mut self, frame: Frame) -> Self {
        let frame = self.m.frames[frame];
        self.set_env(frame.env);
        self.stack = frame.below;
        self.time = self.m.resume(self.time, frame.time);
        self
    }

    /// Moves into a frame's environment, on the stack of the configuration that pushed it.
    pub fn pop_to(mut self, frame: Frame, pusher: Conf) -> Self {
        // With a heap, a callee sees only what it can reach, so the frame's bindings come back here.
        // In the paper's analyses they never left the store.
        if self.m.policy.has_heap() && self.m.confs[pusher].store != Store::EMPTY {
            let held = self.held_by(frame, pusher);
            for index in 0..self.m.stores[held].len() {
                let (addr, value) = self.m.stores[held][index];
                self.join(addr, value);
            }
        }
        self = self.pop(frame);
        self.stack = self.m.confs[pusher].stack;
        self
    }

    fn held_by(&mut self, frame: Frame, pusher: Conf) -> Store {
        let Machine { domain, collector, held, .. } = &mut *self.m;
        let (held, is_new) = held.entry(pusher);
        if is_new {
            let roots: SmallVec<[Addr; 16]> =
                domain.env_touches(domain.frames[frame].env).collect();
            let mut store = domain.stores[domain.confs[pusher].store].to_vec();
            collector.collect(domain, &roots, &[], &mut store);
            *held = domain.stores.intern(&store);
        }
        *held
    }

    /// Ends the transition where the frame that was popped goes on, with the value that it waited for.
    pub fn receive(self, frame: Frame, value: Set) -> Target {
        let (exp, (var, body, _)) = (self.m.frames[frame].exp, self.m.frame_parts(frame));
        let value = match Primitive::of(&self.m.program.exps[exp].exp) {
            Some(p) => self.m.on_unknown_port(&p, exp, self.time),
            None => value,
        };
        self.bind(var, value).goto(body)
    }

    /// Moves onto a continuation's stack.
    pub fn reinstate(mut self, continuation: Continuation) -> Self {
        self.set_env(Env::EMPTY);
        self.stack = continuation.stack;
        self.time = self.m.resume(self.time, continuation.time);
        self
    }

    /// Ends the transition at `exp`.
    pub fn goto(mut self, exp: ExpId) -> Target {
        let exp = self.m.in_place_of(exp)?;
        let Machine { domain, collector, draft, .. } = &mut *self.m;
        let mut free = domain.free.in_exp(exp).iter().peekable();
        draft.env.retain(|(var, _)| {
            while free.next_if(|&other| other < var).is_some() {}
            free.peek() == Some(&var)
        });
        if domain.policy.collects && !draft.store.is_empty() {
            draft.free.clear();
            draft.free.extend(
                draft.env.iter().map(|&(_, addr)| addr).filter(|addr| addr.is(Home::Local)),
            );
            let touched = domain.touched_by(self.stack);
            domain.addrs[touched].clone_into(&mut draft.on_stack);
            collector.collect(domain, &draft.free, &draft.on_stack, &mut draft.store);
        }
        self.arrive(exp)
    }

    /// Interns the draft as it is.
    pub(super) fn finish(&mut self, exp: ExpId, merged: Option<Addr>) -> Target {
        let Machine { domain, draft, .. } = &mut *self.m;
        let (env, store) = (domain.envs.intern(&draft.env), domain.stores.intern(&draft.store));
        let writes = domain.writes.append(&draft.writes);
        let conf = Configuration { exp, env, store, stack: self.stack, time: self.time, merged };
        Some((self.m.admit(conf)?, writes))
    }
}
