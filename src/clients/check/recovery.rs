//! Runs `rules/clients/recovery.rs`, to plan further analyses that get past the faults found so far.

use domain::{Class, Domain, Primitive};
use engine::datalog::ascent;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{Atom, Exp, ExpId, LambdaKind, Landmarks, Origin, VarId};
use syntax::signature::Effect;
use syntax::source::Span;

use super::statements::{Statements, variables};
use crate::results::{Finding, Severity, in_order};

/// For each statement to leave out, where to go instead, if anywhere.
pub type Bypass = FxHashMap<ExpId, Option<ExpId>>;

#[derive(Default)]
pub struct Recovery {
    /// The statements at which the analyses so far have stopped.
    stops: Vec<(ExpId,)>,
    /// The forms that they have reached, and so have judged.
    reached: FxHashSet<Span>,
}

impl Recovery {
    /// What the next analysis is to leave out, if a fault has kept the one in `m` from code that it
    /// can get to. `findings` are those of all so far.
    pub fn plan(&mut self, m: &Domain<'_>, findings: &[Finding]) -> Option<Bypass> {
        findings.iter().find(|it| is_fault(it))?;
        let (program, Statements { of, order }) =
            (m.program, Statements::of(m.program, &m.outline));
        let reached: FxHashSet<ExpId> = m.confs.ids().map(|c| m.confs[c].exp).collect();
        self.reached.extend(
            reached
                .iter()
                .map(|&e| &program.exps[e])
                .filter(|it| it.written.is_some())
                .map(|it| it.span),
        );
        let stop =
            order.iter().rposition(|it| reached.contains(it)).filter(|&at| at + 1 < order.len())?;
        self.stops.push((order[stop],));

        let is_top = |&var: &VarId| m.outline.usage[var].owner.is_none();
        let acts =
            |&e: &ExpId| !matches!(program.exps[e].exp, Exp::Fix { .. } | Exp::Declare { .. });
        let defining =
            order.iter().filter(|&&e| !matches!(program.exps[e].exp, Exp::Declare { .. }));
        let binds: Vec<_> = defining
            .flat_map(|&e| program.exps[e].exp.binds().into_iter().map(move |var| (e, var)))
            .collect();
        let named = program
            .exps
            .iter()
            .flat_map(|(e, node)| variables(&node.exp).filter(is_top).map(move |var| (e, var)));
        let needs: FxHashSet<(ExpId, VarId)> = named.map(|(e, var)| (of[e], var)).collect();
        let changes_data = changes_data(m);
        let stateful = program
            .vars
            .iter()
            .map(|(var, _)| var)
            .filter(|var| is_top(var) && is_stateful(m, *var, changes_data));
        let rules = ascent::ascent_run! {
            include_source!(client_rules::recovery::recovery);
            relation binds(ExpId, VarId) = binds;
            relation needs(ExpId, VarId) = needs.into_iter().collect();
            relation acts(ExpId) = order.iter().copied().filter(acts).map(|e| (e,)).collect();
            relation stateful(VarId) = stateful.map(|var| (var,)).collect();
            relation involved(ExpId) = self.stops.clone();
        };

        // What comes before the first fault has run as it is.
        let involved: FxHashSet<ExpId> = rules.involved.into_iter().map(|(e,)| e).collect();
        let first = order.iter().position(|&e| e == self.stops[0].0)?;
        let (mut bypass, mut next, mut is_worth_it) = (Bypass::default(), None, false);
        for (at, e) in order.iter().enumerate().skip(first).rev() {
            if acts(e) && involved.contains(e) {
                bypass.insert(*e, next);
            } else {
                is_worth_it |= at > stop
                    && acts(e)
                    && !matches!(program.exps[*e].exp, Exp::Bind { .. } | Exp::Return(_));
                next = Some(*e);
            }
        }
        is_worth_it.then_some(bypass)
    }

    /// Adds the certain faults that the planned analysis has found in code that no other reached.
    pub fn merge(&self, findings: &mut Vec<Finding>, mut more: Vec<Finding>) {
        let known: FxHashSet<Span> =
            findings.iter().filter(|it| is_fault(it)).map(|it| it.span).collect();
        let is_known = |it: &Finding| {
            known.contains(&it.span) || it.calls.iter().any(|call| known.contains(&call.span))
        };
        more.retain(|it| is_fault(it) && !is_known(it) && !self.reached.contains(&it.span));
        // The syntax alone may have shown the same fault at a call that leads to it.
        let below: FxHashSet<Span> = findings
            .iter()
            .filter(|it| is_fault(it))
            .flat_map(|it| &it.calls)
            .map(|it| it.span)
            .collect();
        more.retain(|it| !below.contains(&it.span));
        findings.retain(|old| !more.iter().any(|new| (new.span, new.rule) == (old.span, old.rule)));
        findings.extend(more);
        findings.sort_by(in_order);
    }
}

/// An unbound name stops no analysis.
fn is_fault(finding: &Finding) -> bool {
    finding.severity == Severity::Certain && finding.rule != "unbound-name"
}

/// Whether the program can change an object, or a variable that a closure holds.
fn changes_data(m: &Domain<'_>) -> bool {
    let program = m.program;
    let is_builtin = |e: ExpId| {
        m.outline.owner[e].is_some_and(|it| program.lambdas[it].kind == LambdaKind::Builtin)
    };
    // A built-in procedure that writes to what it has just made only fills it.
    let (mut made, mut written) = (FxHashSet::default(), Vec::new());
    for (e, node) in program.exps.iter().filter(|&(e, _)| !program.is_in_reserve(e)) {
        match (&node.exp, Primitive::of(&node.exp)) {
            (_, Some(p)) if p.class() == Class::Store || p.signature.effect == Effect::Writes => {
                written.push(p.operands.args.first().copied())
            }
            (_, Some(p)) if is_builtin(e) && p.class() != Class::Load => {
                made.insert(p.var);
            }
            (&Exp::Set { var, .. }, _) if m.outline.usage[var].owner.is_some() => return true,
            _ => {}
        }
    }
    let is_new = |it: &Option<Atom>| matches!(it, Some(Atom::Var(var)) if made.contains(var));
    m.on_unknown.is_some() || !written.iter().all(is_new)
}

fn is_stateful(m: &Domain<'_>, var: VarId, changes_data: bool) -> bool {
    let variable = &m.program.vars[var];
    let is_data = m.outline.usage[var].known.is_none();
    match variable.origin {
        // These say what is under way, and are the same between any two statements.
        Origin::Library => {
            let Landmarks { handler, winders, port, .. } = m.program.landmarks;
            is_data && ![handler, winders, port].contains(&Some(var))
        }
        _ => variable.assigned || (is_data && changes_data),
    }
}
