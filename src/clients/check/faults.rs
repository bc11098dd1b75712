//! Weighs the faults that the rules have found, and reports each once.

use std::collections::BTreeMap;

use domain::Vals;
use rustc_hash::FxHashSet;
use syntax::program::{Exp, ExpId, VarId};
use syntax::source::Span;

use super::fault::{Culprits, Fault, Form, Witness};
use super::operands::path_from;
use super::shape::Shape;
use super::success::Claims;
use super::unseen::Unseen;
use super::{early, messages};
use crate::results::{Finding, Related, Severity};
use crate::view::View;

pub struct Faults<'a, 'm, 'p> {
    m: &'a View<'m, 'p>,
    unseen: &'a Unseen,
    /// At most one for each form.
    found: BTreeMap<Span, Finding>,
    /// The expressions that have a certain fault.
    pub certain: FxHashSet<ExpId>,
    /// What would run but for one.
    pub pending: FxHashSet<ExpId>,
    /// The forms that fail whoever calls, or for a call that the main program is sure to lose.
    confirmed: FxHashSet<Span>,
}

impl<'a, 'm, 'p> Faults<'a, 'm, 'p> {
    /// From `finding` of `rules/clients/check.rs`.
    pub fn new(
        m: &'a View<'m, 'p>,
        unseen: &'a Unseen,
        finding: Vec<(ExpId, Fault, Vals, bool)>,
    ) -> Self {
        let mut faults = Faults {
            m,
            unseen,
            found: BTreeMap::new(),
            certain: FxHashSet::default(),
            pending: FxHashSet::default(),
            confirmed: FxHashSet::default(),
        };
        let mut forms: BTreeMap<Span, (bool, Vec<Witness>)> = BTreeMap::new();
        for (e, fault, culprits, always) in finding {
            let span = m.program.exps[e].span;
            let is_range = matches!(fault, Fault::Range(..));
            if !(m.program.sources.is_builtin(span) || (is_range && unseen.affects(e))) {
                let (certain, witnesses) = forms.entry(span).or_insert((true, Vec::new()));
                *certain &= always && !unseen.affects(e);
                witnesses.push(Witness::new(e, fault, Culprits::Values(culprits)));
            }
        }
        for (span, (certain, witnesses)) in forms {
            let severity = if certain { Severity::Certain } else { Severity::Possible };
            let (rule, message) = messages::of_faults(m, &witnesses, certain);
            faults.certain.extend(witnesses.iter().map(Witness::blame).filter(|_| certain));
            faults
                .found
                .insert(span, Finding::new(&m.program.sources, severity, rule, span, message));
        }
        faults
    }

    /// Whether `e` is reached, or would be but for a certain fault.
    pub fn runs(&self, e: ExpId) -> bool {
        self.m.reached[e] || (!self.certain.is_empty() && self.pending.contains(&e))
    }

    /// Reports a fault at its outermost call, unless it is reported there or further down.
    fn add(&mut self, witness: &Witness, span: Span) {
        let (m, e) = (self.m, witness.calls[0]);
        let is_reported =
            |span| self.found.get(&span).is_some_and(|it| it.severity == Severity::Certain);
        if is_reported(span)
            || (m.reached[e]
                && witness.calls[1..].iter().any(|&it| is_reported(m.program.exps[it].span)))
        {
            return;
        }
        let severity = if self.runs(e) { Severity::Certain } else { Severity::Warning };
        if severity == Severity::Certain {
            self.certain.insert(e);
        } else if self.found.contains_key(&span) {
            return;
        }
        let (rule, message, calls) = messages::of_call(m, witness);
        self.found.insert(
            span,
            Finding { calls, ..Finding::new(&m.program.sources, severity, rule, span, message) },
        );
    }

    /// From `unset` of `rules/clients/early.rs`.
    pub fn add_unset(&mut self, mut unset: Vec<(ExpId, VarId)>) {
        unset.sort_unstable();
        for (e, var) in unset {
            if !self.unseen.affects(e) && self.m.is_written(e) {
                let witness = Witness::new(e, Fault::Unset(var), Culprits::Values(Vals::default()));
                self.add(&witness, early::place(self.m, e, var));
            }
        }
    }

    /// Calls that are `doomed` in the graph, and forms that are `broken` whoever the caller is.
    fn add_calls(&mut self, doomed: Vec<Witness>, broken: Vec<Witness>) {
        let m = self.m;
        let is_sure = |it: &Witness| {
            !it.calls.iter().any(|&e| self.unseen.affects(e)) && m.is_written(it.calls[0])
        };
        let mut all: Vec<Witness> = doomed.into_iter().filter(is_sure).chain(broken).collect();
        // The innermost comes first. But a recursive call only passes on what its caller gave it.
        let owner = |e: &ExpId| m.outline.owner[*e];
        let recurs =
            |it: &Witness| it.calls.get(1).is_some_and(|next| owner(next) == owner(&it.calls[0]));
        // What is reached goes before all that, since it can make the rest certain.
        all.sort_by_key(|it| (!m.reached[it.calls[0]], recurs(it), it.calls.len()));
        let mut blamed = FxHashSet::default();
        for witness in &all {
            if blamed.insert(witness.blame()) || !recurs(witness) {
                self.add(witness, m.program.exps[witness.calls[0]].span);
            }
        }
    }

    /// Adds the `claims` of success typing, and the calls that are `doomed` in the graph.
    pub fn add_claims(&mut self, doomed: Vec<Witness>, claims: Claims) {
        let (m, Claims { broken, likely, unfit, refused }) = (self.m, claims);
        let is_template = |span| m.program.written.is_in_macro(span);
        let span = |e: ExpId| m.program.exps[e].span;
        let (broken, in_some) = by_expansions(m, broken);
        self.confirmed.extend(broken.iter().flat_map(|it| &it.calls).map(|&e| span(e)));
        let own = doomed.iter().filter(|it| !m.program.written.is_in_dependency(span(it.calls[0])));
        self.confirmed.extend(own.flat_map(|it| &it.calls).map(|&e| span(e)));
        self.add_calls(doomed, broken);
        for it in by_expansions(m, likely).0 {
            self.warn(span(it.calls[0]), &it.calls, messages::of_call(m, &it));
        }
        for it in in_some {
            if let Some(origin) =
                it.origin.filter(|&at| !is_template(at) && is_template(span(it.calls[0])))
            {
                self.warn(origin, &[], messages::of_operand(m, &it));
            }
        }
        let failing = unfit.iter().map(|it| it.0.calls[0]).chain(refused.iter().map(|it| it.0));
        let working = forms_that_work(m, failing.collect());
        let always = |e: ExpId| !working.contains(&Form::of(m.program, e));
        // A macro's own branches serve all its uses.
        let is_due = |(it, index): &&(Witness, Option<usize>)| {
            always(it.calls[0]) && (index.is_some() || !is_template(span(it.calls[0])))
        };
        for (it, index) in unfit.iter().filter(is_due) {
            self.warn(span(it.calls[0]), &it.calls, messages::of_unfit(m, it, *index));
        }
        for (e, index, culprits, wanted) in refused.into_iter().filter(|it| always(it.0)) {
            let message = messages::of_refusal(m, e, index, &culprits, wanted);
            self.warn(span(e), &[e], ("wrong-type", message, Vec::new()));
        }
    }

    /// Adds a warning, unless a fault is reported there or on the `path` down from it.
    fn warn(
        &mut self,
        at: Span,
        path: &[ExpId],
        (rule, message, calls): (&'static str, String, Vec<Related>),
    ) {
        let program = self.m.program;
        let is_reported =
            |span| self.found.get(&span).is_some_and(|it| it.severity != Severity::Possible);
        if !path.iter().map(|&e| program.exps[e].span).chain([at]).any(is_reported) {
            let finding = Finding::new(&program.sources, Severity::Warning, rule, at, message);
            self.found.insert(at, Finding { calls, ..finding });
        }
    }

    /// Whether a fault at `e` must be confirmed: an arm of a `case` in an imported library may be for other callers.
    pub fn is_in_doubt(&self, shape: &Shape, e: ExpId) -> bool {
        let program = self.m.program;
        shape.is_in_case[e] && program.written.is_in_dependency(program.exps[e].span)
    }

    pub fn into_findings(mut self, shape: &Shape) -> Vec<Finding> {
        for &e in &self.certain {
            let span = self.m.program.exps[e].span;
            if self.is_in_doubt(shape, e)
                && !self.confirmed.contains(&span)
                && let Some(it) = self.found.get_mut(&span)
            {
                (it.severity, it.calls) = (Severity::Possible, Vec::new());
            }
        }
        self.found.into_values().collect()
    }
}

/// Those of `broken` whose form has no expansion that works, and the others.
fn by_expansions(m: &View, broken: Vec<Witness>) -> (Vec<Witness>, Vec<Witness>) {
    // The rest of a `cadr` fails with its start.
    let whole = |it: &Witness| path_from(m.program, it.calls[0]).into_iter().chain([it.calls[0]]);
    let working = forms_that_work(m, broken.iter().flat_map(whole).collect());
    broken.into_iter().partition(|it| !working.contains(&Form::of(m.program, it.calls[0])))
}

/// The forms of some `failing` expressions that have another expansion too.
fn forms_that_work(m: &View, failing: FxHashSet<ExpId>) -> FxHashSet<Form> {
    let program = m.program;
    let forms: FxHashSet<Form> = failing.iter().map(|&e| Form::of(program, e)).collect();
    let others = program.exps.iter().take_while(|_| !forms.is_empty()).filter(|(e, node)| {
        matches!(node.exp, Exp::Call { .. } | Exp::Prim { .. }) && !failing.contains(e)
    });
    others.map(|(e, _)| Form::of(program, e)).filter(|it| forms.contains(it)).collect()
}
