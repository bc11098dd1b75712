//! The atomic evaluator 𝒜̂, and the procedures that it makes.

use smallvec::SmallVec;

use super::{Addr, Binding, Closure, ClosureId, Conf, Configuration, Continuation, ContinuationId};
use super::{Calls, Time};
use super::{Domain, Entry, Env, Frame, FrameData, Home, Place, Set, Stack, Tag, Val};
use syntax::ids::Id;
use syntax::program::{Atom, Clause, Exp, ExpId, LambdaId, LambdaKind, Name, Operands, VarId};
use syntax::signature::Kind;

/// The values of a call's operands.
#[derive(Clone, Debug, Default)]
pub struct Arguments {
    pub listed: SmallVec<[Set; 4]>,
    /// What each of one or more further operands can be.
    pub spread: Option<Set>,
}

impl<'p> Domain<'p> {
    /// The expression that `c` is about to evaluate.
    #[inline]
    pub fn exp(&self, c: Conf) -> Option<&'p Exp> {
        let conf = &self.confs[c];
        conf.merged.is_none().then(|| &self.program.exps[conf.exp].exp)
    }

    /// `ρ̂(v)`.
    #[inline]
    pub fn lookup(&self, env: &[Binding], var: VarId) -> Addr {
        let found = env.binary_search_by_key(&var, |&(var, _)| var);
        found.map_or_else(|_| self.fixed_address(var), |at| env[at].1)
    }

    /// `σ̂(â)`. A shared address gives a reference, so no configuration depends on the heap so far.
    pub fn read(&mut self, c: Conf, addr: Addr) -> Set {
        if addr.is(Home::Shared) {
            return self.one(Val::reference(addr));
        }
        let held = fetch(&self.stores[self.confs[c].store], addr);
        if self.policy.counts() { self.uncounted(held) } else { held }
    }

    /// A store's set, without its count.
    pub fn uncounted(&mut self, set: Set) -> Set {
        match self.sets[set].contains(Val::ALONE) {
            true => self.set(self.sets[set].without(Tag::Remark)),
            false => set,
        }
    }

    /// `𝒜̂(æ, ρ̂, σ̂)`.
    pub fn eval(&mut self, c: Conf, atom: Atom) -> Set {
        let lambda = match atom {
            Atom::Const(constant) => return self.constant(constant),
            Atom::Lambda(lambda) => lambda,
            Atom::Var(var) => match self.outline.usage[var].known {
                Some(lambda) => lambda,
                None => return self.variable_at(c, var),
            },
        };
        let Configuration { env, time, .. } = self.confs[c];
        let env = self.restrict(env, |domain| domain.free.in_lambda(lambda));
        let closure = self.new_closure(self.close(lambda, env, time));
        self.one(closure)
    }

    /// The closure of `lambda` that is made at `time`.
    pub fn close(&self, lambda: LambdaId, env: Env, time: Time) -> Closure {
        let context = self.times[time];
        let has_site =
            matches!(self.program.lambdas[lambda].kind, LambdaKind::Labelled | LambdaKind::Hook);
        let inherits = self.survey.chosen[lambda].is_some_and(|around| around != lambda);
        let chain = if inherits { context.chain } else { Calls::NONE };
        Closure { lambda, env, site: context.site.filter(|_| has_site), chain }
    }

    /// `σ̂(ρ̂(v))`, less what `count` and `narrow` know that it cannot be here.
    fn variable_at(&mut self, c: Conf, var: VarId) -> Set {
        let Configuration { exp, env, .. } = self.confs[c];
        let mut addr = self.lookup(&self.envs[env], var);
        if let Some(version) =
            self.survey.overwritten.get(exp, var).filter(|_| addr.is(Home::Shared))
        {
            addr = self.address(Place::Assigned(addr, version), Home::Shared);
        }
        let held = self.read(c, addr);
        self.survey.narrowed.get(exp, var).map_or(held, |filter| self.narrow(c, held, filter))
    }

    pub fn eval_all(&mut self, c: Conf, operands: &Operands) -> Arguments {
        Arguments {
            listed: operands.args.iter().map(|&atom| self.eval(c, atom)).collect(),
            spread: operands.spread.map(|spread| self.eval(c, spread.element)),
        }
    }

    /// Whether `c` is about to return.
    #[inline]
    pub fn is_return(&self, c: Conf) -> bool {
        matches!(self.exp(c), None | Some(Exp::Return(_)))
    }

    /// What `c` returns, if it is about to.
    pub fn returned(&mut self, c: Conf) -> Option<Set> {
        match self.exp(c) {
            Some(&Exp::Return(atom)) => Some(self.eval(c, atom)),
            _ => {
                self.confs[c].merged.filter(|_| self.is_live(c)).map(|result| self.read(c, result))
            }
        }
    }

    fn restrict(&mut self, env: Env, vars: impl Fn(&Self) -> &[VarId]) -> Env {
        if env == Env::EMPTY {
            return env;
        }
        let vars = vars(self);
        let kept = self.envs[env].iter().filter(|(var, _)| vars.binary_search(var).is_ok());
        let kept: SmallVec<[Binding; 16]> = kept.copied().collect();
        if kept.len() == self.envs[env].len() { env } else { self.envs.intern(&kept) }
    }

    /// Bare closures come first, in the program's order. Unrelated libraries share those of the
    /// built-ins, so their ids must not depend on which library meets them first.
    pub fn new_closure(&mut self, closure: Closure) -> Val {
        let index = match closure == Closure::bare(closure.lambda) {
            true => closure.lambda.index(),
            false => self.room.lambdas + self.closures.intern(closure).index(),
        };
        Val::new(Tag::Of(Kind::Procedure), index as u32 + 1)
    }

    #[inline]
    pub fn closure(&self, val: Val) -> Option<Closure> {
        let index = val.index().checked_sub(1).filter(|_| val.tag() == Tag::Of(Kind::Procedure))?;
        Some(match (index as usize).checked_sub(self.room.lambdas) {
            Some(id) => self.closures[ClosureId::new(id)],
            None => Closure::bare(LambdaId(index)),
        })
    }

    /// The closure that a call of `val` enters. For `unknown`, that is the model of unknown code.
    #[inline]
    pub fn procedure(&self, val: Val) -> Option<Closure> {
        if val == Val::UNKNOWN { self.on_unknown.map(Closure::bare) } else { self.closure(val) }
    }

    /// The clauses of `lambda` that a call with these operands can take.
    pub fn clauses(
        &self,
        lambda: LambdaId,
        operands: &Operands,
    ) -> impl Iterator<Item = &'p Clause> + use<'p> {
        self.program.lambdas[lambda].taken_by(operands)
    }

    /// Whether calling `val` with these operands can fail: no procedure, or the wrong arity.
    pub fn may_refuse(&self, val: Val, operands: &Operands) -> bool {
        match self.closure(val) {
            Some(closure) => {
                operands.spread.is_some() || self.clauses(closure.lambda, operands).next().is_none()
            }
            None => val.tag() != Tag::Continuation,
        }
    }

    /// The continuation of `c`.
    pub fn capture(&mut self, c: Conf) -> Val {
        let Configuration { exp, time, stack, .. } = self.confs[c];
        let time = self.suspend(time);
        self.new_continuation(Continuation { exp, time, stack })
    }

    pub fn new_continuation(&mut self, continuation: Continuation) -> Val {
        Val::new(Tag::Continuation, self.continuations.intern(continuation).0 + 1)
    }

    #[inline]
    pub fn continuation(&self, val: Val) -> Option<Continuation> {
        let exact = val.tag() == Tag::Continuation && !val.is_top();
        exact.then(|| self.continuations[ContinuationId(val.index() - 1)])
    }

    /// The frame that `c`, at a `let` with this `body`, pushes.
    pub fn new_frame(&mut self, c: Conf, body: ExpId, below: Stack) -> Frame {
        let Configuration { exp, env, time, .. } = self.confs[c];
        let env = self.restrict(env, |domain| domain.free.in_exp(body));
        let time = self.suspend(time);
        self.frames.intern(FrameData { exp, env, time, below })
    }

    /// A frame's variable, the expression that it resumes, and its `with-mark` label.
    #[inline]
    pub fn frame_parts(&self, frame: Frame) -> (VarId, ExpId, Option<Name>) {
        match self.program.exps[self.frames[frame].exp].exp {
            Exp::Let { var, body, mark, .. } => (var, body, mark),
            // It waits for unknown code that its port runs.
            Exp::Prim { var, body, .. } => (var, body, None),
            _ => unreachable!("only a `let` or a primitive makes a frame"),
        }
    }

    /// The frames at the return pointer of `c`.
    pub fn stored_frames(&mut self, c: Conf) -> SmallVec<[Frame; 4]> {
        let Stack::Pointer(pointer) = self.confs[c].stack else { return SmallVec::new() };
        let frames = self.read(c, pointer);
        self.sets[frames].tagged(Tag::Frame).map(|val| Frame(val.index())).collect()
    }
}

impl Closure {
    /// The closure of a λ-term with no free variables.
    pub fn bare(lambda: LambdaId) -> Closure {
        Closure { lambda, env: Env::EMPTY, site: None, chain: Calls::NONE }
    }
}

/// What a store has at an address.
#[inline]
pub fn fetch(store: &[Entry], addr: Addr) -> Set {
    store.binary_search_by_key(&addr, |&(addr, _)| addr).map_or(Set::EMPTY, |at| store[at].1)
}
