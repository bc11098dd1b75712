//! Dependency analysis of a body: which procedures recur together, and how early each can be bound.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::program::VarId;
use super::term::{Core, Item};

/// A body's items, by index. One that is not a procedure may have effects, so those keep their order.
pub struct Dependencies {
    is_procedure: Vec<bool>,
    /// The items whose variables each item mentions.
    needs: Vec<Vec<usize>>,
    /// The first effectful item that mentions each, itself or through procedures.
    first_use: Vec<Option<usize>>,
}

/// One step of a body's evaluation.
#[derive(Debug, PartialEq, Eq)]
pub enum Stage {
    /// A strongly connected component of procedures.
    Procedures(Vec<usize>),
    Effect(usize),
}

impl Dependencies {
    pub fn new(items: &[Item], core: &Core) -> Self {
        let index: FxHashMap<VarId, usize> =
            items.iter().enumerate().filter_map(|(i, item)| Some((item.var?, i))).collect();
        let is_procedure: Vec<bool> = items
            .iter()
            .map(|item| item.var.is_some_and(|var| core.is_procedure(var, item.init)))
            .collect();
        let needs: Vec<Vec<usize>> = items
            .iter()
            .map(|item| item.uses.iter().filter_map(|var| index.get(var).copied()).collect())
            .collect();

        let mut first_use = vec![None; items.len()];
        let mut work = Vec::new();
        for effect in (0..items.len()).filter(|&i| !is_procedure[i]) {
            work.extend_from_slice(&needs[effect]);
            while let Some(item) = work.pop() {
                if first_use[item].is_none() {
                    first_use[item] = Some(effect);
                    if is_procedure[item] {
                        work.extend_from_slice(&needs[item]);
                    }
                }
            }
        }
        Self { is_procedure, needs, first_use }
    }

    pub fn first_use(&self, item: usize) -> Option<usize> {
        self.first_use[item]
    }

    /// Whether the item's variable may be read or captured before its definition has run.
    pub fn is_used_early(&self, item: usize) -> bool {
        self.first_use[item].is_some_and(|first| first <= item)
    }

    /// Whether the item's variable must exist before it has a value.
    pub fn is_declared(&self, item: usize) -> bool {
        !self.is_procedure[item] && self.is_used_early(item)
    }

    /// Whether the item is a procedure that an earlier effect may use.
    pub fn is_hoisted(&self, item: usize) -> bool {
        self.is_procedure[item] && self.is_used_early(item)
    }

    /// Every item once: the effects in order, and each component as soon as all it needs is bound.
    pub fn stages(&self) -> Vec<Stage> {
        let count = self.needs.len();
        // An item is bound once this many of the body's positions have been passed.
        let mut bound_at: Vec<usize> = (0..count)
            .map(|i| if self.is_procedure[i] || self.is_declared(i) { 0 } else { i + 1 })
            .collect();
        let mut stages = Vec::with_capacity(count);
        for component in self.components() {
            let needs = component.iter().flat_map(|&member| &self.needs[member]);
            let ready = needs.map(|&need| bound_at[need]).max().unwrap_or(0);
            component.iter().for_each(|&member| bound_at[member] = ready);
            stages.push((ready, Stage::Procedures(component)));
        }
        stages.extend((0..count).filter(|&i| !self.is_procedure[i]).map(|i| (i, Stage::Effect(i))));
        // The sort is stable: at one position, components precede the effect and keep their order.
        stages.sort_by_key(|&(position, _)| position);
        stages.into_iter().map(|(_, stage)| stage).collect()
    }

    /// The components of the procedures, each after those it needs and otherwise in source order.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<usize, ()>::new();
        let mut nodes = vec![NodeIndex::end(); self.needs.len()];
        let procedures = || (0..self.needs.len()).filter(|&i| self.is_procedure[i]);
        // Kosaraju's algorithm needs no recursion. It yields unrelated nodes last first.
        procedures().rev().for_each(|i| nodes[i] = graph.add_node(i));
        for i in procedures() {
            for &need in self.needs[i].iter().filter(|&&need| self.is_procedure[need]) {
                graph.add_edge(nodes[i], nodes[need], ());
            }
        }
        let members = |component: Vec<NodeIndex>| {
            let mut members: Vec<usize> = component.into_iter().map(|node| graph[node]).collect();
            members.sort_unstable();
            members
        };
        kosaraju_scc(&graph).into_iter().map(members).collect()
    }
}
