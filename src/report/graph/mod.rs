//! The Dyck graph and the call graph as drawings, and drawings as DOT and SVG.

pub mod calls;
pub mod dot;
pub mod dyck;
pub mod layout;
pub mod subject;
pub mod svg;
mod table;

use std::sync::Arc;

use serde::Serialize;

pub use subject::Subject;
pub use table::Table;

/// The look of nodes and edges, in an SVG file and in the page.
pub const STYLE: &str = include_str!("graph.css");

/// A graph that is ready to be laid out. Its most important nodes come first.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub nodes: Vec<Node>,
    /// Sorted, with one edge of each kind between two nodes.
    pub edges: Vec<Edge>,
    /// Whether it reads from left to right, and not downwards.
    pub sideways: bool,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// A line of source text, or a name. It holds no control characters.
    pub text: String,
    /// A second, fainter line.
    pub detail: String,
    pub kind: NodeKind,
    pub meaning: Meaning,
}

/// What a node stands for.
#[derive(Clone, Debug)]
pub enum Meaning {
    /// An index into [`dyck::Dyck::configurations`].
    Configuration(usize),
    /// One or more procedures, named as in the `configuration` relation.
    Procedures(Vec<Arc<str>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeKind {
    Plain,
    /// Where the program starts, or the procedure that a drawing is about.
    Initial,
    /// Where the program can end.
    Final,
    /// Built-in code, which runs on behalf of the call that the node shows.
    Builtin,
    /// Procedures outside the one that is drawn.
    Outside,
}

impl NodeKind {
    /// Its class in [`STYLE`].
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Initial => "initial",
            Self::Final => "final",
            Self::Builtin => "builtin",
            Self::Outside => "outside",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum EdgeKind {
    Push,
    Pop,
    Epsilon,
    /// A call of a continuation.
    Throw,
    /// An edge of the ε-closure that spans a whole call.
    Shortcut,
    Call,
    /// A call that a built-in procedure makes for its caller.
    Indirect,
}

impl EdgeKind {
    /// Its class in [`STYLE`].
    pub fn name(self) -> &'static str {
        match self {
            Self::Push => "push",
            Self::Pop => "pop",
            Self::Epsilon => "epsilon",
            Self::Throw => "throw",
            Self::Shortcut => "shortcut",
            Self::Call => "call",
            Self::Indirect => "indirect",
        }
    }

    /// How its label starts.
    fn word(self) -> &'static str {
        match self {
            Self::Epsilon => "ε",
            Self::Shortcut => "ε*",
            Self::Call | Self::Indirect => "",
            _ => self.name(),
        }
    }
}

impl Drawing {
    /// Keeps as many of the first nodes as fit both limits, and the edges between them.
    pub fn truncate(&mut self, nodes: usize, edges: usize) {
        let mut needs: Vec<usize> = self.edges.iter().map(|e| e.from.max(e.to)).collect();
        needs.sort_unstable();
        let kept = needs.get(edges).map_or(nodes, |&first_too_many| first_too_many.min(nodes));
        self.nodes.truncate(kept);
        self.edges.retain(|edge| edge.from < kept && edge.to < kept);
    }
}

/// `0..count` breadth first from each of `starts` in turn, then from whatever is left.
fn breadth_first(
    count: usize,
    starts: impl IntoIterator<Item = usize>,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    edges.into_iter().for_each(|(from, to)| successors[from].push(to));
    let (mut order, mut seen, mut done) = (Vec::<usize>::new(), vec![false; count], 0);
    for start in starts.into_iter().chain(0..count) {
        let mut found = &[start][..];
        loop {
            order.extend(found.iter().filter(|&&node| !std::mem::replace(&mut seen[node], true)));
            let Some(&node) = order.get(done) else { break };
            found = &successors[node];
            done += 1;
        }
    }
    order
}

/// The place of each of `0..order.len()` in `order`.
fn inverse(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &item)| places[item] = place);
    places
}
