//! Runs the second half of `rules/clients/why.rs`, and reads a shortest chain off the distances.

use std::collections::VecDeque;

use ::ascent::{Dual, Lattice};
use domain::{Addr, Domain, ESCAPING, OBJECTS, Place, Site, Val, Vals};
use engine::datalog::ascent;
use engine::graph::Graph;
use rustc_hash::FxHashMap;
use serde::Serialize;
use syntax::program::{Origin, VarId};
use syntax::source::Position;

use super::calls::Calls;
use super::holders::{self, Holder, Move};
use super::results::FlowStep;
use super::view::View;
use super::why::{self, Step};

/// Steps that are shown in the upper half, and all steps in the lower: so no step is free.
type Length = u64;
const SHOWN: Length = 1 << 32;

type Distances = FxHashMap<Holder, Length>;

/// How a variable gets its values.
#[derive(Debug, Serialize)]
pub struct Explanation {
    pub name: String,
    /// `unknown` has none.
    pub at: Option<Position>,
    pub values: Vec<Chain>,
}

/// A shortest way for one value.
#[derive(Debug, Serialize)]
pub struct Chain {
    pub value: String,
    /// The value where it starts. That differs if it is merged with others on the way.
    pub starts_as: String,
    /// Where it starts, unless that is in the built-in library.
    pub origin: Option<Position>,
    pub steps: Vec<FlowStep>,
}

/// What `why` is asked about.
#[derive(Clone, Debug)]
pub enum Subject {
    /// The copies of one of the user's variables.
    Variable(Vec<VarId>),
    /// How values get to unknown code: all that do, or the one of this name.
    Unknown(Option<String>),
}

/// What each variable holds, with one value standing for all of the same name.
#[derive(Default)]
struct Contents {
    variables: FxHashMap<Holder, Vals>,
    named: FxHashMap<Holder, Vals>,
    typical: FxHashMap<Val, Val>,
    by_label: FxHashMap<String, Val>,
    /// The escaped values that are asked about. Whatever has `unknown` may have had them.
    implicit: Vals,
}

impl Contents {
    fn new(m: &mut Domain<'_>, graph: &Graph) -> Contents {
        let mut contents = Contents::default();
        for &(addr, set) in &graph.bound {
            if m.variable(addr).is_some() {
                let held = contents.variables.entry(holders::place(m, addr)).or_default();
                held.join_mut(m.sets[set].clone());
            }
        }
        contents.variables.values_mut().for_each(|vals| *vals = graph.resolve(vals));
        contents
    }

    /// The values of a variable or an origin. Fields and results pass on whatever they get.
    fn of(&mut self, m: &mut Domain<'_>, holder: Holder) -> Option<Vals> {
        if let Some(vals) = self.named.get(&holder) {
            return Some(vals.clone());
        }
        let vals = match holder {
            Holder::Literal(constant) => {
                let set = m.constant(constant);
                m.sets[set].clone()
            }
            Holder::Made(set, _) | Holder::Quoted(set, _) => m.sets[set].clone(),
            Holder::Place(addr) if m.variable(addr).is_some() => {
                let vals = self.variables.get(&holder).cloned().unwrap_or_default();
                if vals.contains(Val::UNKNOWN) { vals.union(&self.implicit) } else { vals }
            }
            _ => return None,
        };
        let vals: Vals = vals.iter().map(|val| self.typical(m, val)).collect();
        self.named.insert(holder, vals.clone());
        Some(vals)
    }

    /// The number of each subject, a holder of it, and one of the values that an answer lists there.
    fn asked(
        &mut self,
        m: &mut Domain<'_>,
        graph: &Graph,
        subjects: &[Subject],
    ) -> Vec<(usize, Holder, Val)> {
        let mut asked = Vec::new();
        for (number, subject) in subjects.iter().enumerate() {
            let held: Vec<(Holder, Vals)> = match subject {
                Subject::Variable(copies) => (copies.iter())
                    .map(|&var| {
                        let addr = m.fixed_address(var);
                        let holder = holders::place(m, addr);
                        let vals =
                            self.variables.get(&holder).map(|it| it.implicit(&graph.escaped));
                        (holder, vals.unwrap_or_default())
                    })
                    .collect(),
                Subject::Unknown(name) => {
                    let is_named = |val| name.as_ref().is_none_or(|name| *name == m.label(val));
                    self.implicit =
                        graph.escaped.iter().filter(|&it| m.is_shown(it) && is_named(it)).collect();
                    vec![(Holder::Place(Addr::ESCAPED), self.implicit.clone())]
                }
            };
            for (holder, vals) in held {
                asked.extend(vals.iter().map(|val| (number, holder, self.typical(m, val))));
            }
        }
        asked
    }

    fn typical(&mut self, m: &Domain<'_>, val: Val) -> Val {
        *self
            .typical
            .entry(val)
            .or_insert_with(|| *self.by_label.entry(m.label(val)).or_insert(val))
    }
}

/// `number` and `pair@*` also come from the literals and sites that were merged into them.
fn may_be_among(val: Val, vals: &Vals) -> bool {
    vals.contains(val)
        || vals.tagged(val.tag()).any(|it| it.is_top() || it.is_crowd())
        || ((val.is_top() || val.is_crowd()) && vals.tagged(val.tag()).next().is_some())
}

/// Whether a step is worth a line. Temporaries and the insides of built-in procedures are not.
fn is_shown(m: &Domain<'_>, step @ &(from, to, how, _): &Step) -> bool {
    let is_users = |holder| match holder {
        Holder::Place(addr) => {
            matches!(m.place(addr), Place::Variable(var, _) if m.program.vars[var].origin == Origin::User)
        }
        Holder::Result(routine) => routine.is_users(),
        _ => false,
    };
    let is_inside = |holder| match holder {
        Holder::Place(addr) => {
            matches!(m.place(addr), Place::Variable(_, time) if m.times[time].site.is_some())
        }
        Holder::Result(routine) => !routine.is_users(),
        _ => false,
    };
    let shown = match how {
        Move::Store | Move::Load | Move::Throw | Move::Unknown | Move::Assign => true,
        Move::Argument | Move::Result => !(is_inside(from) && is_inside(to)),
        Move::Bind | Move::Return => is_users(to),
        Move::Merge => false,
    };
    is_users(to)
        || to == Holder::Place(Addr::ESCAPED)
        || (shown && !m.program.sources.is_builtin(why::span_of(m, step)))
}

fn length(m: &Domain<'_>, step: &Step) -> Length {
    if is_shown(m, step) { SHOWN + 1 } else { 1 }
}

pub fn run(m: &mut Domain<'_>, graph: &Graph, subjects: &[Subject]) -> Vec<Explanation> {
    let m = &mut View::new(m, graph);
    let calls = Calls::of(m, graph);
    let mut steps = why::steps(m, graph, &calls);
    // Of several shortest chains, the one that keeps to the earliest positions is chosen.
    steps.sort_by_cached_key(|step| (why::span_of(m, step), *step));
    let mut leaving: FxHashMap<Holder, Vec<Step>> = FxHashMap::default();
    steps.iter().for_each(|step| leaving.entry(step.0).or_default().push(*step));
    let lengths: Vec<_> = steps.iter().map(|step| (step.0, step.1, length(m, step))).collect();
    let mut contents = Contents::new(m, graph);

    let asked = contents.asked(m, graph, subjects);
    let holds = leaving.keys().filter_map(|&holder| Some((holder, contents.of(m, holder)?)));
    let rules = ascent::ascent_run! {
        include_source!(client_rules::why::chains);
        relation step(Holder, Holder, Length) = lengths;
        relation holds(Holder, Vals) = holds.collect();
        relation asked(usize, Holder, Val) = asked;
    };
    let mut distances: FxHashMap<usize, FxHashMap<Val, Distances>> = FxHashMap::default();
    for (number, val, holder, Dual(distance)) in rules.distance {
        distances.entry(number).or_default().entry(val).or_default().insert(holder, distance);
    }
    let explain = |(number, subject): (usize, &Subject)| {
        let each = distances.get(&number).into_iter().flatten();
        let mut values: Vec<Chain> = each
            .map(|(&val, distances)| chain(m, &mut contents, &leaving, distances, val))
            .collect();
        values.sort_by(|a, b| a.value.cmp(&b.value));
        let (name, at) = match subject {
            Subject::Variable(copies) => {
                let var = &m.program.vars[copies[0]];
                (m.program.names.resolve(&var.name), Some(m.program.sources.position(var.span)))
            }
            Subject::Unknown(_) => ("unknown", None),
        };
        Explanation { name: name.to_owned(), at, values }
    };
    subjects.iter().enumerate().map(explain).collect()
}

fn chain(
    m: &mut Domain<'_>,
    contents: &mut Contents,
    leaving: &FxHashMap<Holder, Vec<Step>>,
    distances: &Distances,
    val: Val,
) -> Chain {
    let value = m.label(val);
    let mut chain = Chain { starts_as: value.clone(), value, origin: None, steps: Vec::new() };
    // An origin of the very value is better than one of a value that was merged into it.
    let is_read =
        val.is_one_of(OBJECTS) && matches!(m.object(val).site, Site::Read(..) | Site::Crowd);
    let can_be_computed = is_read || !val.is_one_of(ESCAPING);
    let origins = distances.iter().filter_map(|(&holder, &distance)| {
        let span = why::origin(m, holder)
            .filter(|_| can_be_computed || !matches!(holder, Holder::Computed(_)))?;
        let first = contents.of(m, holder).filter(|vals| !vals.contains(val));
        let merged = first.and_then(|vals| vals.tagged(val.tag()).next());
        Some((merged.is_some(), distance, span, holder, merged))
    });
    let mut origins: Vec<_> = origins.collect();
    origins.sort_unstable();
    let Some(&(is_merged, distance, ..)) = origins.first() else { return chain };
    origins.retain(|origin| (origin.0, origin.1) == (is_merged, distance));
    let path = path(m, leaving, distances, origins.iter().map(|origin| origin.3).collect());
    let is_start = |holder| path.first().is_some_and(|step| step.0 == holder);
    let Some(&(_, _, span, _, merged)) = origins.iter().find(|origin| is_start(origin.3)) else {
        return chain;
    };
    let sources = &m.program.sources;
    chain.origin = (!sources.is_builtin(span)).then(|| sources.position(span));
    chain.starts_as = m.label(merged.unwrap_or(val));

    for step in &path {
        if is_shown(m, step) {
            // Unknown code and handlers are called from the library, so the variable is the place.
            let span = match (why::span_of(m, step), step.1) {
                (span, Holder::Place(addr)) if sources.is_builtin(span) => {
                    m.variable(addr).map_or(span, |var| m.program.vars[var].span)
                }
                (span, Holder::Result(routine)) if sources.is_builtin(span) => {
                    routine.lambda.map_or(span, |lambda| m.program.lambdas[lambda].span)
                }
                (span, _) => span,
            };
            // What is returned to unknown code, or raised to it, has the place that it had last.
            let last = chain.steps.last().map(|it| &it.at).or(chain.origin.as_ref());
            let at = last
                .filter(|_| sources.is_builtin(span))
                .cloned()
                .unwrap_or_else(|| sources.position(span));
            let kind = step.2.name();
            let [from, to] = [step.0, step.1].map(|holder| why::name(m, holder).into());
            chain.steps.push(FlowStep { at, kind, from, to });
        }
    }
    chain
}

/// One of the shortest paths from `origins`. Where it has the choice, it enters a procedure by the
/// call that it leaves by.
fn path(
    m: &Domain<'_>,
    leaving: &FxHashMap<Holder, Vec<Step>>,
    distances: &Distances,
    origins: Vec<Holder>,
) -> Vec<Step> {
    let mut entering: FxHashMap<Holder, Vec<Step>> = FxHashMap::default();
    let mut pending = VecDeque::from(origins);
    let mut end = None;
    while let Some(holder) = pending.pop_front() {
        let distance = distances[&holder];
        end = end.or((distance == 0).then_some(holder));
        for step in leaving.get(&holder).into_iter().flatten() {
            if distances.get(&step.1).is_some_and(|rest| rest + length(m, step) == distance) {
                let known = entering.entry(step.1).or_default();
                pending.extend(known.is_empty().then_some(step.1));
                known.push(*step);
            }
        }
    }
    let (mut path, mut calls) = (Vec::new(), Vec::new());
    while let Some(steps) = end.and_then(|holder| entering.get(&holder)) {
        let by = |&call| steps.iter().find(|step| (step.2, step.3) == (Move::Argument, call));
        let step @ (from, _, how, call) = *calls.iter().rev().find_map(by).unwrap_or(&steps[0]);
        calls.extend((how == Move::Result).then_some(call));
        path.push(step);
        end = Some(from);
    }
    path.reverse();
    path
}
