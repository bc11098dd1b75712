//! All that transitions read of a program's text and surveys, procedure by procedure. Where that is
//! the same in two versions, a configuration has the same transitions in both.

use std::hash::Hash;

use domain::{Configuration, Context, Domain, Interner, Time};
use rustc_hash::FxHashMap;
use syntax::ids::{Id, IdVec};
use syntax::program::{Atom, Exp, ExpId, LambdaId, VarId};
use syntax::versions::{Bytes, Numbering};

pub struct Description {
    /// What any transition can depend on.
    whole: Bytes,
    top_level: Bytes,
    procedures: IdVec<LambdaId, Bytes>,
    /// A vector's length is read wherever it goes.
    lengths: FxHashMap<ExpId, u32>,
    /// The expressions that it has.
    exps: Vec<ExpId>,
}

pub struct Changed {
    /// The expressions that are gone, and those of the procedures that differ.
    exps: IdVec<ExpId, bool>,
    pub procedures: IdVec<LambdaId, bool>,
}

impl Changed {
    pub fn is_empty(&self) -> bool {
        self.exps.iter().all(|it| !it.1)
    }

    /// Built-in code goes with the call that it works for, or it would keep that call's old operands.
    pub fn retires(&self, conf: &Configuration, times: &Interner<Time, Context>) -> bool {
        self.exps[conf.exp] || times[conf.time].site.is_some_and(|site| self.exps[site])
    }
}

impl Description {
    pub fn of(m: &Domain<'_>) -> Description {
        let program = m.program;
        let mut all = Description {
            whole: whole(m),
            top_level: Bytes::default(),
            procedures: program.lambdas.iter().map(|(id, _)| heading(m, id)).collect(),
            lengths: m.survey.lengths.clone(),
            exps: m.outline.preorder.clone(),
        };
        let mut placeholders = Vec::from_iter(m.survey.placeholders.iter().copied());
        placeholders.sort_unstable();
        for &e in &m.outline.preorder {
            expression(m, e, all.around(m, e));
        }
        placeholders.into_iter().for_each(|it| it.hash(all.around(m, it.0)));
        all
    }

    fn around(&mut self, m: &Domain<'_>, e: ExpId) -> &mut Bytes {
        m.outline.owner[e].map_or(&mut self.top_level, |it| &mut self.procedures[it])
    }

    /// What differs from an `earlier` version, unless that reaches everywhere.
    pub fn since(
        &self,
        earlier: &Description,
        m: &Domain<'_>,
        ids: &Numbering,
    ) -> Result<Changed, &'static str> {
        let keeps_length =
            |e: &ExpId| ids.has_retired(*e) || earlier.lengths.get(e) == self.lengths.get(e);
        if self.whole != earlier.whole || !earlier.exps.iter().all(keeps_length) {
            return Err("the edit changes how the whole program is analysed");
        }
        let differs = |(id, now): (LambdaId, &Bytes)| {
            id.index() >= earlier.procedures.len() || earlier.procedures[id] != *now
        };
        let procedures: IdVec<LambdaId, bool> = self.procedures.iter().map(differs).collect();
        let top_level = self.top_level != earlier.top_level;
        let mut exps: IdVec<ExpId, bool> = m.program.exps.iter().map(|_| false).collect();
        for &e in &earlier.exps {
            exps[e] =
                ids.has_retired(e) || m.outline.owner[e].map_or(top_level, |it| procedures[it]);
        }
        Ok(Changed { exps, procedures })
    }
}

fn whole(m: &Domain<'_>) -> Bytes {
    let (program, mut out) = (m.program, Bytes::default());
    (program.on_failure, program.on_unknown, program.landmarks).hash(&mut out);
    (m.on_unknown, m.unknown_code, m.shows_irritants, &m.mutable).hash(&mut out);
    let mut fluids = Vec::from_iter(m.survey.fluids.iter().copied());
    fluids.sort_unstable();
    // Whether a parameter is made once matters to each frame that binds it.
    let makes_parameter = |&call: &ExpId| {
        m.known_callee(call)
            .is_some_and(|f| fluids.iter().any(|&it| m.outline.usage[it].owner == Some(f)))
    };
    let mut once = Vec::from_iter(m.survey.once.iter().copied().filter(makes_parameter));
    once.sort_unstable();
    (fluids, once).hash(&mut out);
    out
}

/// What a call of a procedure reads of it.
fn heading(m: &Domain<'_>, id: LambdaId) -> Bytes {
    let mut out = Bytes::default();
    closure(m, id, &mut out);
    for clause in &m.program.lambdas[id].clauses {
        (clause.params.len(), clause.rest.is_some(), clause.body).hash(&mut out);
        clause.params.iter().chain(&clause.rest).for_each(|&it| variable(m, it, &mut out));
    }
    out
}

fn closure(m: &Domain<'_>, id: LambdaId, out: &mut Bytes) {
    (id, m.free.in_lambda(id), m.survey.chosen[id]).hash(out);
}

/// Its id says whether it is assigned, and by whom it was written.
fn variable(m: &Domain<'_>, var: VarId, out: &mut Bytes) {
    let usage = m.outline.usage[var];
    (var, m.free.tracks(var), usage.known.is_some()).hash(out);
    match usage.known {
        Some(lambda) => closure(m, lambda, out),
        None => m.matters(var).hash(out),
    }
}

/// Its id says what kind of step it is, with which primitive and which literals.
fn expression(m: &Domain<'_>, e: ExpId, out: &mut Bytes) {
    let (exp, survey) = (&m.program.exps[e].exp, &m.survey);
    (e, &exp.children()[..], m.free.in_exp(e)).hash(out);
    (survey.narrowed.at(e), survey.overwritten.at(e)).hash(out);
    exp.binds().into_iter().for_each(|var| variable(m, var, out));
    for atom in exp.atoms() {
        match atom {
            Atom::Var(var) => variable(m, var, out),
            Atom::Lambda(lambda) => closure(m, lambda, out),
            Atom::Const(it) => m.program.constants[it].has_cells().then_some(it).hash(out),
        }
    }
    match *exp {
        Exp::If { then, otherwise, .. } => {
            [then, otherwise].map(|it| survey.impossible.contains(&it)).hash(out)
        }
        Exp::Set { var, .. } => {
            [None, Some(e)].map(|it| survey.versions.contains(&(var, it))).hash(out)
        }
        _ => {}
    }
}
