//! Runs `rules/clients/regardless.rs`, and finds the chain of calls behind each of its claims.

use std::collections::VecDeque;

use domain::{Conf, Vals};
use engine::datalog::ascent;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ids::IdVec;
use syntax::program::{Atom, Clause, Exp, ExpId, LambdaId, VarId};

use super::fault::{Culprits, Fault, Witness};
use super::ranges;
use super::shape::Shape;
use super::sorts::Sorts;
use super::terms::{Limits, Slot, Terms};
use super::unseen::Unseen;
use crate::view::View;

/// Where some sorts of a parameter go.
enum Use {
    Stops(Fault),
    PassesOn(VarId),
}

/// What procedures need of their arguments, whoever calls them.
pub struct Needs {
    /// The sorts of each parameter with which its procedure can get to its end.
    accepts: IdVec<VarId, Sorts>,
    uses: FxHashMap<VarId, Vec<(ExpId, Sorts, Use)>>,
}

/// The needs, and a witness for each of the user's expressions that always has a fault.
pub fn run<'p>(m: &mut View<'_, 'p>, shape: &Shape<'p>, unseen: &Unseen) -> (Needs, Vec<Witness>) {
    let terms = Terms::of(m, shape, |e| unseen.is_opaque(m, e));
    let rules = ascent::ascent_run! {
        include_source!(client_rules::regardless::regardless);
        relation starts(Slot, Sorts) = terms.starts;
        relation copy(Slot, Slot) = terms.copy;
        relation demands(ExpId, Fault, Slot, Sorts) = terms.demands;
        relation argument(ExpId, Slot, VarId) = terms.argument;
        relation enters(Option<ExpId>, ExpId) = terms.enters;
        relation parameter(ExpId, VarId) = terms.parameter;
        relation vetted(VarId) = terms.vetted;
        relation next(Option<ExpId>, Option<ExpId>, Limits) = terms.next;
        relation hands(Option<ExpId>, VarId, VarId, Option<ExpId>) = terms.hands;
        relation way_out(Option<ExpId>) = terms.way_out;
        relation inside(Option<ExpId>, ExpId) = terms.inside;
    };
    let accepts = m.program.vars.iter().map(|_| Sorts::ANY).collect();
    let mut needs = Needs { accepts, uses: FxHashMap::default() };
    for (x, sorts) in rules.accepts {
        needs.accepts[x] = sorts;
    }
    let stops =
        rules.stops.into_iter().map(|(x, e, fault, sorts)| (x, (e, sorts, Use::Stops(fault))));
    let passes =
        rules.passes_on.into_iter().map(|(x, e, to, sorts)| (x, (e, sorts, Use::PassesOn(to))));
    stops.chain(passes).for_each(|(x, it)| needs.uses.entry(x).or_default().push(it));
    needs.uses.values_mut().for_each(|uses| uses.sort_by_key(|&(e, ..)| shape.rank[e]));

    let mut found = Vec::new();
    for (e, fault) in terms.miscounts {
        found.push(Witness::new(e, fault, Culprits::Values(Vals::default())));
    }
    for (e, fault, slot, sorts) in rules.broken {
        found.push(Witness::new(e, fault, culprits(m, shape, slot, sorts)));
    }
    for (e, slot, param, sorts) in rules.misused {
        let culprits = culprits(m, shape, slot, sorts);
        found.extend(needs.witness(m, e, param, sorts, culprits));
    }
    for (e, fault, atom) in ranges::literal_misfits(m, shape) {
        let slot = shape.literal(atom).map_or(Slot::Lambda, Slot::Literal);
        found.push(Witness::new(e, fault, culprits(m, shape, slot, Sorts::NONE)));
    }
    found.retain(|it| m.is_written(it.calls[0]) && !unseen.is_opaque(m, it.calls[0]));
    found.sort_by_key(|it| (it.calls[0], it.fault));
    (needs, found)
}

fn culprits(m: &mut View, shape: &Shape, slot: Slot, sorts: Sorts) -> Culprits {
    let literal = match slot {
        Slot::Literal(id) => Some(id),
        Slot::Var(var) => shape.literal(Atom::Var(var)),
        _ => None,
    };
    let set = literal.map(|id| m.constant(id));
    set.map_or(Culprits::Sorts(sorts), |set| Culprits::Values(m.sets[set].clone()))
}

impl Needs {
    /// The nearest fault that `sorts` cause, when the user's `call` binds `param` to them.
    fn witness(
        &self,
        m: &View,
        call: ExpId,
        param: VarId,
        sorts: Sorts,
        culprits: Culprits,
    ) -> Option<Witness> {
        let mut pending = VecDeque::from([(param, sorts, vec![call])]);
        let mut seen = FxHashSet::from_iter([param]);
        while let Some((x, sorts, calls)) = pending.pop_front() {
            for (e, arriving, how) in self.uses.get(&x).into_iter().flatten() {
                let Some(sorts) = sorts.within(*arriving) else { continue };
                let calls = calls.iter().copied().chain(m.is_written(*e).then_some(*e));
                match *how {
                    Use::Stops(fault) => {
                        return Some(Witness { calls: calls.collect(), fault, culprits });
                    }
                    Use::PassesOn(to) => {
                        let refused = sorts.outside(self.accepts[to]).filter(|_| seen.insert(to));
                        pending.extend(refused.map(|sorts| (to, sorts, calls.collect())));
                    }
                }
            }
        }
        None
    }

    /// Why the call at `c` fails if it enters `lambda`, by the values that it has there.
    pub fn refusal(&self, m: &mut View, c: Conf, lambda: LambdaId) -> Option<Witness> {
        let Exp::Call { operands, .. } = m.exp(c)? else { return None };
        let clause: &Clause =
            m.clauses(lambda, operands).next().filter(|_| operands.spread.is_none())?;
        let needy = operands
            .args
            .iter()
            .zip(&clause.params)
            .filter(|(_, x)| self.accepts[**x] != Sorts::ANY);
        needy.into_iter().find_map(|(&atom, &param)| {
            let vals = m.resolved(c, atom);
            let sorts =
                Some(Sorts::of_values(m, &vals)).filter(|it| !it.meets(self.accepts[param]))?;
            self.witness(m, m.blame(c), param, sorts, Culprits::Values(vals))
        })
    }
}
