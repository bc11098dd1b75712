//! What the rules call `m!()`: the tables, and the helpers that do the paper's "where" clauses.

mod cells;
mod contexts;
mod failures;
mod fluids;
mod sharing;
mod step;
mod unknown;

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use super::catalog::Catalog;
use super::collector::Collector;
use super::indices::Map;
use super::meter::{self, Allowance, Exhausted};
use super::summarizer::Summarizer;
use contexts::Contexts;
use domain::Survey;
use domain::{Addr, Set, Time, Val, Vals, Writes};
use domain::{Conf, Configuration, Domain, Env, Policy, Stack, Store};
use fixedbitset::FixedBitSet;
pub use fluids::{HANDLERS, PORTS, Question};
use rustc_hash::{FxHashMap, FxHashSet};
use sharing::Caps;
use step::{Draft, Step};
use syntax::ids::Id;
use syntax::program::{Exp, ExpId, LambdaId, Program};
pub use unknown::MOST_CALLEES;

/// The tables are measured once in this many transitions.
const MEASURE_EVERY: usize = 256;

/// A transition's target, and what it binds. `None` once the run has stopped.
pub type Target = Option<(Conf, Writes)>;

/// When to stop a run.
#[derive(Clone, Copy)]
pub struct Limits {
    pub configurations: usize,
    /// Configurations beyond the first at each expression.
    pub repeats: Option<usize>,
    pub bytes: usize,
    pub tuples: u64,
}

impl Limits {
    /// The part of an allowance that the meter holds the run to. The machine counts the rest itself.
    pub fn within(self, allowance: &Allowance) -> Allowance {
        Allowance { memory: self.bytes, tuples: self.tuples, ..allowance.clone() }
    }
}

pub struct Machine<'p> {
    pub domain: Domain<'p>,
    pub summarizer: Summarizer,
    pub memos: Memos,
    /// Whether the graph keeps its indices, for a later version of the program.
    pub is_kept: bool,
    pub again: Again,
    /// Statements of the top level to leave out, and where to go instead. `check` gets past faults so.
    pub bypass: FxHashMap<ExpId, Option<ExpId>>,
    /// The procedures in which `auto` has given up local stores and contexts.
    pub coarse: FxHashSet<LambdaId>,
    collector: Collector,
    draft: Draft,
    /// For each pusher, the part of its store that its frame keeps alive.
    held: Map<Conf, Store>,
    /// With a heap, the entry by which failures call each handler.
    handlers: FxHashMap<Val, Conf>,
    /// The irritants of each configuration that fails, which are the same for every handler.
    irritants: FxHashMap<Conf, Set>,
    limits: Limits,
    /// The expressions that have a configuration, and their number.
    reached: (FixedBitSet, usize),
    transitions: usize,
}

/// The tuples that an edit makes fire again: see `rules/graph/edits.rs`.
#[derive(Clone, Default)]
pub struct Again {
    pub callee: Vec<(Conf, Val)>,
    pub hooks: Hooks,
}

/// The relations by which control gets to a handler or to unknown code without a call.
#[derive(Clone, Default)]
pub struct Hooks {
    pub finds: Vec<(Conf, Val)>,
    pub interrupted: Vec<(Conf,)>,
    pub blames_through: Vec<(Addr, Conf, u32, Addr)>,
}

/// The choices that a machine has made, and must keep to in a later version of the program.
#[derive(Default)]
pub struct Memos {
    pub caps: Caps,
    pub contexts: Contexts,
    /// The first procedures at each address that is called, where calls can spill.
    callees: FxHashMap<Addr, Vals>,
    /// For an entry with very many callers, whether questions on parameters end there.
    cut: FxHashMap<Conf, bool>,
}

impl<'p> Machine<'p> {
    /// A machine that keeps `summaries` in its configurations, and stops the run past these limits.
    pub fn new(
        program: &'p Program,
        policy: Policy,
        catalog: &'static Catalog,
        summaries: &[&'static str],
        survey: Rc<Survey>,
        limits: Limits,
    ) -> Self {
        let (mut domain, fits) = Domain::new(program, policy, survey, limits.bytes);
        if !fits {
            meter::stop(Exhausted::Memory);
        }
        Machine {
            summarizer: Summarizer::new(&mut domain, catalog, summaries),
            domain,
            memos: Memos::default(),
            is_kept: false,
            again: Again::default(),
            collector: Collector::default(),
            draft: Draft::default(),
            held: Map::default(),
            handlers: FxHashMap::default(),
            irritants: FxHashMap::default(),
            bypass: FxHashMap::default(),
            coarse: FxHashSet::default(),
            limits,
            reached: (FixedBitSet::with_capacity(program.exps.len()), 0),
            transitions: 0,
        }
    }

    /// `ℐ̂(e)`.
    pub fn inject(&mut self) -> Target {
        let (env, store, stack, time) = (Env::EMPTY, Store::EMPTY, Stack::EMPTY, Time::START);
        let exp = self.in_place_of(self.program.root)?;
        let root = Configuration { exp, env, store, stack, time, merged: None };
        Some((self.admit(root)?, Writes::NONE))
    }

    #[inline]
    fn in_place_of(&self, exp: ExpId) -> Option<ExpId> {
        self.bypass.get(&exp).copied().unwrap_or(Some(exp))
    }

    /// Starts a transition from `c`.
    pub fn step(&mut self, c: Conf) -> Step<'_, 'p> {
        Step::from(self, c)
    }

    /// The expression of `c`, if it can refer to the heap.
    #[inline]
    pub fn shared_exp(&self, c: Conf) -> Option<&'p Exp> {
        self.policy.has_heap().then(|| self.exp(c))?
    }

    /// Whether the user's expression `e` is in a procedure where `auto` has given up precision.
    #[inline]
    fn is_coarse(&self, e: ExpId) -> bool {
        !self.coarse.is_empty()
            && self.outline.procedure(self.program, e).is_some_and(|it| self.coarse.contains(&it))
    }

    /// Interns a configuration, within the budget.
    fn admit(&mut self, conf: Configuration) -> Option<Conf> {
        if self.transitions.is_multiple_of(MEASURE_EVERY) {
            let Memos { callees, cut, .. } = &self.memos;
            let memos = (self.handlers.len() + self.irritants.len() + callees.len() + cut.len())
                * size_of::<(Addr, Vals)>();
            let helpers = self.collector.bytes() + self.summarizer.bytes() + memos;
            meter::tables(self.domain.bytes().saturating_add(helpers));
        }
        self.transitions += 1;
        self.reached.1 += usize::from(!self.reached.0.put(conf.exp.index()));
        let most = self
            .limits
            .configurations
            .min(self.limits.repeats.map_or(usize::MAX, |it| it + self.reached.1));
        if self.confs.len() >= most && self.confs.find(&conf).is_none() {
            meter::stop(Exhausted::Configurations);
        }
        (!meter::is_stopped()).then(|| self.confs.intern(conf))
    }
}

impl<'p> Deref for Machine<'p> {
    type Target = Domain<'p>;

    fn deref(&self) -> &Domain<'p> {
        &self.domain
    }
}

impl DerefMut for Machine<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.domain
    }
}
