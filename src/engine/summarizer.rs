//! Runs `rules/summaries.rs` for one frame at a time: the paper's `push(φ̂, ŝs)`.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::catalog::{Catalog, Given, PUSH_BYTES};
use super::meter::{self, Exhausted};
use domain::{Domain, Frame, FrameData, Home, Mark, MarkId, Place, Summary, Text};
use syntax::free::{Free, Limits};
use syntax::program::{Exp, ExpId, Origin, VarId};

/// A summary with more counts and names than this, or longer ones in all, is taken to be infinite.
const MOST_MARKS: usize = 1 << 16;
const MOST_TEXT: usize = 16 << 20;
/// Once a summary has many marks or the graph is large, its latest frame is pushed over and over.
/// If that makes [`LONGEST_CHAIN`] marks it is infinite too, and the graph is spared finding out.
const MANY_MARKS: usize = 128;
const LARGE_GRAPH: usize = 10_000;
const LONGEST_CHAIN: usize = 1 << 12;
/// When another budget runs out, a summary that has made this many and is still at it is to blame.
const SUSPICIOUS_MARKS: usize = 16;
/// Room for the free variables of every expression.
const FREE_BYTES: usize = 1 << 30;

/// The marks of a summary's own making. Frames, addresses and procedures are finite already.
#[derive(Clone, Copy, Default)]
struct Growth {
    marks: usize,
    text: usize,
    /// The latest, with the frame that made it.
    latest: Option<(Frame, MarkId)>,
    /// The size of the graph when it appeared.
    configurations: usize,
}

/// A product of summaries.
pub struct Summarizer {
    pub catalog: &'static Catalog,
    /// Each summary, by its `Mark::Empty`.
    empties: Vec<MarkId>,
    cumulative: Vec<MarkId>,
    /// With a heap, environments leave out variables that frames still touch. This has them all.
    free: Option<Free>,
    growth: FxHashMap<&'static str, Growth>,
    afters: FxHashMap<(Frame, MarkId), SmallVec<[MarkId; 4]>>,
    pushes: FxHashMap<(Frame, Summary), Summary>,
}

impl Summarizer {
    pub fn new(domain: &mut Domain<'_>, catalog: &'static Catalog, names: &[&'static str]) -> Self {
        let mut empty = |&name| domain.marks.intern((name, Mark::Empty));
        Summarizer {
            catalog,
            empties: names.iter().map(&mut empty).collect(),
            cumulative: names.iter().filter(|n| catalog.is_cumulative(n)).map(empty).collect(),
            free: (domain.policy.has_heap() && !names.is_empty())
                .then(|| all_free(domain))
                .flatten(),
            growth: FxHashMap::default(),
            afters: FxHashMap::default(),
            pushes: FxHashMap::default(),
        }
    }

    /// The names of the summaries in the product.
    pub fn names(&self, domain: &Domain<'_>) -> Vec<&'static str> {
        self.empties.iter().map(|&empty| domain.marks[empty].0).collect()
    }

    /// Whether the summary with this `Mark::Empty` keeps every mark.
    pub fn is_cumulative(&self, empty: MarkId) -> bool {
        self.cumulative.contains(&empty)
    }

    /// `push(φ̂, ŝs)`.
    pub fn push(&mut self, domain: &mut Domain<'_>, frame: Frame, summary: Summary) -> Summary {
        if self.empties.is_empty() {
            return summary;
        }
        if let Some(&pushed) = self.pushes.get(&(frame, summary)) {
            return pushed;
        }
        let name = |mark: MarkId| domain.marks[mark].0;
        let stays = |&mark: &MarkId| self.cumulative.iter().any(|&empty| name(empty) == name(mark));
        let (mut marks, mut befores): (Vec<_>, Vec<_>) =
            self.befores(domain, summary).into_iter().partition(stays);
        marks.retain(|mark| !self.cumulative.contains(mark));
        befores.extend(&self.cumulative);
        let seen = self.derive(domain, frame, &befores);
        marks.extend(befores.iter().flat_map(|&before| self.afters(seen, before)));
        marks.sort_unstable();
        marks.dedup();
        let pushed = domain.summaries.intern(&marks);
        self.pushes.insert((frame, summary), pushed);
        pushed
    }

    /// The marks of `summary`, with `Mark::Empty` for each part of the product that has none.
    pub fn befores(&self, domain: &Domain<'_>, summary: Summary) -> Vec<MarkId> {
        let marks = &domain.summaries[summary];
        let name = |mark: MarkId| domain.marks[mark].0;
        let is_empty = |&&empty: &&MarkId| marks.iter().all(|&mark| name(mark) != name(empty));
        marks.iter().chain(self.empties.iter().filter(is_empty)).copied().collect()
    }

    /// What pushing a frame that [`derive`](Self::derive) gave turns a mark into, less `Mark::Empty`.
    pub fn afters(&self, frame: Frame, before: MarkId) -> &[MarkId] {
        self.afters.get(&(frame, before)).map_or(&[], SmallVec::as_slice)
    }

    /// Runs the rules on the marks that `frame` has not been pushed onto before. Returns the frame
    /// as the rules see it.
    pub fn derive(&mut self, domain: &mut Domain<'_>, frame: Frame, befores: &[MarkId]) -> Frame {
        let frame = widened(domain, frame);
        let mut pushing: Vec<(&'static str, Frame, Mark)> = Vec::new();
        for &before in befores {
            self.afters.entry((frame, before)).or_insert_with(|| {
                let (name, mark) = domain.marks[before].clone();
                pushing.push((name, frame, mark));
                SmallVec::new()
            });
        }
        for (name, _, before, after) in self.run(domain, frame, pushing) {
            let asked = domain.marks.find(&(name, before)).filter(|_| after != Mark::Empty);
            if let Some(before) = asked.filter(|&mark| self.afters.contains_key(&(frame, mark))) {
                let after = self.intern(domain, name, frame, after);
                self.afters.entry((frame, before)).or_default().push(after);
            }
        }
        frame
    }

    /// The relation `push`, for one frame.
    fn run(
        &self,
        domain: &Domain<'_>,
        frame: Frame,
        pushing: Vec<(&'static str, Frame, Mark)>,
    ) -> Vec<(&'static str, Frame, Mark, Mark)> {
        if pushing.is_empty() {
            return Vec::new();
        }
        let given = Given { pushing, ..self.facts(domain, frame) };
        meter::nested(PUSH_BYTES, || (self.catalog.rules)(given).push)
    }

    fn intern(
        &mut self,
        domain: &mut Domain<'_>,
        name: &'static str,
        frame: Frame,
        mark: Mark,
    ) -> MarkId {
        let known = domain.marks.len();
        let length = matches!(mark, Mark::Count(_) | Mark::Name(_)).then(|| mark.text().len());
        let id = domain.marks.intern((name, mark));
        let Some(length) = length.filter(|_| domain.marks.len() > known) else { return id };
        let growth = self.growth.entry(name).or_default();
        let was_large = growth.configurations >= LARGE_GRAPH;
        let (marks, text) = (growth.marks + 1, growth.text + length);
        *growth =
            Growth { marks, text, latest: Some((frame, id)), configurations: domain.confs.len() };
        let is_large = growth.configurations >= LARGE_GRAPH;
        let is_due = match marks.is_power_of_two() {
            true => is_large || marks >= MANY_MARKS,
            false => is_large && !was_large,
        };
        if marks > MOST_MARKS || text > MOST_TEXT || is_due && self.diverges(domain, frame, id) {
            meter::stop(Exhausted::Summary(name.into()));
        }
        id
    }

    /// Whether pushing `frame` again and again, from `mark` on, keeps making new marks.
    fn diverges(&self, domain: &Domain<'_>, frame: Frame, mark: MarkId) -> bool {
        let (name, mark) = domain.marks[mark].clone();
        if self.catalog.is_cumulative(name) {
            return false;
        }
        let (mut seen, mut text) = (FxHashSet::default(), 0);
        let mut pushing = vec![(name, frame, mark)];
        while !pushing.is_empty() && seen.len() < LONGEST_CHAIN && text < MOST_TEXT {
            let afters = self.run(domain, frame, pushing).into_iter().map(|(.., after)| after);
            let new = afters.filter(|after| seen.insert(after.clone()));
            pushing = new.map(|after| (name, frame, after)).collect();
            text += pushing.iter().map(|(.., mark)| mark.text().len()).sum::<usize>();
        }
        !pushing.is_empty()
    }

    /// A summary that was still making marks when the run stopped.
    pub fn growing(&self, domain: &Domain<'_>) -> Option<&'static str> {
        let growing = self.growth.iter().filter(|(_, growth)| {
            growth.marks >= SUSPICIOUS_MARKS && growth.configurations >= domain.confs.len() / 2
                || growth.latest.is_some_and(|(frame, mark)| self.diverges(domain, frame, mark))
        });
        growing.max_by_key(|(_, growth)| growth.marks).map(|(&name, _)| name)
    }

    pub fn bytes(&self) -> usize {
        self.afters.capacity() * size_of::<((Frame, MarkId), SmallVec<[MarkId; 4]>)>()
            + self.pushes.capacity() * size_of::<(Frame, Summary, Summary)>()
            + self.free.as_ref().map_or(0, Free::bytes)
    }

    /// The facts about a frame that a summary's rules may use.
    fn facts(&self, domain: &Domain<'_>, frame: Frame) -> Given {
        let (program, data) = (domain.program, domain.frames[frame]);
        let text = |name| Text::from(program.names.resolve(&name));
        let (var, body, label) = domain.frame_parts(frame);
        let free = self.free.as_ref().unwrap_or(&domain.free).in_exp(body).iter();
        let touch = |&other: &VarId| (frame, domain.lookup(&domain.envs[data.env], other));
        let variable = Some(&program.vars[var]).filter(|variable| variable.origin == Origin::User);
        let running = domain.on_behalf_of(data.exp, data.time);
        let procedure = domain.outline.procedure(program, running).map(|procedure| {
            (frame, procedure, program.lambdas[procedure].name.map_or(Text::from("lambda"), text))
        });
        let awaited = Some(domain.awaited(frame)).filter(|&span| !program.sources.is_builtin(span));
        let position = awaited.map(|span| program.sources.position(span));
        let library = awaited.and_then(|span| program.written.library(span));
        Given {
            frame_touches: free.filter(|&&other| other != var).map(touch).collect(),
            frame_procedure: Vec::from_iter(procedure),
            frame_label: Vec::from_iter(label.map(|label| (frame, text(label)))),
            frame_variable: Vec::from_iter(variable.map(|variable| (frame, text(variable.name)))),
            frame_position: Vec::from_iter(position.map(|at| (frame, at.line, at.column))),
            frame_builtin: Vec::from_iter((running != data.exp).then_some((frame,))),
            frame_file: Vec::from_iter(
                awaited.map(|it| (frame, program.sources.files[it.file].name.clone().into())),
            ),
            frame_library: Vec::from_iter(library.map(|name| (frame, name.into()))),
            frame_callee: callees(domain, running).into_iter().map(|name| (frame, name)).collect(),
            ..Default::default()
        }
    }
}

/// What can be invoked by the call `e`, or by the calls that can give the `let` at `e` its value.
fn callees(domain: &Domain<'_>, e: ExpId) -> BTreeSet<Text> {
    let (exps, mut names) = (&domain.program.exps, BTreeSet::new());
    let Some(invoked) = &domain.invoked else { return names };
    let mut pending = vec![if let Exp::Let { call, .. } = exps[e].exp { call } else { e }];
    while let Some(e) = pending.pop() {
        names.extend(invoked.get(&e).into_iter().flatten().cloned());
        match exps[e].exp {
            Exp::Let { body, .. } => pending.push(body),
            ref exp => pending.extend(exp.children()),
        }
    }
    names
}

/// The free variables that the paper's analyses track.
fn all_free(domain: &Domain<'_>) -> Option<Free> {
    let tracked = domain.program.vars.iter().map(|(_, var)| var.origin != Origin::Library);
    let limits = Limits { width: usize::MAX, bytes: FREE_BYTES };
    let free = Free::of(domain.program, &domain.outline, tracked.collect(), limits);
    if free.is_none() {
        meter::stop(Exhausted::Memory);
    }
    free
}

/// With a heap, whether a binding is local or shared says nothing about the stack, and contexts depend
/// on counts. So summaries see every frame without either, and a real frame has one abstraction.
fn widened(domain: &mut Domain<'_>, frame: Frame) -> Frame {
    if !domain.policy.has_heap() {
        return frame;
    }
    let data = domain.frames[frame];
    let mut env = domain.envs[data.env].to_vec();
    env.retain_mut(|(var, addr)| {
        if let Place::Variable(_, time) = domain.place(*addr) {
            let time = domain.timeless(time);
            *addr = domain.address(Place::Variable(*var, time), Home::Shared);
        }
        *addr != domain.fixed_address(*var)
    });
    let (env, time) = (domain.envs.intern(&env), domain.timeless(data.time));
    domain.frames.intern(FrameData { env, time, ..data })
}
