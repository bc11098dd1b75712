//! The relations `raises` and `unhandled`.

use ::ascent::Lattice;
use domain::{Text, Vals};
use engine::datalog::ascent;
use engine::graph::Graph;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{Exp, ExpId, LambdaKind};

use super::facts::labelled;
use super::places::{Place, Places};
use crate::calls::Calls;
use crate::check::sorts::Sorts;
use crate::view::{Routine, View};

/// The name of a routine that asks for a handler. All other ways to raise use these.
fn raiser<'p>(m: &View<'_, 'p>, routine: Routine) -> Option<&'p str> {
    let name = m.program.standard_name(routine.lambda?)?;
    ["raise", "raise-continuable", "error"].contains(&name).then_some(name)
}

/// What each of those raises. The object of an `error` that has no handler is never made.
fn conditions(m: &mut View) -> FxHashMap<Routine, Vals> {
    let lambdas = m.program.lambdas.iter().map(|(id, _)| Routine { lambda: Some(id), site: None });
    let raisers: FxHashSet<_> =
        lambdas.filter(|&it| raiser(m, it).is_some()).map(|it| it.lambda).collect();
    let confs = m.confs.ids().filter(|&c| raisers.contains(&m.outline.owner[m.confs[c].exp]));
    let mut all = FxHashMap::<Routine, Vals>::default();
    for c in confs.collect::<Vec<_>>() {
        let (routine, exp) = (m.routine(c), m.exp(c));
        let vals = all.entry(routine).or_default();
        let is_making =
            raiser(m, routine) == Some("error") && m.known_callee(m.confs[c].exp).is_some();
        // Each other call that they make is given the condition first.
        if let (Some(Exp::Call { operands, .. }), false) = (exp, is_making) {
            vals.join_mut(m.resolved(c, operands.args[0]));
        }
    }
    all
}

pub fn raised(m: &mut View, graph: &Graph, places: &Places) -> Vec<(Place, Text)> {
    let (mut raised, mut errors) =
        (FxHashMap::<Option<ExpId>, Vals>::default(), FxHashSet::default());
    for (routine, vals) in conditions(m) {
        raised.entry(routine.site).or_default().join_mut(vals);
        errors.extend(routine.site.filter(|_| raiser(m, routine) == Some("error")));
    }
    let sets = places
        .calls
        .iter()
        .filter_map(|it| Some((it.place, raised.get(&Some(it.blame()))?.clone())));
    let mut rows = labelled(m, graph, sets.collect());
    for call in places.calls.iter().filter(|it| errors.contains(&it.blame())) {
        let at = m.at(m.program.exps[call.blame()].span);
        rows.push((call.place, Text::from(&*format!("error-object@{at}"))));
    }
    rows.sort_unstable();
    rows.dedup();
    rows
}

pub fn unhandled(m: &mut View, calls: &Calls, places: &Places) -> Vec<(Place,)> {
    let (conditions, m) = (conditions(m), &*m);
    let (mut lost, mut handled_at) = (Vec::new(), Vec::new());
    let aborts = calls.point.iter().filter(|it| m.primitive(it.0).is_some_and(|p| p.is("%abort")));
    lost.extend(aborts.map(|it| (m.routine(it.0),)));
    for &(it, callee) in calls.invokes.iter().filter(|it| conditions.contains_key(&it.0)) {
        let is_hook =
            callee.lambda.is_some_and(|it| m.program.lambdas[it].kind == LambdaKind::Hook);
        match callee.site.filter(|_| is_hook && callee.site != m.unknown_site()) {
            Some(site) => handled_at.push((it, site)),
            None if is_hook || raiser(m, it) != Some("error") => lost.push((it,)),
            None => {}
        }
    }
    let raisers = conditions.iter().map(|(&it, vals)| {
        (it, raiser(m, it) == Some("raise-continuable"), Sorts::of_values(m, vals))
    });
    let rules = ascent::ascent_run! {
        include_source!(client_rules::query::raises);
        relation raiser(Routine, bool, Sorts) = raisers.collect();
        relation handled_at(Routine, ExpId) = handled_at;
        relation lost(Routine) = lost;
    };
    let blamed: FxHashSet<ExpId> = rules.lost_at.into_iter().map(|it| it.0).collect();
    places.calls.iter().filter(|it| blamed.contains(&it.blame())).map(|it| (it.place,)).collect()
}
