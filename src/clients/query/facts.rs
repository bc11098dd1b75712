//! The plainer relations that queries are given. `rules/queries.rs` describes each.

use std::collections::BTreeSet;

use ::ascent::Lattice;
use domain::{Conf, Text, Time, Val, Vals};
use engine::datalog::ascent;
use engine::graph::Graph;
use engine::meter;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{Atom, Exp, ExpId, LambdaId, LambdaKind, Origin, VarId};
use syntax::source::Span;

use super::places::{BUILTIN, Node, Place, Places, UNKNOWN};
use crate::calls::Calls;
use crate::view::{Routine, View};
use crate::{given, holders};

/// Rows that can be very many.
pub fn within_budget<T>(rows: impl Iterator<Item = T>) -> Vec<T> {
    rows.inspect(|_| meter::tuple(size_of::<T>())).take_while(|_| !meter::is_stopped()).collect()
}

fn text(m: &View, lambda: LambdaId) -> Text {
    Text::from(&*m.procedure_label(lambda, None))
}

fn lambdas(m: &View, places: &mut Places) -> Vec<(LambdaId, Place)> {
    let own = m.program.lambdas.iter();
    let own = own.filter(|(_, it)| matches!(it.kind, LambdaKind::User | LambdaKind::Record));
    own.map(|(id, _)| (id, places.nodes.intern(Node::Procedure(id)))).collect()
}

fn vars(m: &mut View, places: &mut Places) -> Vec<(VarId, Place)> {
    let own = m.program.vars.iter().filter(|(_, it)| it.origin == Origin::User);
    own.map(|(var, _)| (var, places.holder(holders::bound(m, var, Time::START)))).collect()
}

pub fn procedures(m: &View, places: &mut Places) -> Vec<(Text, Text, Place)> {
    let name = |id: LambdaId| {
        m.program.lambdas[id].name.map_or("lambda", |it| m.program.names.resolve(&it))
    };
    lambdas(m, places).into_iter().map(|(id, at)| (text(m, id), name(id).into(), at)).collect()
}

pub fn variables(m: &mut View, places: &mut Places) -> Vec<(Place, Text)> {
    let program = m.program;
    let name = |var: VarId| Text::from(program.names.resolve(&program.vars[var].name));
    vars(m, places).into_iter().map(|(var, at)| (at, name(var))).collect()
}

pub fn builtins(places: &Places) -> Vec<(Text, Text)> {
    let all = places.calls.iter().flat_map(|it| &it.callees);
    let named = |it: &Text| {
        Some((it.clone(), it.strip_prefix(BUILTIN).or(it.strip_prefix(UNKNOWN))?.into()))
    };
    BTreeSet::from_iter(all).into_iter().filter_map(named).collect()
}

pub fn callees(places: &Places) -> Vec<(Place, Text)> {
    places
        .calls
        .iter()
        .flat_map(|call| call.callees.iter().map(|f| (call.place, f.clone())))
        .collect()
}

pub fn tails(m: &View, calls: &Calls, places: &Places) -> Vec<(Place,)> {
    machine!(m);
    let rules = ascent::ascent_run! {
        include_source!(client_rules::query::awaited);
        relation calls(Conf, ExpId, Routine) = calls.calls.clone();
        relation tail_calls(Routine, Routine) = calls.tail_calls.clone();
    };
    let awaited: FxHashSet<Routine> = rules.awaited.into_iter().map(|(it,)| it).collect();
    let is_last = |c: Conf| match m.primitive(c) {
        Some(p) => {
            matches!(m.program.exps[p.body].exp, Exp::Return(it) if it == Atom::Var(p.var))
        }
        None => true,
    };
    let tails = places.calls.iter().filter(|it| {
        m.is_tail(it.last) && is_last(it.last) && !awaited.contains(&m.routine(it.last))
    });
    tails.map(|it| (it.place,)).collect()
}

pub fn operands(m: &View, places: &mut Places) -> Vec<(Place, usize, Place)> {
    let all = places.operands(m).into_iter();
    all.map(|(call, index, place, _)| (places.calls[call].place, index, place)).collect()
}

/// A row for each value of each set.
pub fn labelled(m: &View, graph: &Graph, sets: Vec<(Place, Vals)>) -> Vec<(Place, Text)> {
    let mut labels: FxHashMap<Val, Text> = FxHashMap::default();
    within_budget(sets.into_iter().flat_map(|(place, vals)| {
        let mut label =
            |val| labels.entry(val).or_insert_with(|| Text::from(&*m.label(val))).clone();
        let names: BTreeSet<Text> = vals.implicit(&graph.escaped).iter().map(&mut label).collect();
        names.into_iter().map(move |name| (place, name))
    }))
}

pub fn values(m: &mut View, graph: &Graph, places: &mut Places) -> Vec<(Place, Text)> {
    let mut flows = given::flows(m, graph, |var| m.program.vars[var].origin == Origin::User);
    let flow = |(var, place)| Some((place, flows.remove(&var)?));
    let mut sets: Vec<(Place, Vals)> = vars(m, places).into_iter().filter_map(flow).collect();
    let mut confs: Vec<Vec<Conf>> = vec![Vec::new(); places.calls.len()];
    for c in m.confs.ids() {
        places.call_at(m, c).into_iter().for_each(|call| confs[call.0 as usize].push(c));
    }
    for (call, _, place, atom) in places.operands(m) {
        let all = confs[call].iter().map(|&c| m.resolved(c, atom));
        sets.push((place, all.fold(Vals::default(), Lattice::join)));
    }
    labelled(m, graph, sets)
}

/// Each call, procedure and variable, with its span and the λ-term around it.
fn written(m: &mut View, places: &mut Places) -> Vec<(Place, Span, Option<LambdaId>)> {
    let (vars, lambdas, outline) = (vars(m, places), lambdas(m, places), &m.outline);
    let calls = places.calls.iter().map(|it| (it.place, outline.owner[it.blame()]));
    let all = calls
        .chain(lambdas.into_iter().map(|(id, place)| (place, outline.parent[id])))
        .chain(vars.into_iter().map(|(var, place)| (place, outline.usage[var].owner)));
    all.filter_map(|(place, owner)| Some((place, places.span(m, place)?, owner))).collect()
}

pub fn positions(m: &mut View, places: &mut Places) -> Vec<(Place, Text, u32, u32)> {
    let sources = &m.program.sources;
    let row = |(place, span, _): (Place, Span, _)| {
        let at = sources.position(span);
        (place, Text::from(sources.files[span.file].name.clone()), at.line, at.column)
    };
    written(m, places).into_iter().map(row).collect()
}

pub fn libraries(m: &mut View, places: &mut Places) -> Vec<(Place, Text)> {
    let facts = &m.program.written;
    let row = |(place, span, _)| Some((place, Text::from(facts.library(span)?)));
    written(m, places).into_iter().filter_map(row).collect()
}

pub fn owners(m: &mut View, places: &mut Places) -> Vec<(Place, Text)> {
    let all = written(m, places);
    let row = |(place, _, owner): (Place, _, Option<LambdaId>)| {
        let mut around = std::iter::successors(owner, |&it| m.outline.parent[it]);
        Some((place, text(m, around.find(|&it| m.program.lambdas[it].kind == LambdaKind::User)?)))
    };
    all.into_iter().filter_map(row).collect()
}
