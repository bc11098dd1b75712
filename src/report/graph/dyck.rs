//! The Dyck configuration graph from an answer's relations: whole, or one procedure at a time.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::subject::shortened;
use super::{Drawing, Edge, EdgeKind, Meaning, Node, NodeKind, Subject, Table};
use super::{breadth_first, inverse};

type Name = Arc<str>;

/// A row of the `configuration` relation.
#[derive(Clone, Copy)]
pub struct Configuration<'a> {
    pub id: &'a Name,
    pub at: &'a Name,
    pub procedure: &'a Name,
    pub point: &'a Name,
    pub form: &'a Name,
    pub context: &'a Name,
    pub environment: &'a Name,
    pub store: &'a Name,
    pub stack: &'a Name,
}

impl Configuration<'_> {
    /// Whether it is in code that runs on behalf of the user's call at `at`.
    fn is_builtin(&self) -> bool {
        let rest = self.point.strip_prefix(&**self.at);
        !rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('#'))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Transition<'a> {
    from: usize,
    to: usize,
    kind: EdgeKind,
    frame: Option<&'a Name>,
}

/// What the procedures that are drawn as one node, outside the chosen one, have in common.
#[derive(PartialEq, Eq, Hash)]
enum Outside<'a> {
    /// They run above this frame.
    Above(&'a Name),
    Before(usize),
    After(usize),
}

pub struct Dyck<'a> {
    subject: &'a Subject<'a>,
    /// Breadth first from the initial one.
    pub configurations: Vec<Configuration<'a>>,
    outgoing: Vec<Vec<Transition<'a>>>,
    incoming: Vec<Vec<Transition<'a>>>,
    members: FxHashMap<&'a str, Vec<usize>>,
    /// The variable that each frame binds, where the user wrote it.
    variables: FxHashMap<&'a Name, &'a str>,
    finals: FxHashSet<&'a Name>,
}

impl<'a> Dyck<'a> {
    /// It is empty if the answer has no relations, or had no room for the graph's.
    pub fn of(subject: &'a Subject<'a>) -> Self {
        let answer = subject.answer;
        let columns =
            ["id", "at", "procedure", "point", "form", "context", "environment", "store", "stack"];
        let rows = Table::of(answer, "configuration", columns).rows();
        let rows =
            rows.map(|[id, at, procedure, point, form, context, environment, store, stack]| {
                Configuration { id, at, procedure, point, form, context, environment, store, stack }
            });
        let rows: Vec<_> = rows.collect();
        let indices: FxHashMap<&Name, usize> = rows.iter().map(|c| c.id).zip(0..).collect();
        let transitions = transitions(subject, &indices);

        let initial = Table::of(answer, "initial", ["configuration"]).rows().map(|[c]| indices[c]);
        let order = breadth_first(rows.len(), initial, transitions.iter().map(|t| (t.from, t.to)));
        let numbers = inverse(&order);
        let mut dyck = Dyck {
            subject,
            configurations: order.iter().map(|&row| rows[row]).collect(),
            outgoing: vec![Vec::new(); rows.len()],
            incoming: vec![Vec::new(); rows.len()],
            members: FxHashMap::default(),
            variables: frame_variables(subject),
            finals: Table::of(answer, "final", ["configuration"]).rows().map(|[c]| c).collect(),
        };
        for t in transitions {
            let t = Transition { from: numbers[t.from], to: numbers[t.to], ..t };
            dyck.outgoing[t.from].push(t);
            dyck.incoming[t.to].push(t);
        }
        for (number, configuration) in dyck.configurations.iter().enumerate() {
            dyck.members.entry(configuration.procedure).or_default().push(number);
        }
        dyck
    }

    /// The number of configurations in a procedure.
    pub fn size(&self, procedure: &str) -> usize {
        self.members.get(procedure).map_or(0, Vec::len)
    }

    pub fn whole(&self) -> Drawing {
        // A merged return has no transition into it, and would float free without its shortcuts.
        let floats = |c: usize| self.incoming[c].iter().all(|t| t.kind == EdgeKind::Shortcut);
        let floats: Vec<bool> = (0..self.configurations.len()).map(floats).collect();
        let all = self.outgoing.iter().flatten().copied();
        Drawing {
            nodes: (0..self.configurations.len()).map(|c| self.node(c)).collect(),
            edges: self.edges(all.filter(|t| t.kind != EdgeKind::Shortcut || floats[t.to])),
            sideways: false,
        }
    }

    /// The first `limit` configurations of a procedure, with a node for each way in or out.
    pub fn procedure(&self, label: &str, limit: usize) -> Drawing {
        let members = self.members.get(label).map_or(&[][..], |all| &all[..all.len().min(limit)]);
        let is_inside = |c: usize| **self.configurations[c].procedure == *label;
        let mut meanings: Vec<(Option<usize>, BTreeSet<&Name>)> = Vec::new();
        let (mut inside, mut outside) = (FxHashMap::default(), FxHashMap::default());
        let (mut internal, mut drawn) = (Vec::new(), Vec::new());
        for &c in members {
            let node = meanings.len();
            meanings.push((Some(c), BTreeSet::new()));
            inside.insert(c, node);
            internal.extend(self.outgoing[c].iter().filter(|t| is_inside(t.to)));
            let pushed = self.incoming[c].iter().find(|t| t.kind == EdgeKind::Push);
            let after = pushed.and_then(|push| push.frame);
            for &t in self.incoming[c].iter().chain(&self.outgoing[c]) {
                let (other, key) = match (t.to == c, t.frame) {
                    (true, Some(frame)) => (t.from, Outside::Above(frame)),
                    (true, None) => (t.from, Outside::Before(c)),
                    (false, _) => (t.to, after.map_or(Outside::After(c), Outside::Above)),
                };
                if is_inside(other) || t.kind == EdgeKind::Shortcut {
                    continue;
                }
                let stub = *outside.entry(key).or_insert_with(|| {
                    meanings.push((None, BTreeSet::new()));
                    meanings.len() - 1
                });
                meanings[stub].1.insert(self.configurations[other].procedure);
                let (from, to) = if t.to == c { (stub, node) } else { (node, stub) };
                drawn.push(Transition { from, to, ..t });
            }
        }
        drawn.extend(internal.into_iter().filter_map(|t: Transition<'a>| {
            Some(Transition { from: inside[&t.from], to: *inside.get(&t.to)?, ..t })
        }));
        let node = |(c, procedures): (Option<usize>, _)| {
            c.map_or_else(|| self.outside(procedures), |c| self.node(c))
        };
        let nodes = meanings.into_iter().map(node).collect();
        Drawing { nodes, edges: self.edges(drawn.into_iter()), sideways: false }
    }

    /// The position of the code that a configuration is about to run.
    pub fn focus(&self, c: usize) -> &'a Name {
        // A `let` has the position of its whole binding form, which says less than its call's.
        self.configurations[self.push(c).map_or(c, |push| push.to)].at
    }

    fn push(&self, c: usize) -> Option<&Transition<'a>> {
        self.outgoing[c].iter().find(|t| t.kind == EdgeKind::Push)
    }

    fn node(&self, c: usize) -> Node {
        let (configuration, at) = (self.configurations[c], self.focus(c));
        let mut text = self.subject.excerpt(at);
        if let Some(variable) = self.push(c).and_then(|push| self.variables.get(push.frame?)) {
            text = shortened(&format!("{variable} ← {text}"));
        }
        let kind = match c {
            _ if self.finals.contains(configuration.id) => NodeKind::Final,
            0 => NodeKind::Initial,
            _ if configuration.is_builtin() => NodeKind::Builtin,
            _ => NodeKind::Plain,
        };
        let origin = if configuration.is_builtin() { "built-in " } else { "" };
        let detail = shortened(&format!("{origin}{} {at}", configuration.form));
        Node { text, detail, kind, meaning: Meaning::Configuration(c) }
    }

    fn outside(&self, procedures: BTreeSet<&Name>) -> Node {
        let names: Vec<_> = procedures.iter().map(|p| self.subject.procedure_name(p)).collect();
        let detail = match names.len() {
            1 => "elsewhere".into(),
            count => format!("{count} procedures"),
        };
        let meaning = Meaning::Procedures(procedures.into_iter().cloned().collect());
        Node { text: shortened(&names.join(", ")), detail, kind: NodeKind::Outside, meaning }
    }

    /// Transitions that differ only in their frames become one edge.
    fn edges(&self, transitions: impl Iterator<Item = Transition<'a>>) -> Vec<Edge> {
        let mut all: Vec<_> = transitions.collect();
        all.sort_unstable();
        all.dedup();
        let edge = |parallel: &[Transition<'a>]| {
            let Transition { from, to, kind, frame } = parallel[0];
            let label = match frame.and_then(|frame| self.variables.get(frame)) {
                _ if parallel.len() > 1 => format!("{} ×{}", kind.word(), parallel.len()),
                Some(variable) => shortened(&format!("{} {variable}", kind.word())),
                None => kind.word().into(),
            };
            Edge { from, to, kind, label }
        };
        all.chunk_by(|a, b| (a.from, a.to, a.kind) == (b.from, b.to, b.kind)).map(edge).collect()
    }
}

fn transitions<'a>(
    subject: &Subject<'a>,
    indices: &FxHashMap<&Name, usize>,
) -> Vec<Transition<'a>> {
    use EdgeKind::{Epsilon, Pop, Push, Shortcut, Throw};
    let mut all = Vec::new();
    let mut add = |kind, from: &Name, frame, to: &Name| {
        all.push(Transition { from: indices[from], to: indices[to], kind, frame });
    };
    for kind in [Push, Pop] {
        let table = Table::of(subject.answer, kind.name(), ["from", "frame", "to"]);
        table.rows().for_each(|[from, frame, to]| add(kind, from, Some(frame), to));
    }
    for kind in [Epsilon, Throw, Shortcut] {
        let table = Table::of(subject.answer, kind.name(), ["from", "to"]);
        table.rows().for_each(|[from, to]| add(kind, from, None, to));
    }
    all
}

fn frame_variables<'a>(subject: &Subject<'a>) -> FxHashMap<&'a Name, &'a str> {
    let written = subject.answer.variables.iter();
    let written: FxHashMap<String, &str> =
        written.map(|v| (format!("{}@{}", v.name, v.at), v.name.as_str())).collect();
    let name = |variable: &str| {
        // A macro's copies of a variable are numbered.
        written.get(variable).or_else(|| written.get(variable.rsplit_once('#')?.0)).copied()
    };
    let frames = Table::of(subject.answer, "frame", ["id", "variable"]).rows();
    frames.filter_map(|[frame, variable]| Some((frame, name(variable)?))).collect()
}
