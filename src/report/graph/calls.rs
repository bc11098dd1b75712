//! The call graph over the user's procedures: whole, or around one of them.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::subject::{TOP_LEVEL, shortened};
use super::{Drawing, Edge, EdgeKind, Meaning, Node, NodeKind, Subject, breadth_first, inverse};

pub struct CallGraph<'a> {
    subject: &'a Subject<'a>,
    /// The top level, then the others breadth first.
    procedures: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, usize>,
    callees: Vec<Vec<(usize, EdgeKind)>>,
    callers: Vec<Vec<(usize, EdgeKind)>>,
}

impl<'a> CallGraph<'a> {
    pub fn of(subject: &'a Subject<'a>) -> Self {
        let invocations = &subject.answer.source_map.invocations;
        let mut labels: Vec<Arc<str>> = vec![TOP_LEVEL.into()];
        labels.extend(invocations.iter().flat_map(|i| [i.caller.clone(), i.callee.clone()]));
        labels.sort_by_cached_key(|l| (subject.procedure(l).map(|p| &p.at), l.clone()));
        labels.dedup();
        let indices: FxHashMap<&str, usize> = labels.iter().map(|l| &**l).zip(0..).collect();
        let kind = |indirect| if indirect { EdgeKind::Indirect } else { EdgeKind::Call };
        let calls: BTreeSet<_> = (invocations.iter())
            .map(|i| (indices[&*i.caller], indices[&*i.callee], kind(i.indirect)))
            .collect();

        let edges = calls.iter().map(|&(from, to, _)| (from, to));
        let order = breadth_first(labels.len(), [indices[TOP_LEVEL]], edges);
        let numbers = inverse(&order);
        let mut graph = CallGraph {
            subject,
            procedures: order.iter().map(|&index| labels[index].clone()).collect(),
            numbers: labels.iter().cloned().zip(numbers.iter().copied()).collect(),
            callees: vec![Vec::new(); labels.len()],
            callers: vec![Vec::new(); labels.len()],
        };
        for (from, to, kind) in calls {
            graph.callees[numbers[from]].push((numbers[to], kind));
            graph.callers[numbers[to]].push((numbers[from], kind));
        }
        graph
    }

    pub fn whole(&self) -> Drawing {
        let edges = self.callees.iter().enumerate().flat_map(|(from, callees)| {
            callees.iter().map(move |&(to, kind)| edge(from, to, kind))
        });
        self.drawing(0..self.procedures.len(), edges.collect())
    }

    /// A procedure between its callers and its callees. One that is both is drawn twice.
    pub fn around(&self, label: &str) -> Drawing {
        let Some(&centre) = self.numbers.get(label) else { return Drawing::default() };
        let callers = self.callers[centre].iter().filter(|&&(caller, _)| caller != centre);
        let mut calls: Vec<_> = (callers.enumerate().map(|(turn, call)| (turn, false, call)))
            .chain(self.callees[centre].iter().enumerate().map(|(turn, call)| (turn, true, call)))
            .collect();
        // They take turns, so that a truncated drawing has some of each.
        calls.sort_unstable();
        let mut shown = vec![centre];
        let mut nodes = FxHashMap::from_iter([((true, centre), 0)]);
        let edges = calls.into_iter().map(|(_, is_callee, &(other, kind))| {
            let node = *nodes.entry((is_callee, other)).or_insert_with(|| {
                shown.push(other);
                shown.len() - 1
            });
            if is_callee { edge(0, node, kind) } else { edge(node, 0, kind) }
        });
        let edges = edges.collect();
        self.drawing(shown.into_iter(), edges)
    }

    fn drawing(&self, shown: impl Iterator<Item = usize>, mut edges: Vec<Edge>) -> Drawing {
        let node = |(index, procedure): (usize, usize)| {
            let label = &self.procedures[procedure];
            let at = self.subject.procedure(label).map(|procedure| procedure.at.to_string());
            Node {
                text: self.subject.procedure_name(label),
                detail: shortened(&at.unwrap_or_default()),
                kind: if index == 0 { NodeKind::Initial } else { NodeKind::Plain },
                meaning: Meaning::Procedures(vec![label.clone()]),
            }
        };
        edges.sort_unstable();
        Drawing { nodes: shown.enumerate().map(node).collect(), edges, sideways: true }
    }
}

fn edge(from: usize, to: usize, kind: EdgeKind) -> Edge {
    Edge { from, to, kind, label: String::new() }
}
