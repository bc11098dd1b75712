//! The clients: rule files in later strata, which put a finished graph to use.

/// Lets rules name local variables. An `ascent_source!` block cannot see one, but it can see a macro.
macro_rules! expose {
    ($($name:ident = $value:expr),* $(,)?) => {$(
        macro_rules! $name {
            () => {
                $value
            };
        }
    )*};
}

mod chains;
mod check;
mod dependence;
mod escape;
mod guards;
mod holders;
mod messages;
mod points;
mod reach;
mod results;
mod sites;
#[cfg(test)]
mod tests;
mod why;

pub use chains::Explanation;
pub use results::{Allocation, Client, Effects, Finding, FlowStep, Severity};

use super::tables::{Name, Tables};
use super::{Answer, Run};
use crate::syntax::program::VarId;
use crate::syntax::source::Position;
use points::Points;
use reach::Reach;

impl Run<'_> {
    /// Fills the fields of `answer` that belong to `clients`. An incomplete run claims nothing.
    pub fn run_clients(&mut self, clients: &[Client], answer: &mut Answer) {
        if clients.is_empty() || self.incomplete.is_some() {
            return;
        }
        let (reached, pushdown) = (self.reached(), self.analysis.is_pushdown());
        let wants = |client| clients.contains(&client);
        let results = self.stratum(|m, graph| {
            let points = Points::of(m, graph);
            let findings = wants(Client::Check).then(|| check::run(m, graph, &points, &reached));
            let (mut allocations, mut effects) = (None, None);
            if wants(Client::Escape) || wants(Client::Dependence) {
                let reach = &mut Reach::new(m, graph, &points);
                allocations = wants(Client::Escape).then(|| escape::run(m, graph, &points, reach));
                effects = wants(Client::Dependence)
                    .then(|| dependence::run(m, graph, &points, reach, pushdown));
            }
            (
                findings,
                allocations,
                effects,
                wants(Client::Why).then(|| why::run(m, graph, &points)),
            )
        });
        if self.incomplete.is_none() {
            (answer.findings, answer.allocations, answer.effects, answer.steps) = results;
        }
    }

    /// How each value gets to each variable. A macro can make several of what the user wrote once,
    /// so each is a group. `None` if the run is incomplete.
    pub fn explain(&mut self, variables: &[Vec<VarId>]) -> Option<Vec<Explanation>> {
        if self.incomplete.is_some() {
            return None;
        }
        let explanations = self.stratum(|m, graph| chains::run(m, graph, variables));
        self.incomplete.is_none().then_some(explanations)
    }
}

/// Adds the relations of `clients`. They are empty if the run is incomplete.
pub fn add_relations(tables: &mut Tables, clients: &[Client], answer: &Answer) {
    let at = |position: &Position| Name::from(position.to_string());
    if clients.contains(&Client::Check) {
        let row = |f: &Finding| {
            [at(&f.at), f.severity.name().into(), f.rule.into(), f.message.as_str().into()]
        };
        let rows = answer.findings.iter().flatten().map(row);
        tables.add("finding", ["at", "severity", "rule", "message"], rows);
    }
    if clients.contains(&Client::Escape) {
        let all = || answer.allocations.iter().flatten();
        let made = all().map(|a| [a.value.clone(), a.maker.clone()]);
        tables.add("allocation", ["value", "maker"], made);
        let ways = all().flat_map(|a| a.escapes.iter().map(|&way| [a.value.clone(), way.into()]));
        tables.add("escapes", ["value", "way"], ways);
    }
    if clients.contains(&Client::Dependence) {
        let all = || answer.effects.iter().flatten();
        let mut add = |name, locations: fn(&Effects) -> &[Name]| {
            let rows = all().flat_map(|e| {
                let procedure = at(&e.at);
                locations(e).iter().map(move |location| [procedure.clone(), location.clone()])
            });
            tables.add(name, ["procedure", "location"], rows);
        };
        add("reads", |e| &e.reads);
        add("writes", |e| &e.writes);
        add("fresh", |e| &e.fresh);
        tables.add("pure", ["procedure"], all().filter(|e| e.pure).map(|e| [at(&e.at)]));
    }
    if clients.contains(&Client::Why) {
        let row = |s: &FlowStep| [at(&s.at), s.kind.into(), s.from.clone(), s.to.clone()];
        let rows = answer.steps.iter().flatten().map(row);
        tables.add("flow_step", ["at", "kind", "from", "to"], rows);
    }
}
