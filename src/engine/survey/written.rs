//! Runs the half of `rules/graph/refinements/count.rs` that is about assigned variables.

use std::ops::Deref;
use std::rc::Rc;

use ::ascent::Lattice;
use domain::{AtUses, Survey};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use syntax::program::{Atom, Exp, ExpId, LambdaId, Origin, VarId};

use super::changes::{Changes, Disturbance};
use super::layout::{Layout, Target, variables};
use crate::datalog::{ascent, expose};

/// How many last writes are kept, and how far to look for the assignments after a closure is made.
const MOST_LAST: usize = 4;
const LOOK_AHEAD: usize = 64;

/// What has surely been assigned. Less of it is higher in the lattice.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Written {
    /// By the numbers in `Assignments::numbers`.
    variables: Rc<FixedBitSet>,
    /// Variables, and the `set!` whose value each still has.
    last: SmallVec<[(VarId, ExpId); MOST_LAST]>,
}

impl Written {
    fn and(&self, other: &Written) -> Written {
        let mut both = self.clone();
        if !other.variables.is_subset(&self.variables) {
            Rc::make_mut(&mut both.variables).union_with(&other.variables);
        }
        both
    }

    fn add(&mut self, number: usize) {
        if !self.variables.contains(number) {
            Rc::make_mut(&mut self.variables).grow_and_insert(number);
        }
    }
}

impl PartialOrd for Written {
    fn partial_cmp(&self, other: &Written) -> Option<std::cmp::Ordering> {
        let below = |a: &Written, b: &Written| !b.clone().join_mut(a.clone());
        domain::order(below(self, other), below(other, self))
    }
}

impl Lattice for Written {
    fn join_mut(&mut self, other: Written) -> bool {
        let before = self.last.len();
        self.last.retain(|write| other.last.contains(write));
        let shrinks = !Rc::ptr_eq(&self.variables, &other.variables)
            && !self.variables.is_subset(&other.variables);
        if shrinks {
            Rc::make_mut(&mut self.variables).intersect_with(&other.variables);
        }
        shrinks || self.last.len() < before
    }

    fn meet_mut(&mut self, _: Written) -> bool {
        unreachable!("rules only join")
    }
}

struct Assignments<'a, 'p> {
    disturbance: &'a Disturbance<'a, 'p>,
    numbers: FxHashMap<VarId, usize>,
    /// The numbers of each procedure's own variables.
    locals: FxHashMap<Option<LambdaId>, Vec<usize>>,
}

pub fn survey<'a, 'p>(disturbance: &'a Disturbance<'a, 'p>, survey: &mut Survey) {
    let mut all =
        Assignments { disturbance, numbers: FxHashMap::default(), locals: FxHashMap::default() };
    // The library's model of unknown code relies on its own variables never losing a value.
    let variables_that_count = disturbance
        .program
        .vars
        .iter()
        .filter(|(_, it)| it.assigned && it.origin != Origin::Library);
    for (number, (var, _)) in variables_that_count.enumerate() {
        all.numbers.insert(var, number);
        all.locals.entry(disturbance.outline.usage[var].owner).or_default().push(number);
    }
    if all.numbers.is_empty() {
        return;
    }
    expose!(s = all);
    let rules = ascent::ascent_run! { include_source!(rules::refinements::count::variables); };

    let mut reads = Vec::new();
    for (e, written) in &rules.written {
        let assigned_here = usize::from(matches!(all.exp(*e), Exp::Set { .. }));
        for var in variables(all.exp(*e)).skip(assigned_here) {
            if all.numbers.get(&var).is_some_and(|&number| written.variables.contains(number)) {
                let last =
                    written.last.iter().find(|(other, _)| *other == var).map(|&(_, set)| set);
                survey.versions.insert((var, last));
                reads.push((*e, var, last));
            }
        }
    }
    survey.overwritten = AtUses::new(reads);
}

impl Assignments<'_, '_> {
    fn starts(&self) -> Vec<ExpId> {
        let program = self.program;
        let unknown = program.on_unknown.and_then(|var| self.outline.usage[var].known);
        unknown.into_iter().flat_map(|it| self.bodies(it)).chain([program.root]).collect()
    }

    fn bodies(&self, lambda: LambdaId) -> impl Iterator<Item = ExpId> {
        self.program.lambdas[lambda].clauses.iter().map(|clause| clause.body)
    }

    /// The bodies of the λ-terms and known procedures among the atoms of `e`.
    fn bodies_named(&self, e: ExpId) -> SmallVec<[ExpId; 2]> {
        let lambda = |atom: Atom| match atom {
            Atom::Lambda(lambda) => Some(lambda),
            Atom::Var(var) => self.outline.usage[var].known,
            Atom::Const(_) => None,
        };
        self.exp(e).atoms().into_iter().filter_map(lambda).flat_map(|it| self.bodies(it)).collect()
    }

    fn is_last(&self, e: ExpId) -> bool {
        matches!(self.exp(e), Exp::Call { .. } | Exp::Return(_))
    }

    /// Where control goes from `e` without a return.
    fn successors(&self, e: ExpId) -> SmallVec<[ExpId; 2]> {
        if let Exp::Let { call, .. } = *self.exp(e) {
            [call].into_iter().collect()
        } else {
            self.exp(e).children()
        }
    }

    fn after(&self, e: ExpId, next: ExpId, written: &Written) -> Written {
        let mut after = written.clone();
        match *self.exp(e) {
            Exp::Set { var, .. } => {
                if let Some(&number) = self.numbers.get(&var) {
                    after.add(number);
                    after.last.retain(|(other, _)| *other != var);
                    after.last.insert(0, (var, e));
                    after.last.truncate(MOST_LAST);
                }
            }
            Exp::Capture { resume, .. } if next == resume => after.last.clear(),
            Exp::Prim { .. } if self.disturbance.may_run_unknown_code(e) => after.last.clear(),
            _ => {}
        }
        after
    }

    /// What has been assigned by the time that a closure from `e` can be called.
    fn soon(&self, mut e: ExpId, written: &Written) -> Written {
        let mut soon = Written { variables: written.variables.clone(), last: SmallVec::new() };
        for _ in 0..LOOK_AHEAD {
            e = match *self.exp(e) {
                Exp::Set { var, body, .. } => {
                    self.numbers.get(&var).into_iter().for_each(|&number| soon.add(number));
                    body
                }
                // A handler could call the closure.
                Exp::Prim { body, .. } if self.program.on_failure.is_none() => body,
                Exp::Bind { body, .. } | Exp::Fix { body, .. } => body,
                _ => break,
            };
        }
        soon
    }

    /// What still holds once the atom or the call `e` has given its value.
    fn across(&self, e: ExpId, written: &Written) -> Written {
        let is_call = matches!(self.exp(e), Exp::Call { .. });
        let changes = if is_call && !written.last.is_empty() {
            self.disturbance.across(e)
        } else {
            Changes::NONE
        };
        let mut after = written.clone();
        after.last.retain(|&mut (var, _)| !changes.meets(self.disturbance.variable(var)));
        after
    }

    /// A recursive call has variables of its own, so it says nothing of its caller's.
    fn outside(&self, body: ExpId, written: &Written) -> Written {
        let mut variables = written.variables.clone();
        for &number in self.locals.get(&self.outline.owner[body]).into_iter().flatten() {
            if variables.contains(number) {
                Rc::make_mut(&mut variables).remove(number);
            }
        }
        Written { variables, last: SmallVec::new() }
    }
}

impl<'p> Deref for Assignments<'_, 'p> {
    type Target = Layout<'p>;

    fn deref(&self) -> &Layout<'p> {
        self.disturbance
    }
}
