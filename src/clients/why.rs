//! Runs the first half of `rules/clients/why.rs`, and names the steps.

use std::sync::Arc;

use domain::{Class, Conf, Domain, Place, Val, Vals};
use engine::datalog::ascent;
use engine::graph::Graph;
use rustc_hash::FxHashMap;
use syntax::program::{Exp, ExpId, Origin};
use syntax::source::Span;

use super::calls::Calls;
use super::given;
use super::holders::{self, Holder, Move};
use super::results::FlowStep;
use super::view::{Routine, View};

pub type Step = (Holder, Holder, Move, ExpId);

pub fn steps(m: &mut View, graph: &Graph, calls: &Calls) -> Vec<Step> {
    let accesses = [Class::Load, Class::Store].map(|class| given::accesses(m, graph, class));
    machine!(m);
    let rules = ascent::ascent_run! {
        include_source!(client_rules::why::steps);
        relation accesses(Conf, Vals) = accesses.concat();
        relation merged(Val, Val) = given::merged(graph);
        relation escaped(Val) = given::escaped(graph);
        relation point(Conf, ExpId) = calls.point.clone();
        relation calls(Conf, ExpId, Routine) = calls.calls.clone();
        relation fails(Conf, ExpId, Routine) = calls.fails.clone();
        relation jumps(Conf, ExpId, Conf) = calls.jumps.clone();
    };
    rules.step
}

/// Where a step is. One that belongs to no expression is at the object that it concerns.
pub fn span_of(m: &Domain<'_>, &(from, to, how, e): &Step) -> Span {
    let of_object = |holder| {
        let Holder::Place(addr) = holder else { return None };
        let Place::Cell(object, _) = m.place(addr) else { return None };
        m.site_span(m.object(object).site)
    };
    let is_placeless = matches!(how, Move::Merge | Move::Unknown) && e == m.program.root;
    let object = is_placeless.then(|| of_object(from).or(of_object(to)).or(origin(m, from)));
    object.flatten().unwrap_or(m.program.exps[e].span)
}

/// Where an origin is.
pub fn origin(m: &Domain<'_>, holder: Holder) -> Option<Span> {
    let program = m.program;
    match holder {
        Holder::Literal(constant) | Holder::Quoted(_, constant) => {
            Some(program.constants[constant].span)
        }
        Holder::Made(set, e) => {
            let lambda = m.sets[set].single().and_then(|val| m.closure(val));
            let lambda = lambda.map(|closure| &program.lambdas[closure.lambda]);
            let span = lambda.map(|it| it.span).filter(|&span| !program.sources.is_builtin(span));
            Some(span.unwrap_or(program.exps[e].span))
        }
        Holder::Computed(e) => Some(program.exps[e].span),
        Holder::Place(_) | Holder::Result(_) => None,
    }
}

/// Where any holder is. Built-in code is at the user's call of it.
pub fn place(m: &Domain<'_>, holder: Holder) -> Option<Span> {
    let program = m.program;
    match holder {
        Holder::Place(addr) => match m.place(addr) {
            Place::Variable(var, time) => {
                Some(m.times[time].site.map_or(program.vars[var].span, |it| program.exps[it].span))
            }
            Place::Cell(object, _) | Place::CrowdWrite(object, _) => {
                m.site_span(m.object(object).site)
            }
            _ => None,
        },
        Holder::Result(Routine { site: Some(site), .. }) => Some(program.exps[site].span),
        Holder::Result(Routine { lambda, .. }) => Some(program.lambdas[lambda?].span),
        _ => origin(m, holder),
    }
}

/// What a holder is called. All that is inside a built-in procedure has one name for each call.
pub fn name(m: &Domain<'_>, holder: Holder) -> String {
    let program = m.program;
    let builtin = |site: ExpId| format!("builtin@{}", m.at(program.exps[site].span));
    let addr = match holder {
        Holder::Place(addr) => addr,
        Holder::Result(routine) => {
            return match (routine.site, routine.lambda) {
                (Some(site), _) => builtin(site),
                (None, Some(lambda)) => format!("result:{}", m.procedure_label(lambda, None)),
                (None, None) => "result".into(),
            };
        }
        _ => {
            return origin(m, holder).map_or_else(String::new, |at| format!("origin@{}", m.at(at)));
        }
    };
    match m.place(addr) {
        Place::Variable(var, time) => match (m.times[time].site, &program.vars[var]) {
            (Some(site), _) => builtin(site),
            (None, var) if var.origin == Origin::Internal => format!("value@{}", m.at(var.span)),
            (None, var) => format!("{}@{}", program.names.resolve(&var.name), m.at(var.span)),
        },
        Place::Cell(object, field) | Place::CrowdWrite(object, field) => {
            format!("{}.{}", m.label(object), m.field_name(object, field))
        }
        _ => "unknown".into(),
    }
}

pub fn run(m: &mut View, graph: &Graph, calls: &Calls) -> Vec<FlowStep> {
    let steps = steps(m, graph, calls);
    let mut names: FxHashMap<Holder, Arc<str>> = FxHashMap::default();
    let mut named = |holder| names.entry(holder).or_insert_with(|| name(m, holder).into()).clone();
    let sources = &m.program.sources;
    let mut rows: Vec<FlowStep> = Vec::new();
    for step @ &(from, to, how, _) in &steps {
        let (from, to) = (named(from), named(to));
        if from != to {
            rows.push(FlowStep {
                at: sources.position(span_of(m, step)),
                kind: how.name(),
                from,
                to,
            });
        }
    }
    rows.sort_unstable();
    rows.dedup();
    rows
}
