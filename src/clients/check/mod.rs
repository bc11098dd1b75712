//! `check`: runs its rule files in turn, and makes findings of their relations.

mod allow;
pub mod catalog;
mod doom;
mod early;
mod fault;
mod faults;
mod intent;
mod literals;
mod messages;
mod notes;
mod operands;
mod ranges;
pub mod reading;
pub mod recovery;
mod regions;
mod shape;
pub mod sorts;
mod statements;
pub mod success;
mod unseen;
mod unused;

use domain::{Conf, Vals};
use engine::datalog::ascent;
use engine::graph::Graph;
use rustc_hash::FxHashSet;
use syntax::program::{ExpId, Note, Program};
use syntax::signature::{Kind, Kinds};
use syntax::source::Span;

use crate::calls::Calls;
use crate::query::Query;
use crate::results::{Finding, QueryAnswer, Severity, in_order};
use crate::view::{Routine, View};
use fault::{Culprits, Fault, Form, Witness};
use faults::Faults;
use operands::Operands;
use reading::Reading;
use regions::Region;

/// What `check` reports beside its own findings.
#[derive(Clone, Copy, Default)]
pub struct More<'a> {
    /// The run's, which the program does not have.
    pub notes: &'a [Note],
    pub answers: &'a [QueryAnswer],
    /// All that a comment can allow.
    pub queries: &'a [Query],
}

/// The findings. It fills in `signatures`, if given.
pub fn run<'p>(
    m: &mut View<'_, 'p>,
    reading: &Reading<'p>,
    graph: &Graph,
    calls: &Calls,
    pushdown: bool,
    more: More,
    signatures: Option<&mut Vec<(Span, String)>>,
) -> Vec<Finding> {
    let program = m.program;
    let Reading { unseen, shape, hopeful, inferred } = reading;
    let claims = success::run(m, inferred, shape, hopeful.as_ref(), unseen);
    signatures.into_iter().for_each(|it| *it = inferred.signatures(m));
    let changed = literals::findings(m, shape, unseen);
    let Operands { misfit, completes, mut stuck } = Operands::of(m, graph, shape, inferred);
    let empty = early::seen_unset(m);
    let m = &*m;

    machine!(m);
    let rules = ascent::ascent_run! {
        include_source!(client_rules::check::check);
        relation misfit(Conf, Fault, Vals) = misfit;
        relation completes(ExpId) = completes;
        relation region(Region) = regions::all(m);
        relation point(Conf, ExpId) = calls.point.clone();
        relation calls(Conf, ExpId, Routine) = calls.calls.clone();
        relation jumps(Conf, ExpId, Conf) = calls.jumps.clone();
        relation invokes(Routine, Routine) = calls.invokes.clone();
        relation tail_calls(Routine, Routine) = calls.tail_calls.clone();
    };
    let counted = ranges::counted(m, shape);
    let is_excused = |(e, _, culprits, always): &(ExpId, Fault, Vals, bool)| {
        *always && counted.contains(e) && culprits.kinds() == Kinds::of(&[Kind::Null])
    };
    let mut faults =
        Faults::new(m, unseen, rules.finding.into_iter().filter(|it| !is_excused(it)).collect());
    let unset = early::run(m, shape, calls, &empty);

    // What only looks like a fault inside `raise`, or has no place, stops nothing.
    let aborts: FxHashSet<ExpId> = rules.aborts.into_iter().map(|(e,)| e).collect();
    stuck.retain(|&c, it| {
        m.is_written(it.blame()) && (m.is_users(c) || !aborts.contains(&m.blame(c)))
    });
    let no_value = |&(c, var)| {
        (c, Witness::new(m.blame(c), Fault::Unset(var), Culprits::Values(Vals::default())))
    };
    stuck.extend(empty.iter().map(no_value));
    let certain = faults.certain.iter().copied().filter(|&e| !faults.is_in_doubt(shape, e));
    let certain = certain.chain(unset.iter().map(|&(e, _)| e)).map(|e| (e,)).collect();
    let known = doom::Known { stuck, answers: rules.answers, completes: rules.completes, certain };
    let doom = doom::run(m, graph, calls, pushdown, known);
    faults.pending = doom.pending;
    faults.add_unset(unset);
    faults.add_claims(doom.witnesses, claims);

    let mut findings = notes::unbound(program, |e| Some(faults.runs(e)));
    findings.extend(notes::unready(program, |e| faults.runs(e)));
    findings.extend(faults.into_findings(shape).into_iter().chain(changed));
    findings.extend(regions::findings(m, unseen, rules.unreached));
    findings.extend(unused::findings(m, graph, shape, unseen));
    finish(program, more, findings)
}

/// What the text alone shows, for a run whose graph is incomplete. Nothing is known to be reached,
/// so no fault is certain.
pub fn without_graph<'p>(m: &mut View<'_, 'p>, reading: &Reading<'p>, more: More) -> Vec<Finding> {
    m.reached = m.program.exps.iter().map(|_| false).collect();
    let program = m.program;
    let Reading { unseen, shape, hopeful, inferred } = reading;
    let claims = success::run(m, inferred, shape, hopeful.as_ref(), unseen);
    let mut faults = Faults::new(m, unseen, Vec::new());
    faults.add_claims(Vec::new(), claims);

    let mut findings = notes::unbound(program, |_| None);
    findings.extend(notes::unready(program, |_| false).chain(faults.into_findings(shape)));
    findings.extend(unused::imports(program, unseen));
    finish(program, more, findings)
}

/// Adds the notes, takes out what is allowed, and puts the rest in order.
fn finish(program: &Program, more: More, mut findings: Vec<Finding>) -> Vec<Finding> {
    notes::add_remarks(program, &mut findings);
    findings
        .extend(notes::limits(program, &program.notes).chain(notes::limits(program, more.notes)));
    allow::provoked(&program.written, &mut findings);

    findings.sort_by(in_order);
    // All that a macro reads from a file has one place, so there the names tell findings apart.
    let is_of_name = |it: &Finding| ["unbound-name", "missing-import"].contains(&it.rule);
    findings.dedup_by(|a, b| {
        (a.span, a.rule) == (b.span, b.rule) && (!is_of_name(a) || a.message == b.message)
    });
    findings.extend(more.answers.iter().map(|it| {
        Finding::new(&program.sources, Severity::Warning, it.query, it.span, it.text.clone())
    }));
    allow::apply(&program.sources, more.queries, &mut findings);
    notes::gather(&program.sources, &mut findings);
    findings.sort_by(in_order);
    findings
}
