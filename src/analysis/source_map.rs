//! What pictures of an answer need to know about the source: extents, dead code, who calls whom.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::run::Run;
use super::tables::procedure;
use syntax::program::{Exp, ExpId, LambdaId, LambdaKind, Node, Origin, Program};
use syntax::reader::Reader;
use syntax::source::Span;

#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// The form that starts at each position that an answer or a relation can name.
    pub extents: FxHashMap<Arc<str>, Span>,
    /// Each use of a variable that the user wrote, and its binding.
    pub references: Vec<(Span, Span)>,
    /// The calls, branches and procedures in which nothing runs, sorted.
    pub unreached: Vec<Span>,
    /// Sorted and distinct.
    pub invocations: Vec<Invocation>,
    /// Each of the user's calls with each of the user's procedures that it enters, itself or
    /// through built-in ones. Sorted and distinct.
    pub call_sites: Vec<(Span, Span)>,
    /// With `check`: the success type of each clause of the user's procedures.
    pub signatures: Vec<(Span, String)>,
}

/// An edge of the call graph. Procedures are named as in the `configuration` relation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Invocation {
    pub caller: Arc<str>,
    pub callee: Arc<str>,
    /// A built-in procedure such as `map` makes the call, on behalf of the caller.
    pub indirect: bool,
}

impl Run<'_> {
    pub fn source_map(&self) -> SourceMap {
        let program = self.machine.program;
        let calls = self.user_calls();
        let spans = |&(call, callee, _): &(ExpId, LambdaId, bool)| {
            (program.exps[call].span, program.lambdas[callee].span)
        };
        let invocation = |&(call, callee, indirect): &(ExpId, LambdaId, bool)| Invocation {
            caller: procedure(&self.machine, call),
            callee: self.machine.procedure_label(callee, None).into(),
            indirect,
        };
        SourceMap {
            extents: extents(program),
            references: program.references.iter().copied().chain(assignments(program)).collect(),
            unreached: self.unreached_forms(),
            invocations: Vec::from_iter(BTreeSet::from_iter(calls.iter().map(invocation))),
            call_sites: Vec::from_iter(BTreeSet::from_iter(calls.iter().map(spans))),
            signatures: Vec::new(),
        }
    }

    fn unreached_forms(&self) -> Vec<Span> {
        let (program, reached) = (self.machine.program, self.reached());
        let (mut forms, mut running) = (BTreeSet::new(), BTreeSet::new());
        let mut add = |span: Span, is_form: bool, runs: bool| {
            if runs {
                running.insert(span);
            } else if is_form && !program.sources.is_builtin(span) {
                forms.insert(span);
            }
        };
        let mut lambdas = FxHashSet::default();
        for (_, lambda) in program.lambdas.iter().filter(|(_, l)| l.kind == LambdaKind::User) {
            lambdas.insert(lambda.span);
            add(lambda.span, true, lambda.clauses.iter().any(|clause| reached[clause.body]));
        }
        for (id, node) in program.exps.iter() {
            // To make a closure is not to run its body.
            if !lambdas.contains(&node.span) {
                add(node.span, node.written.is_some(), reached[id]);
            }
            if let Exp::If { then, otherwise, arms, .. } = node.exp {
                let arms = arms.into_iter().zip([then, otherwise]);
                arms.filter_map(|(span, arm)| Some((span?, arm)))
                    .for_each(|(span, arm)| add(span, true, reached[arm]));
            }
        }
        // A macro may copy a form, and the operands of a call run even if the call does not.
        let something_runs = |form: &Span| {
            let within = Span { end: 0, ..*form }..Span { start: form.end, end: 0, ..*form };
            running.range(within).any(|inner| inner.end <= form.end)
        };
        forms.into_iter().filter(|form| !something_runs(form)).collect()
    }

    /// A call, its callee, and whether built-in code is between them.
    fn user_calls(&self) -> FxHashSet<(ExpId, LambdaId, bool)> {
        let m = &self.machine;
        let calls = self.graph.callee.iter().filter_map(|&(c, f)| {
            let (conf, callee) = (m.confs[c], m.closure(f)?.lambda);
            let call = m.on_behalf_of(conf.exp, conf.time);
            let is_user = m.program.lambdas[callee].kind == LambdaKind::User;
            is_user.then_some((call, callee, call != conf.exp))
        });
        calls.collect()
    }
}

/// The name in each `(set! name …)` that the user wrote, and its binding.
fn assignments(program: &Program) -> impl Iterator<Item = (Span, Span)> {
    program.exps.iter().filter_map(|(_, &Node { ref exp, span, .. })| {
        let &Exp::Set { var, .. } = exp else { return None };
        let var = Some(&program.vars[var]).filter(|var| var.origin == Origin::User)?;
        let text = &program.sources.files[span.file].text;
        text.get(span.start as usize..)?.strip_prefix(['(', '['])?;
        let mut reader = Reader::new(text, span.file, span.start as usize + 1, true);
        reader.read().ok()?.filter(|keyword| keyword.to_string() == "set!")?;
        Some((reader.read().ok()??.span, var.span))
    })
}

fn extents(program: &Program) -> FxHashMap<Arc<str>, Span> {
    let arms = program.exps.iter().flat_map(|(_, node)| match node.exp {
        Exp::If { arms, .. } => arms,
        _ => [None; 2],
    });
    let variables = program.vars.iter().filter(|(_, var)| var.origin == Origin::User);
    let mut spans: Vec<Span> = (program.exps.iter().map(|(_, node)| node.span))
        .chain(arms.flatten())
        .chain(variables.map(|(_, var)| var.span))
        .chain(program.lambdas.iter().map(|(_, lambda)| lambda.span))
        .chain(program.constants.iter().map(|(_, datum)| datum.span))
        .chain(program.notes.iter().map(|note| note.span))
        .filter(|&span| !program.sources.is_builtin(span))
        .collect();
    // A body starts where its first form does. The form is what a position means.
    spans.sort_unstable_by_key(|span| (span.file, span.start, span.start == span.end, span.end));
    spans.dedup_by_key(|span| (span.file, span.start));
    let extent = |span| (program.sources.position(span).to_string().into(), span);
    spans.into_iter().map(extent).collect()
}
