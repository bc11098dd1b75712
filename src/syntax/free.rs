//! The paper's `free`, for every expression and λ-term.
//!
//! A procedure that a `Fix` binds needs no address: a reference to it closes its λ-term on the spot.
//! So such a variable is never free itself, and stands for the free variables of its component.

use rustc_hash::FxHashSet;

use super::outline::Outline;
use super::program::{Atom, Exp, ExpId, LambdaId, Program, VarId};
use crate::ids::IdVec;

/// A sorted run of `Free::pool`.
#[derive(Clone, Copy, Debug, Default)]
struct Run {
    start: usize,
    len: usize,
}

#[derive(Debug)]
pub struct Free {
    pool: Vec<VarId>,
    exps: IdVec<ExpId, Run>,
    lambdas: IdVec<LambdaId, Run>,
    /// What a reference to each procedure of a `Fix` stands for.
    components: IdVec<LambdaId, Run>,
    tracked: IdVec<VarId, bool>,
    limits: Limits,
    spilled: bool,
}

/// The sets can be quadratic in the size of the program, so they are bounded.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The members of a larger set are no longer tracked anywhere.
    pub width: usize,
    /// All the sets together.
    pub bytes: usize,
}

impl Free {
    /// The free variables among those that are `tracked`. `None` if they pass `limits.bytes`.
    pub fn of(
        program: &Program,
        outline: &Outline,
        tracked: IdVec<VarId, bool>,
        limits: Limits,
    ) -> Option<Free> {
        let mut free = Free::empty(program, tracked, limits);
        free.close_components(program, outline)?;
        for &exp in outline.preorder.iter().rev() {
            free.visit(program, outline, exp)?;
        }
        // The sets made before a spill still hold its variables. A second pass spills nothing.
        if free.spilled { Free::of(program, outline, free.tracked, limits) } else { Some(free) }
    }

    /// Sets that are all empty.
    pub fn empty(program: &Program, tracked: IdVec<VarId, bool>, limits: Limits) -> Free {
        let lambdas: IdVec<LambdaId, Run> =
            program.lambdas.iter().map(|_| Run::default()).collect();
        Free {
            pool: Vec::new(),
            exps: program.exps.iter().map(|_| Run::default()).collect(),
            components: lambdas.clone(),
            lambdas,
            tracked,
            limits,
            spilled: false,
        }
    }

    pub fn in_exp(&self, exp: ExpId) -> &[VarId] {
        self.vars(self.exps[exp])
    }

    pub fn in_lambda(&self, lambda: LambdaId) -> &[VarId] {
        self.vars(self.lambdas[lambda])
    }

    /// Whether environments hold this variable. Any other has one fixed address.
    pub fn tracks(&self, var: VarId) -> bool {
        self.tracked[var]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.pool[..])
    }

    fn vars(&self, run: Run) -> &[VarId] {
        &self.pool[run.start..][..run.len]
    }

    /// Outer components come first, so a reference to one is already closed.
    fn close_components(&mut self, program: &Program, outline: &Outline) -> Option<()> {
        let mentioned = self.mentioned(program, outline)?;
        for &exp in &outline.preorder {
            let Exp::Fix { procedures, .. } = &program.exps[exp].exp else { continue };
            let start = self.pool.len();
            for &var in procedures.iter().flat_map(|&(_, lambda)| &mentioned[lambda]) {
                self.add_var(outline, var);
            }
            let run = self.finish(start, &[])?;
            for &(_, lambda) in procedures {
                self.components[lambda] = run;
            }
        }
        Some(())
    }

    /// The outer variables that each λ-term mentions, procedures included.
    fn mentioned(
        &self,
        program: &Program,
        outline: &Outline,
    ) -> Option<IdVec<LambdaId, Vec<VarId>>> {
        let mut mentioned: IdVec<LambdaId, Vec<VarId>> =
            program.lambdas.iter().map(|_| Vec::new()).collect();
        let mut seen: FxHashSet<(LambdaId, VarId)> = FxHashSet::default();
        for &exp in &outline.preorder {
            for atom in program.exps[exp].exp.atoms() {
                let Atom::Var(var) = atom else { continue };
                let usage = outline.usage[var];
                let mut inside = outline.owner[exp];
                while let Some(lambda) = inside
                    && inside != usage.owner
                    && (self.tracked[var] || usage.known.is_some())
                    && seen.insert((lambda, var))
                {
                    mentioned[lambda].push(var);
                    inside = outline.parent[lambda];
                }
            }
            if seen.len() * size_of::<(LambdaId, VarId, VarId)>() > self.limits.bytes {
                return None;
            }
        }
        Some(mentioned)
    }

    fn visit(&mut self, program: &Program, outline: &Outline, id: ExpId) -> Option<()> {
        let exp = &program.exps[id].exp;
        for lambda in exp.lambdas() {
            let start = self.pool.len();
            let mut params: Vec<VarId> = Vec::new();
            for clause in &program.lambdas[lambda].clauses {
                self.add(self.exps[clause.body]);
                params.extend(clause.params.iter().chain(&clause.rest));
            }
            params.sort_unstable();
            self.lambdas[lambda] = self.finish(start, &params)?;
        }
        let start = self.pool.len();
        for child in exp.children() {
            self.add(self.exps[child]);
        }
        for atom in exp.atoms() {
            match atom {
                Atom::Var(var) => self.add_var(outline, var),
                Atom::Lambda(lambda) => self.add(self.lambdas[lambda]),
                Atom::Const(_) => {}
            }
        }
        let mut bound = exp.binds();
        bound.sort_unstable();
        self.exps[id] = self.finish(start, &bound)?;
        Some(())
    }

    fn add(&mut self, run: Run) {
        self.pool.extend_from_within(run.start..run.start + run.len);
    }

    fn add_var(&mut self, outline: &Outline, var: VarId) {
        match outline.usage[var].known {
            Some(lambda) => self.add(self.components[lambda]),
            None => self.pool.push(var),
        }
    }

    /// Makes a set of what was added since `start`, less the sorted `bound`.
    fn finish(&mut self, start: usize, bound: &[VarId]) -> Option<Run> {
        self.pool[start..].sort();
        let mut end = start;
        for index in start..self.pool.len() {
            let var = self.pool[index];
            let repeated = end > start && self.pool[end - 1] == var;
            if !repeated && self.tracked[var] && bound.binary_search(&var).is_err() {
                self.pool[end] = var;
                end += 1;
            }
        }
        if end - start > self.limits.width {
            for &var in &self.pool[start..end] {
                self.tracked[var] = false;
            }
            self.spilled = true;
            end = start;
        }
        self.pool.truncate(end);
        (self.bytes() <= self.limits.bytes).then_some(Run { start, len: end - start })
    }
}
