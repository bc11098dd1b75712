//! Appendix B's α, for values, environments and frames.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::Literals;
use concrete::{self, Binding, Object, Ref, StackNote, Stamp, State, Value};
use domain::{Addr, Continuation, Domain, Env, Frame, FrameData, Site, Stack};
use domain::{Summary, Time, Val};
use syntax::program::{Exp, ExpId, LambdaId, Origin, VarId, part};

/// The machine's stamps are the analysis's times.
pub fn time(stamp: Stamp) -> Time {
    Time(stamp.0)
}

/// α_S of the stack under `top`. Each push leaves it in the frame, so no stack is folded twice.
pub fn summary(top: Option<concrete::Frame>) -> Summary {
    Summary(top.map_or(StackNote::default(), |frame| frame.note).0)
}

pub struct Abstraction {
    pub literals: Literals,
    /// See [`Self::closed_over`].
    closed_over: FxHashMap<Ref, Rc<[Binding]>>,
    closures: FxHashMap<Ref, Val>,
    /// Whether the summaries in the frames are ones that configurations hold, or propagated ones.
    keeps_summaries: bool,
}

impl Abstraction {
    pub fn new(domain: &Domain, keeps_summaries: bool) -> Self {
        let (closed_over, closures) = Default::default();
        Self { literals: Literals::of(domain), closed_over, closures, keeps_summaries }
    }

    /// What a configuration knows of the stack under `top`.
    pub fn kept_summary(&self, top: Option<concrete::Frame>) -> Summary {
        summary(top.filter(|_| self.keeps_summaries))
    }

    /// Drops what it knows of particular objects, because their places are about to be reused.
    pub fn forget_objects(&mut self) {
        self.closed_over.clear();
        self.closures.clear();
    }

    /// α of a value, but without a closure's environment. That is all that its name shows.
    pub fn outline(&self, domain: &mut Domain, state: &State, value: Value) -> Val {
        let heap = state.heap();
        let Some(place) = value.reference() else { return self.literals.find(heap, value) };
        let birth = heap.birth(place);
        let record = match heap[place] {
            Object::Closure(lambda, _) => {
                return domain.new_closure(domain.close(lambda, Env::EMPTY, time(birth.time)));
            }
            Object::Continuation(exp, top) => {
                let time = domain.suspend(time(birth.time));
                let stack = Stack::Summary(self.kept_summary(state.saved_top(top)));
                return domain.new_continuation(Continuation { exp, time, stack });
            }
            Object::Record(record, _) => Some(record),
            Object::Pair(_) | Object::Vector(_) | Object::Values(_) => None,
            _ => return self.literals.find(heap, value),
        };
        let (site, part) = match birth.site {
            concrete::Site::Const(constant) => return domain.quoted_object(constant, birth.node),
            concrete::Site::Exp(exp) if birth.part == part::NESTED => {
                (Site::Read(exp, time(birth.time)), birth.part)
            }
            concrete::Site::Exp(exp) => (Site::Allocated(exp, time(birth.time)), birth.part),
            concrete::Site::Failure(body) => {
                (Site::Read(body, domain.timeless(time(birth.time))), birth.part)
            }
            concrete::Site::Var(_) => unreachable!("a location is not a value"),
        };
        domain.new_object(value.kind(), site, part, record)
    }

    /// α of a value.
    pub fn value(&mut self, domain: &mut Domain, state: &State, value: Value) -> Val {
        let Value::Closure(place) = value else { return self.outline(domain, state, value) };
        if let Some(&known) = self.closures.get(&place) {
            return known;
        }
        let bindings = self.captured(domain, state, place);
        let env = environment(domain, &bindings);
        let closure =
            domain.close(lambda_of(state, place), env, time(state.heap().birth(place).time));
        *self.closures.entry(place).or_insert(domain.new_closure(closure))
    }

    /// α of the frame that the current `Let` pushes.
    pub fn frame(&mut self, domain: &mut Domain, state: &State) -> Frame {
        let bindings = self.kept(domain, state, state.exp(), state.kept());
        let (env, time) = (environment(domain, &bindings), domain.suspend(time(state.time())));
        domain.frames.intern(FrameData { exp: state.exp(), env, time, below: Stack::EMPTY })
    }

    /// The current bindings, as the analysis sees an environment.
    pub fn current(&mut self, domain: &Domain, state: &State) -> Vec<Binding> {
        self.restrict(domain, state, state.environment(), domain.free.in_exp(state.exp()))
    }

    /// The same for a closure.
    pub fn captured(&mut self, domain: &Domain, state: &State, closure: Ref) -> Vec<Binding> {
        let free = domain.free.in_lambda(lambda_of(state, closure));
        self.restrict(domain, state, state.captured(closure), free)
    }

    /// The same for the `bindings` that the frame of the `Let` at `exp` keeps.
    pub fn kept(
        &mut self,
        domain: &Domain,
        state: &State,
        exp: ExpId,
        bindings: impl IntoIterator<Item = Binding>,
    ) -> Vec<Binding> {
        let Exp::Let { body, .. } = domain.program.exps[exp].exp else {
            unreachable!("only a `Let` pushes a frame")
        };
        self.restrict(domain, state, bindings, domain.free.in_exp(body))
    }

    /// The bindings of the `free` variables and of the library's, sorted. The analysis does not
    /// bind a known procedure: it closes the procedure at each use, so its bindings count instead.
    fn restrict(
        &mut self,
        domain: &Domain,
        state: &State,
        bindings: impl IntoIterator<Item = Binding>,
        free: &[VarId],
    ) -> Vec<Binding> {
        let mut all = Vec::new();
        for binding in bindings {
            match known(domain, binding) {
                None => all.push(binding),
                Some((_, lambda)) if domain.free.in_lambda(lambda).is_empty() => {}
                Some((closure, _)) => {
                    let inherited = self.closed_over(domain, state, closure);
                    all.extend(inherited.iter().map(|&old| state.refresh(old)));
                }
            }
        }
        let is_library = |var: VarId| domain.program.vars[var].origin == Origin::Library;
        all.retain(|binding| free.binary_search(&binding.var).is_ok() || is_library(binding.var));
        all.sort_by_key(|binding| binding.var);
        all.dedup_by_key(|binding| binding.var);
        all
    }

    /// The bindings that a known procedure holds, itself or through other known procedures.
    fn closed_over(&mut self, domain: &Domain, state: &State, closure: Ref) -> Rc<[Binding]> {
        if let Some(bindings) = self.closed_over.get(&closure) {
            return bindings.clone();
        }
        let (mut bindings, mut pending) = (Vec::new(), vec![closure]);
        let mut visited = FxHashSet::from_iter([closure]);
        while let Some(next) = pending.pop() {
            if let Some(inherited) = self.closed_over.get(&next) {
                bindings.extend_from_slice(inherited);
                continue;
            }
            for binding in state.captured(next) {
                match known(domain, binding) {
                    None => bindings.push(binding),
                    Some((_, lambda)) if domain.free.in_lambda(lambda).is_empty() => {}
                    Some((other, _)) => pending.extend(visited.insert(other).then_some(other)),
                }
            }
        }
        bindings.sort_by_key(|binding| binding.var);
        bindings.dedup_by_key(|binding| binding.var);
        self.closed_over.entry(closure).or_insert(bindings.into()).clone()
    }
}

/// α of a variable's address.
pub fn address(domain: &mut Domain, binding: Binding) -> Addr {
    domain.alloc(binding.var, time(binding.time))
}

/// α of an environment, from its bindings in order.
pub fn environment(domain: &mut Domain, bindings: &[Binding]) -> Env {
    let listed = bindings.iter().filter_map(|&binding| {
        let addr = address(domain, binding);
        (addr != domain.fixed_address(binding.var)).then_some((binding.var, addr))
    });
    let listed: Vec<_> = listed.collect();
    domain.envs.intern(&listed)
}

/// The closure and the λ-term of a variable that a `Fix` binds.
fn known(domain: &Domain, binding: Binding) -> Option<(Ref, LambdaId)> {
    binding.value.reference().zip(domain.outline.usage[binding.var].known)
}

fn lambda_of(state: &State, closure: Ref) -> LambdaId {
    match state.heap()[closure] {
        Object::Closure(lambda, _) => lambda,
        _ => unreachable!("`Value::Closure` refers to a closure"),
    }
}
