//! Runs `rules/summaries.rs` for one frame at a time: the paper's `push(φ̂, ŝs)`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::datalog::ascent;
use super::{Exhausted, meter};
use crate::domain::{Addr, Domain, Frame, Mark, MarkId, Summary, Text};
use crate::syntax::program::{Exp, LambdaId as Procedure, Origin};

/// A summary with more counts and names than this, or longer ones in all, is taken to be infinite.
const MOST_MARKS: usize = 1 << 16;
const MOST_TEXT: usize = 16 << 20;
/// When another budget runs out, a summary that has made this many and is still at it is to blame.
const SUSPICIOUS_MARKS: usize = 16;
/// Room for the relations of one push, in case its rules recurse without end.
const PUSH_BYTES: usize = 128 << 20;

ascent::ascent! {
    struct Push;
    include_source!(crate::rules::summaries::summaries);
}

/// The name and description of each summary in `rules/summaries.rs`, sorted.
pub fn summaries() -> Vec<(&'static str, &'static str)> {
    let mut rules = Push::default();
    rules.run();
    rules.summary.sort_unstable();
    rules.summary
}

/// The marks of a summary's own making. Frames, addresses and procedures are finite already.
#[derive(Clone, Copy, Default)]
struct Growth {
    marks: usize,
    text: usize,
    /// The size of the graph when the latest appeared.
    configurations: usize,
}

/// A product of summaries.
pub struct Summarizer {
    /// Each summary, by its `Mark::Empty`.
    empties: Vec<MarkId>,
    growth: FxHashMap<&'static str, Growth>,
    afters: FxHashMap<(Frame, MarkId), SmallVec<[MarkId; 4]>>,
    pushes: FxHashMap<(Frame, Summary), Summary>,
}

impl Summarizer {
    pub fn new(domain: &mut Domain<'_>, names: &[&'static str]) -> Self {
        Summarizer {
            empties: names.iter().map(|&name| domain.marks.intern((name, Mark::Empty))).collect(),
            growth: FxHashMap::default(),
            afters: FxHashMap::default(),
            pushes: FxHashMap::default(),
        }
    }

    /// The names of the summaries in the product.
    pub fn names(&self, domain: &Domain<'_>) -> Vec<&'static str> {
        self.empties.iter().map(|&empty| domain.marks[empty].0).collect()
    }

    /// `push(φ̂, ŝs)`.
    pub fn push(&mut self, domain: &mut Domain<'_>, frame: Frame, summary: Summary) -> Summary {
        if self.empties.is_empty() {
            return summary;
        }
        if let Some(&pushed) = self.pushes.get(&(frame, summary)) {
            return pushed;
        }
        let befores = self.befores(domain, summary);
        self.derive(domain, frame, &befores);
        let afters = befores.iter().flat_map(|&before| self.afters(frame, before));
        let mut marks: Vec<MarkId> =
            afters.filter(|mark| !self.empties.contains(mark)).copied().collect();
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

    /// What pushing `frame` turns a mark into, once [`derive`](Self::derive) has seen the two.
    pub fn afters(&self, frame: Frame, before: MarkId) -> &[MarkId] {
        self.afters.get(&(frame, before)).map_or(&[], SmallVec::as_slice)
    }

    /// Runs the rules on the marks that `frame` has not been pushed onto before.
    pub fn derive(&mut self, domain: &mut Domain<'_>, frame: Frame, befores: &[MarkId]) {
        let mut pushing: Vec<(&'static str, Frame, Mark)> = Vec::new();
        for &before in befores {
            self.afters.entry((frame, before)).or_insert_with(|| {
                let (name, mark) = domain.marks[before].clone();
                pushing.push((name, frame, mark));
                SmallVec::new()
            });
        }
        if pushing.is_empty() {
            return;
        }
        let mut rules = Push { pushing, ..facts(domain, frame) };
        meter::nested(PUSH_BYTES, || rules.run());
        for (name, _, before, after) in rules.push {
            let after = self.intern(domain, name, after);
            let asked = domain.marks.find(&(name, before));
            if let Some(afters) = asked.and_then(|before| self.afters.get_mut(&(frame, before))) {
                afters.push(after);
            }
        }
    }

    fn intern(&mut self, domain: &mut Domain<'_>, name: &'static str, mark: Mark) -> MarkId {
        let text = match &mark {
            Mark::Count(_) => Some(0),
            Mark::Name(text) => Some(text.len()),
            _ => None,
        };
        let known = domain.marks.len();
        let id = domain.marks.intern((name, mark));
        if let Some(text) = text.filter(|_| domain.marks.len() > known) {
            let growth = self.growth.entry(name).or_default();
            let configurations = domain.confs.len();
            *growth = Growth { marks: growth.marks + 1, text: growth.text + text, configurations };
            if growth.marks > MOST_MARKS || growth.text > MOST_TEXT {
                meter::stop(Exhausted::Summary(name.into()));
            }
        }
        id
    }

    /// A summary that was still making marks when a run of this many configurations stopped.
    pub fn growing(&self, configurations: usize) -> Option<&'static str> {
        let growing = self.growth.iter().filter(|(_, growth)| {
            growth.marks >= SUSPICIOUS_MARKS && growth.configurations >= configurations / 2
        });
        growing.max_by_key(|(_, growth)| growth.marks).map(|(&name, _)| name)
    }

    pub fn bytes(&self) -> usize {
        self.afters.capacity() * size_of::<((Frame, MarkId), SmallVec<[MarkId; 4]>)>()
            + self.pushes.capacity() * size_of::<(Frame, Summary, Summary)>()
    }
}

/// The facts about a frame that a summary's rules may use.
fn facts(domain: &Domain<'_>, frame: Frame) -> Push {
    let (program, data) = (domain.program, domain.frames[frame]);
    let text = |name| Text::from(program.names.resolve(&name));
    let (var, _, label) = domain.frame_parts(frame);
    let variable = Some(&program.vars[var]).filter(|variable| variable.origin == Origin::User);
    let running = domain.on_behalf_of(data.exp, data.time);
    let procedure = domain.outline.procedure(program, running).map(|procedure| {
        (frame, procedure, program.lambdas[procedure].name.map_or(Text::from("lambda"), text))
    });
    let awaited = match program.exps[running].exp {
        Exp::Let { call, mark: None, .. } => program.exps[call].span,
        _ => program.exps[running].span,
    };
    let position =
        (!program.sources.is_builtin(awaited)).then(|| program.sources.position(awaited));
    Push {
        frame_touches: domain.envs[data.env].iter().map(|&(_, addr)| (frame, addr)).collect(),
        frame_procedure: Vec::from_iter(procedure),
        frame_label: Vec::from_iter(label.map(|label| (frame, text(label)))),
        frame_variable: Vec::from_iter(variable.map(|variable| (frame, text(variable.name)))),
        frame_position: Vec::from_iter(position.map(|at| (frame, at.line, at.column))),
        frame_builtin: Vec::from_iter((running != data.exp).then_some((frame,))),
        ..Default::default()
    }
}
