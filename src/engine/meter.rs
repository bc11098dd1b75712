//! The budget and the profile of the run on this thread.
//!
//! Ascent's generated code passes no context to its indices, so this state is the thread's.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
pub use syntax::cancel::Cancel;

/// A budget that ran out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Exhausted {
    /// Too many configurations.
    #[error("the budget on configurations ran out")]
    Configurations,
    /// Too much time.
    #[error("the budget on time ran out")]
    Time,
    /// Too much memory.
    #[error("the budget on memory ran out")]
    Memory,
    /// The named stack summary keeps making new marks.
    #[error("the budget ran out while the summary `{0}` was still growing")]
    Summary(String),
}

/// The clock is read once in this many tuples.
const CHECK_EVERY: u64 = 1024;

/// The size of the process is read once in this many checks.
const WEIGH_EVERY: u32 = 8;
/// A process of this size is never too large, since much of it is there before any analysis.
const SMALL_PROCESS: usize = 64 << 20;

static BOUNDS_PROCESS: AtomicBool = AtomicBool::new(false);

/// Makes each budget on memory bound the whole process too. It is for one that runs one analysis at a
/// time. Counting tables misses the program, the allocator's own needs, and spare capacity.
pub fn bound_process() {
    BOUNDS_PROCESS.store(true, Ordering::Relaxed);
}

struct Meter {
    checks: Cell<u32>,
    /// The budget of the process, and its size when it was first read in this run.
    process: Cell<(usize, Option<usize>)>,
    tuples: Cell<u64>,
    most_tuples: Cell<u64>,
    relation_bytes: Cell<usize>,
    table_bytes: Cell<usize>,
    memory: Cell<usize>,
    deadline: Cell<Option<Instant>>,
    stopped: Cell<bool>,
    /// Stopped or profiling. Every rule of every round asks this.
    is_unusual: Cell<bool>,
    rule: Cell<&'static str>,
}

/// Time and new tuples, by Ascent's description of each rule.
pub type Costs = FxHashMap<&'static str, (Duration, u64)>;

/// Adds to a rule's cost. One rule can run in several strata, as those of `gc.rs` do.
fn charge(costs: &mut Costs, rule: &'static str, (time, tuples): (Duration, u64)) {
    let cost = costs.entry(rule).or_default();
    *cost = (cost.0 + time, cost.1 + tuples);
}

pub fn add(costs: &mut Costs, more: &Costs) {
    more.iter().for_each(|(rule, &cost)| charge(costs, rule, cost));
}

thread_local! {
    static METER: Meter = const {
        Meter {
            checks: Cell::new(0),
            process: Cell::new((usize::MAX, None)),
            tuples: Cell::new(0),
            most_tuples: Cell::new(u64::MAX),
            relation_bytes: Cell::new(0),
            table_bytes: Cell::new(0),
            memory: Cell::new(usize::MAX),
            deadline: Cell::new(None),
            stopped: Cell::new(false),
            is_unusual: Cell::new(false),
            rule: Cell::new(""),
        }
    };
    static REASON: RefCell<Option<Exhausted>> = const { RefCell::new(None) };
    static CANCEL: RefCell<Option<Cancel>> = const { RefCell::new(None) };
    /// The rules that are under way. One can run a small program of its own.
    static TIMINGS: RefCell<Vec<Timing>> = const { RefCell::new(Vec::new()) };
    static COSTS: RefCell<Costs> = RefCell::default();
}

/// The limits of one [`metered`] run.
#[derive(Clone, Debug)]
pub struct Allowance {
    pub cancel: Option<Cancel>,
    pub deadline: Option<Instant>,
    /// Bytes for tables and relations, and for the process if [`bound_process`] was called.
    pub memory: usize,
    pub process: usize,
    /// A measure of time that is the same on every machine. To pass it counts as too many configurations.
    pub tuples: u64,
    pub profile: bool,
}

impl Allowance {
    pub const UNLIMITED: Allowance = Allowance {
        cancel: None,
        deadline: None,
        memory: usize::MAX,
        process: usize::MAX,
        tuples: u64::MAX,
        profile: false,
    };

    fn grant(&self) {
        CANCEL.set(self.cancel.clone());
        METER.with(|meter| {
            meter.checks.set(0);
            meter.process.set((self.process, None));
            meter.tuples.set(0);
            meter.most_tuples.set(self.tuples);
            meter.relation_bytes.set(0);
            meter.table_bytes.set(0);
            meter.memory.set(self.memory);
            meter.deadline.set(self.deadline);
            meter.stopped.set(false);
            meter.is_unusual.set(self.profile);
        });
    }
}

/// Runs rules within an allowance. Once it runs out no rule fires, so the fixed point ends at once.
pub fn metered<T>(allowance: &Allowance, run: impl FnOnce() -> T) -> (T, Option<Exhausted>, Costs) {
    /// Leaves the thread unlimited, after a panic too.
    struct Reset;
    impl Drop for Reset {
        fn drop(&mut self) {
            Allowance::UNLIMITED.grant();
            REASON.take();
            drop(TIMINGS.take());
            COSTS.take();
        }
    }
    let _reset = Reset;
    allowance.grant();
    METER.with(Meter::check);
    let result = run();
    (result, REASON.take(), COSTS.take())
}

/// Runs part of a run with at most `bytes` more for relations, which then no longer count.
pub fn nested<T>(bytes: usize, run: impl FnOnce() -> T) -> T {
    let (used, memory) = METER.with(|meter| (meter.relation_bytes.get(), meter.memory.get()));
    METER.with(|meter| meter.memory.set(memory.min(meter.bytes().saturating_add(bytes))));
    let result = run();
    METER.with(|meter| {
        meter.relation_bytes.set(used);
        meter.memory.set(memory);
    });
    result
}

/// Ends the run. The first reason stands, unless a summary turns out to be its cause.
pub fn stop(reason: Exhausted) {
    METER.with(|meter| meter.is_unusual.set(true));
    let first = !METER.with(|meter| meter.stopped.replace(true));
    if first || matches!(reason, Exhausted::Summary(_)) {
        REASON.set(Some(reason));
    }
}

#[inline]
pub fn is_stopped() -> bool {
    METER.with(|meter| meter.stopped.get())
}

/// The same, once the allowance has been checked. It is for long work that derives no tuples.
pub fn must_stop() -> bool {
    METER.with(Meter::check);
    is_stopped()
}

/// Reports the size of the interned tables, and checks the allowance.
pub fn tables(bytes: usize) {
    METER.with(|meter| {
        meter.table_bytes.set(bytes);
        meter.check();
    });
}

/// What a run has derived.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spent {
    pub tuples: u64,
    /// Those of the relations, without the tables.
    pub bytes: usize,
}

pub fn spent() -> Spent {
    METER.with(|meter| Spent { tuples: meter.tuples.get(), bytes: meter.relation_bytes.get() })
}

/// Counts a new tuple.
#[inline]
pub fn tuple(bytes: usize) {
    METER.with(|meter| {
        meter.tuples.set(meter.tuples.get() + 1);
        meter.relation_bytes.set(meter.relation_bytes.get() + bytes);
        if meter.tuples.get().is_multiple_of(CHECK_EVERY) {
            meter.check();
        }
    });
}

/// Counts memory that a relation takes beyond its tuples.
#[inline]
pub fn index_entry(bytes: usize) {
    METER.with(|meter| meter.relation_bytes.set(meter.relation_bytes.get() + bytes));
}

#[inline(always)]
pub fn name_rule(rule: &'static str) {
    METER.with(|meter| {
        if meter.is_unusual.get() {
            meter.rule.set(rule);
        }
    });
}

/// Fires the rule that was just named, unless the run has stopped. The flag is read twice, or the
/// compiler would make two calls of `fire` and gather its captures for every idle rule.
#[inline(always)]
pub fn run_rule(fire: impl FnOnce()) {
    let is_unusual = || METER.with(|meter| meter.is_unusual.get());
    if is_unusual() && !start_rule() {
        return;
    }
    fire();
    if is_unusual() {
        end_rule();
    }
}

#[cold]
fn start_rule() -> bool {
    if !is_stopped() {
        TIMINGS.with_borrow_mut(|timings| timings.push(Timing::start()));
    }
    !is_stopped()
}

#[cold]
fn end_rule() {
    drop(TIMINGS.with_borrow_mut(Vec::pop));
}

struct Timing {
    rule: &'static str,
    start: Instant,
    tuples: u64,
}

impl Timing {
    #[cold]
    fn start() -> Timing {
        let (rule, tuples) = METER.with(|meter| (meter.rule.get(), meter.tuples.get()));
        Timing { rule, start: Instant::now(), tuples }
    }
}

impl Drop for Timing {
    #[cold]
    fn drop(&mut self) {
        let time = self.start.elapsed();
        let tuples = METER.with(|meter| meter.tuples.get()) - self.tuples;
        COSTS.with_borrow_mut(|costs| charge(costs, self.rule, (time, tuples)));
    }
}

impl Meter {
    fn bytes(&self) -> usize {
        self.relation_bytes.get().saturating_add(self.table_bytes.get())
    }

    /// It stops short of the budget, since a table can double before the next check. What an earlier
    /// run freed may still count, so the process must also have grown.
    fn is_process_too_large(&self) -> bool {
        self.checks.set(self.checks.get() + 1);
        if !self.checks.get().is_multiple_of(WEIGH_EVERY) || !BOUNDS_PROCESS.load(Ordering::Relaxed)
        {
            return false;
        }
        let Some(now) = memory_stats::memory_stats().map(|it| it.physical_mem) else {
            return false;
        };
        let (budget, first) = self.process.get();
        self.process.set((budget, first.or(Some(now))));
        now > (budget / 8 * 7).max(SMALL_PROCESS)
            && first.is_some_and(|first| now > first + budget / 32)
    }

    #[cold]
    fn check(&self) {
        if self.bytes() > self.memory.get()
            || self.table_bytes.get() == usize::MAX
            || self.is_process_too_large()
        {
            stop(Exhausted::Memory);
        } else if self.tuples.get() > self.most_tuples.get() {
            stop(Exhausted::Configurations);
        } else if self.deadline.get().is_some_and(|deadline| Instant::now() >= deadline)
            || CANCEL.with_borrow(|cancel| cancel.as_ref().is_some_and(Cancel::is_cancelled))
        {
            stop(Exhausted::Time);
        }
    }
}
