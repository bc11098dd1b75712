//! Runs the half of `rules/graph/refinements/count.rs` that is about assigned variables.

use std::ops::Deref;
use std::rc::Rc;

use ::ascent::Lattice;
use domain::{AtUses, Survey, Version};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use syntax::outline::Unit;
use syntax::program::{Atom, Exp, ExpId, LambdaId, Origin, VarId};
use syntax::versions::Redone;

use super::changes::{Changes, Disturbance};
use super::layout::{Layout, Target, variables};
use super::units::{Changed, ClauseId, clauses, kept_clause, replace, users};
use crate::datalog::{ascent, expose};

/// How many last writes are kept, and how far to look for the assignments after a closure is made.
const MOST_LAST: usize = 4;
const LOOK_AHEAD: usize = 64;

/// What has surely been assigned. Less of it is higher in the lattice.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Written {
    /// By the numbers in `Writes::numbers`.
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

/// What the survey found, in the form from which it can go on to the next version.
#[derive(Clone, Default)]
pub struct Writes {
    numbers: FxHashMap<VarId, usize>,
    reads: FxHashMap<Unit, Vec<(ExpId, VarId, Version)>>,
    /// For each unit's λ-term: what has been assigned at its start, and by each of its clauses.
    starts: FxHashMap<LambdaId, Written>,
    assigns: FxHashMap<ClauseId, Written>,
}

/// What the rules call `s!()`.
struct Assignments<'a, 'p> {
    disturbance: &'a Disturbance<'a, 'p>,
    before: &'a Writes,
    redone: Redone<'a>,
    /// The numbers of each procedure's own variables.
    locals: &'a Locals,
}

type Locals = FxHashMap<Option<LambdaId>, Vec<usize>>;

pub fn survey(
    s: &Disturbance<'_, '_>,
    survey: &mut Survey,
    writes: &mut Writes,
    changed: &Changed,
) {
    let (mut locals, is_first) = (Locals::default(), writes.numbers.is_empty());
    // The library's model of unknown code relies on its own variables never losing a value.
    for (var, _) in
        s.program.vars.iter().filter(|(_, it)| it.assigned && it.origin != Origin::Library)
    {
        let next = writes.numbers.len();
        let number = *writes.numbers.entry(var).or_insert(next);
        locals.entry(s.outline.usage[var].owner).or_default().push(number);
    }
    if writes.numbers.is_empty() {
        return;
    }
    let changed = if is_first { &Changed(None) } else { changed };
    changed.spread(s, |redone| writes.find(s, &locals, redone));
    writes.reads.retain(|&unit, _| !changed.is_gone(unit));
    let reads = Vec::from_iter(writes.reads.values().flatten().copied());
    survey.versions = reads.iter().map(|&(_, var, last)| (var, last)).collect();
    survey.overwritten = AtUses::new(reads);
}

impl Writes {
    /// Gives the units that start with less now, or whose callees assign something else.
    fn find(
        &mut self,
        s: &Disturbance<'_, '_>,
        locals: &Locals,
        redone: Redone,
    ) -> FxHashSet<Unit> {
        if redone.some().is_none() {
            self.starts.clear();
        }
        let all = Assignments { disturbance: s, before: self, redone, locals };
        expose!(s = all);
        let rules = ascent::ascent_run! { include_source!(rules::refinements::count::variables); };

        self.reads.retain(|&unit, _| !redone.has(unit));
        for (e, written) in &rules.written {
            let assigned_here = usize::from(matches!(s.exp(*e), Exp::Set { .. }));
            for var in variables(s.exp(*e)).skip(assigned_here) {
                if self.numbers.get(&var).is_some_and(|&number| written.variables.contains(number))
                {
                    let last = written.last.iter().find(|(other, _)| *other == var).map(|it| it.1);
                    self.reads.entry(s.outline.unit(*e)).or_default().push((*e, var, last));
                }
            }
        }

        let mut concerned = FxHashSet::default();
        for (body, so_far) in rules.named {
            let unit = s.outline.unit(body).filter(|&it| s.outline.owner[body] == Some(it));
            let Some(lambda) = unit else { continue };
            let differs = match self.starts.get_mut(&lambda) {
                Some(known) => known.join_mut(so_far),
                None => self.starts.insert(lambda, so_far).is_none(),
            };
            concerned.extend(differs.then_some(unit));
        }
        let mut assigns: FxHashMap<ExpId, Written> = rules.assigns.into_iter().collect();
        for lambda in s.outline.by_unit().filter_map(|it| it.0).filter(|&it| redone.has(Some(it))) {
            for (clause, body) in clauses(s.program, lambda) {
                let differs = replace(&mut self.assigns, clause, assigns.remove(&body));
                concerned.extend(users(s, lambda).take_while(|_| differs));
            }
        }
        concerned
    }
}

impl Assignments<'_, '_> {
    fn starts(&self) -> Vec<(ExpId, Written)> {
        let program = self.program;
        let unknown = program.on_unknown.and_then(|var| self.outline.usage[var].known);
        let first = unknown.into_iter().flat_map(|it| self.bodies(it)).chain([program.root]);
        let mut all = Vec::from_iter(first.map(|it| (it, Written::default())));
        for lambda in self.redone.some().into_iter().flatten().flatten() {
            let before = self.before.starts.get(lambda).into_iter();
            all.extend(before.flat_map(|it| self.bodies(*lambda).map(|body| (body, it.clone()))));
        }
        all
    }

    fn is_redone(&self, body: ExpId) -> bool {
        self.redone.has(self.outline.unit(body))
    }

    fn assigned_before(&self, body: ExpId) -> Option<Written> {
        self.before.assigns.get(&kept_clause(self.disturbance, self.redone, body)?).cloned()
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
                if let Some(&number) = self.before.numbers.get(&var) {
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
                    self.before.numbers.get(&var).into_iter().for_each(|&number| soon.add(number));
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
