//! The relations of what the clients found.

use clients::{Client, Effects, Finding, FlowStep, QueryAnswer};
use syntax::source::Position;

use super::{Name, Tables};
use crate::Answer;

/// Adds the relations of `clients` and of the queries. They are empty if the run is incomplete.
pub fn add(tables: &mut Tables, clients: &[Client], answer: &Answer) {
    let at = |position: &Position| Name::from(position.to_string());
    if clients.contains(&Client::Check) {
        let row = |f: &Finding| {
            [at(&f.at), f.severity.name().into(), f.rule.into(), f.message.as_str().into()]
        };
        let rows = answer.findings.iter().flatten().map(row);
        tables.add("finding", ["at", "severity", "rule", "message"], rows);
    }
    if !answer.queries.is_empty() {
        let row = |it: &QueryAnswer| [it.query.into(), at(&it.at), it.text.as_str().into()];
        tables.add("answers", ["query", "at", "text"], answer.answers.iter().flatten().map(row));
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
