//! The claims of `rules/clients/success.rs`, and the chain of calls behind each.

mod endings;
mod slots;
mod solve;
mod versions;
mod walk;

use std::collections::VecDeque;

use domain::{Conf, Vals};
use engine::datalog::ascent;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{Atom, Clause, Exp, ExpId, LambdaId, LambdaKind};
use syntax::source::Span;

use self::slots::{Exit, Slot};
pub use self::solve::Solution as Earlier;
use self::solve::{Part, Row, Solution, Use, joined};
use super::fault::{Culprits, Fault, Witness};
use super::ranges;
use super::shape::Shape;
use super::sorts::Sorts;
use super::unseen::Unseen;
use crate::text::Text;
use crate::view::View;

const MOST_IN_BRANCH: usize = 3;

/// What procedures need of their arguments, whoever calls them. It needs no graph.
pub struct Inferred {
    solution: Solution,
    /// Those of all its parts, sorted.
    borrows: Vec<(Slot, Use)>,
}

#[derive(Default)]
pub struct Claims {
    /// One for each of the user's expressions that always has a fault.
    pub broken: Vec<Witness>,
    /// Those that have one unless unseen code makes an unlikely assignment.
    pub likely: Vec<Witness>,
    /// The calls with an operand, at this index, that fails wherever it is used. With no index, the
    /// branches with such a value.
    pub unfit: Vec<(Witness, Option<usize>)>,
    /// Those with one that is turned away: the index, what it is, and what it would have to be.
    pub refused: Vec<(ExpId, usize, Culprits, Sorts)>,
}

/// What holds unless unseen code makes an unlikely assignment is still a warning.
pub fn run<'p>(
    m: &mut View<'_, 'p>,
    inferred: &Inferred,
    shape: &Shape<'p>,
    hopeful: Option<&Shape<'p>>,
    unseen: &Unseen,
) -> Claims {
    let seen = observed(m, hopeful.unwrap_or(shape), unseen);
    let mut claims = inferred.claims(m, hopeful.unwrap_or(shape), unseen, seen);
    let is_affected = |it: &Witness| it.calls.iter().any(|&e| unseen.affects(e));
    claims.likely =
        claims.broken.extract_if(.., |it| hopeful.is_some() && is_affected(it)).collect();
    if !claims.likely.is_empty() {
        let sure =
            Inferred::of(&m.text, shape, unseen, &uninvolved(m, shape, &claims.likely), None);
        let sure = sure.claims(m, shape, unseen, Vec::new()).broken;
        claims.broken.extend(sure.into_iter().filter(is_affected));
    }
    claims
}

/// The units that have no part in these faults. Built-in code has one wherever it is called from those that do.
fn uninvolved(m: &View, shape: &Shape, faults: &[Witness]) -> FxHashSet<LambdaId> {
    let calls = faults.iter().flat_map(|it| &it.calls);
    let mut pending = Vec::from_iter(calls.map(|&e| m.outline.unit(e)).chain([None]));
    let mut runs: FxHashMap<_, Vec<_>> = FxHashMap::default();
    m.outline.by_unit().for_each(|(unit, exps)| runs.entry(unit).or_default().push(exps));
    while let Some(unit) = pending.pop() {
        for &e in runs.remove(&unit).into_iter().flatten().flatten() {
            let Exp::Call { f, .. } = m.program.exps[e].exp else { continue };
            let callee = m.outline.unit_around(shape.procedure(f));
            pending.extend(
                callee.filter(|&it| m.program.lambdas[it].kind != LambdaKind::User).map(Some),
            );
        }
    }
    let all = m.program.lambdas.iter().map(|it| it.0);
    all.filter(|&it| runs.contains_key(&m.outline.unit_around(Some(it)))).collect()
}

/// What each of the user's calls of a known procedure gives to each parameter, by the graph.
fn observed(m: &mut View, shape: &Shape, unseen: &Unseen) -> Vec<(ExpId, Slot, Sorts)> {
    let mut all = Vec::new();
    for c in m.confs.ids().take_while(|_| m.reached[m.program.root]).collect::<Vec<_>>() {
        let e = m.confs[c].exp;
        let Some(Exp::Call { f, operands }) = m.exp(c) else { continue };
        let lambda = shape.procedure(*f).filter(|_| m.is_written(e) && !unseen.affects(e));
        let Some(clause) = lambda.and_then(|it| m.clauses(it, operands).next()) else { continue };
        for (&atom, &x) in operands.args.iter().zip(&clause.params) {
            // What a parameter holds is its own callers' doing.
            if !matches!(shape.original(atom), Atom::Var(var) if !m.text.is_parameter[var]) {
                continue;
            }
            let vals = m.resolved(c, atom);
            all.push(((e, Slot::Var(x)), Sorts::of_values(m, &vals)));
        }
    }
    let is_known = |it: &(_, Sorts)| it.1 != Sorts::ANY && it.1 != Sorts::NONE;
    joined(all).into_iter().filter(is_known).map(|((e, x), sorts)| (e, x, sorts)).collect()
}

impl Inferred {
    pub fn of<'p>(
        text: &Text<'p>,
        shape: &Shape<'p>,
        unseen: &Unseen,
        skipped: &FxHashSet<LambdaId>,
        mut earlier: Option<Earlier>,
    ) -> Inferred {
        let units = walk::given(text, shape, &|e| unseen.is_opaque(text, e), skipped);
        earlier.iter_mut().for_each(|it| it.revise(text, &units));
        let solution = earlier.unwrap_or_else(|| Solution::of(text, &units));
        let mut borrows =
            Vec::from_iter(solution.parts.values().flat_map(|it| &it.borrows).copied());
        borrows.sort_by_key(|it| it.0);
        Inferred { solution, borrows }
    }

    pub fn into_earlier(self) -> Earlier {
        self.solution
    }

    fn row(&self, slot: Slot) -> Row {
        self.solution.rows.get(&slot).copied().unwrap_or_default()
    }

    fn all<'a, T: Copy + 'a>(&'a self, rows: fn(&Part) -> &Vec<T>) -> impl Iterator<Item = T> {
        self.solution.parts.values().flat_map(rows).copied()
    }

    fn uses(&self, m: &View, slot: Slot) -> impl Iterator<Item = &Use> {
        let own = slot.home(&m.outline).and_then(|it| self.solution.parts.get(&it));
        own.map(|it| &it.uses).into_iter().chain([&self.borrows]).flat_map(move |all| {
            let from = &all[all.partition_point(|it| it.0 < slot)..];
            from.iter().take_while(move |it| it.0 == slot).map(|it| &it.1)
        })
    }

    /// What is offered to a slot, here or by what the graph has `observed`, and is of no use there.
    fn unfit(&self, observed: Vec<(ExpId, Slot, Sorts)>) -> Vec<(ExpId, Slot, Sorts)> {
        let all = self.all(|it| &it.offered).chain(observed);
        let offered = Vec::from_iter(all.filter(|it| self.row(it.1).upsets.is_some()));
        let at = |part: fn(Row) -> Option<Sorts>| {
            Vec::from_iter(joined(
                offered.iter().filter_map(|it| Some((it.1, part(self.row(it.1))?))),
            ))
        };
        let (suits, upsets) = (at(|it| it.suits), at(|it| it.upsets));
        let rules = ascent::ascent_run! {
            include_source!(client_rules::success::offers);
            relation offered(ExpId, Slot, Sorts) = offered;
            relation suits(Slot, Sorts) = suits;
            relation upsets(Slot, Sorts) = upsets;
        };
        rules.unfit
    }

    fn claims(
        &self,
        m: &mut View,
        shape: &Shape,
        unseen: &Unseen,
        observed: Vec<(ExpId, Slot, Sorts)>,
    ) -> Claims {
        let mut claims = Claims::default();
        for (e, fault) in self.all(|it| &it.miscounts) {
            claims.broken.push(Witness::new(e, fault, Culprits::Values(Vals::default())));
        }
        for (e, fault, sorts) in self.all(|it| &it.broken) {
            let atom = match (fault, &m.program.exps[e].exp) {
                (Fault::Type(_, index), Exp::Prim { operands, .. }) => operands.args[index],
                (_, exp) => exp.atoms()[0],
            };
            let witness = Witness::new(e, fault.caused_by(sorts), culprits(m, shape, atom, sorts));
            claims.broken.push(Witness { origin: shape.origin(atom), ..witness });
        }
        for (e, to, sorts) in self.all(|it| &it.misused) {
            let Some((_, atom)) = operand(m, shape, e, to) else { continue };
            let culprits = culprits(m, shape, atom, sorts);
            let witness = self.witness(m, e, to, sorts, culprits);
            claims.broken.extend(witness.map(|it| Witness { origin: shape.origin(atom), ..it }));
        }
        for (e, fault, atom) in ranges::literal_misfits(m, shape) {
            claims.broken.push(Witness::new(e, fault, culprits(m, shape, atom, Sorts::NONE)));
        }
        for (e, to, sorts) in self.unfit(observed) {
            let (index, culprits) = match (operand(m, shape, e, to), &m.program.exps[e].exp) {
                (Some((index, atom)), _) => (Some(index), culprits(m, shape, atom, sorts)),
                (_, &Exp::Return(atom)) => (None, culprits(m, shape, atom, sorts)),
                _ if m.text.receiver(e).map(Slot::Var) == Some(to) => {
                    (None, Culprits::Sorts(sorts))
                }
                _ => continue,
            };
            // What is left after some tests is a default, and shows no belief about the value.
            if index.is_none() && sorts.names(m.program).len() > MOST_IN_BRANCH {
                continue;
            }
            claims.unfit.extend(self.witness(m, e, to, sorts, culprits).map(|it| (it, index)));
        }
        for (e, to, sorts, returned) in self.all(|it| &it.refused) {
            let Some((index, atom)) = operand(m, shape, e, to).filter(|_| !is_in_thunk(m, e))
            else {
                continue;
            };
            if !unseen.is_opaque(&m.text, e) {
                claims.refused.push((e, index, culprits(m, shape, atom, sorts), returned));
            }
        }
        let is_sure =
            |it: &Witness| m.is_written(it.calls[0]) && !unseen.is_opaque(&m.text, it.calls[0]);
        claims.broken.retain(|it| is_sure(it) && !shape.deliberate.contains(&it.calls[0]));
        claims.unfit.retain(|it| is_sure(&it.0));
        claims.broken.sort_by_key(|it| (it.calls[0], it.fault));
        claims.unfit.sort_by_key(|(it, index)| (it.calls[0], *index, it.fault, it.calls.len()));
        claims.refused.sort_by_key(|it| (it.0, it.1));
        claims
    }
}

/// Whether `e` is the work of a thunk with no name, which is how a test waits for an error.
fn is_in_thunk(m: &View, e: ExpId) -> bool {
    let lambda = m.outline.owner[e].map(|it| &m.program.lambdas[it]);
    lambda.is_some_and(|it| it.name.is_none() && it.clauses.iter().all(|it| it.params.is_empty()))
}

/// The operand that the user's call `e` gives to the slot `to`, and its index.
fn operand(m: &View, shape: &Shape, e: ExpId, to: Slot) -> Option<(usize, Atom)> {
    let Exp::Call { f, operands } = &m.program.exps[e].exp else { return None };
    let clause = m.clauses(shape.procedure(*f).filter(|_| m.is_written(e))?, operands).next()?;
    let index = match to {
        Slot::Optional(_, at) => clause.params.len() + usize::from(at),
        _ => clause.params.iter().position(|&x| Slot::Var(x) == to)?,
    };
    Some((index, operands.args[index]))
}

fn culprits(m: &mut View, shape: &Shape, atom: Atom, sorts: Sorts) -> Culprits {
    let set = shape.literal(atom).map(|id| m.constant(id));
    set.map_or(Culprits::Sorts(sorts), |set| Culprits::Values(m.sets[set].clone()))
}

impl Inferred {
    /// The nearest fault that `sorts` cause, when the user's `call` gives them to a slot.
    fn witness(
        &self,
        m: &View,
        call: ExpId,
        to: Slot,
        sorts: Sorts,
        culprits: Culprits,
    ) -> Option<Witness> {
        let mut pending = VecDeque::from([(to, sorts, vec![call])]);
        let mut seen = FxHashSet::from_iter([to]);
        while let Some((slot, sorts, calls)) = pending.pop_front() {
            let through =
                |e: ExpId| calls.iter().copied().chain(m.is_written(e).then_some(e)).collect();
            for it in self.uses(m, slot) {
                match *it {
                    Use::Demands(accepted, e, fault) => {
                        if let Some(wrong) = sorts.outside(accepted) {
                            return Some(Witness {
                                calls: through(e),
                                fault: fault.caused_by(wrong),
                                culprits,
                                origin: None,
                            });
                        }
                    }
                    Use::Passes(to, e) if seen.insert(to) => {
                        pending.push_back((to, sorts, through(e)))
                    }
                    Use::Flows(to, allowed)
                        if let Some(left) = sorts.within(allowed)
                            && seen.insert(to) =>
                    {
                        pending.push_front((to, left, calls.clone()));
                    }
                    _ => {}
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
        operands.args.iter().zip(&clause.params).find_map(|(&atom, &x)| {
            let accepted = self.row(Slot::At(x, Exit::Any)).sorts.filter(|&it| it != Sorts::ANY)?;
            let vals = m.resolved(c, atom);
            let sorts = Some(Sorts::of_values(m, &vals)).filter(|it| !it.meets(accepted))?;
            self.witness(m, m.blame(c), Slot::Var(x), sorts, Culprits::Values(vals))
        })
    }

    /// The type of each clause of the user's procedures, as a signature would have it.
    pub fn signatures(&self, m: &View) -> Vec<(Span, String)> {
        let name = |sorts: Sorts| sorts.as_type(m.program);
        let operand = |slot: Slot| {
            let returned = slot.at(Exit::Return).and_then(|it| self.row(it).sorts);
            let used = self.row(slot).upsets.and(self.row(slot).suits);
            name(returned.filter(|&it| it != Sorts::ANY).or(used).unwrap_or(Sorts::ANY))
        };
        let users = m
            .program
            .lambdas
            .iter()
            .filter(|(_, it)| matches!(it.kind, LambdaKind::User | LambdaKind::Record));
        let clauses =
            users.flat_map(|(_, lambda)| lambda.clauses.iter().map(|it| (lambda.span, it)));
        let signature = |(span, clause): (Span, &Clause)| {
            let operands = clause.params.iter().map(|&x| operand(Slot::Var(x)));
            let result = self.row(Slot::Result(clause.body)).sorts.map_or("never".into(), name);
            let words: Vec<_> =
                operands.chain(clause.rest.map(|_| "any ...".into())).chain([result]).collect();
            (span, format!("(-> {})", words.join(" ")))
        };
        clauses.map(signature).collect()
    }
}
