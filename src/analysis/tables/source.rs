//! The relations that speak of the source, and so compare across analyses.

use super::{Name, Tables};
use crate::{Answer, Run, StackMarks};
use syntax::program::Exp;
use syntax::source::Position;

pub fn at(position: &Position) -> Name {
    position.to_string().into()
}

pub fn add(tables: &mut Tables, run: &Run<'_>, answer: &Answer) {
    // There are far fewer variables than flows, and rows that come in order need no sorting.
    let variables = answer.variables.iter();
    let mut variables: Vec<_> =
        variables.map(|it| (Name::from(&*it.name), at(&it.at), &it.values)).collect();
    variables.sort_unstable();
    let flows = variables.iter().flat_map(|(name, at, values)| {
        values.iter().map(|value| [name.clone(), at.clone(), value.clone()])
    });
    tables.add("flows", ["variable", "at", "value"], flows);

    let calls = answer.calls.iter().flat_map(|call| {
        let at = at(&call.at);
        call.callees.iter().map(move |callee| [at.clone(), callee.clone()])
    });
    tables.add("calls", ["at", "callee"], calls);

    tables.add("result", ["value"], answer.result.iter().map(|value| [value.clone()]));

    if run.machine.on_unknown.is_some() {
        tables.add("escaped", ["value"], answer.escaped.iter().map(|value| [value.clone()]));
    }

    let (program, reached) = (run.machine.program, run.reached());
    let branches = program.exps.iter().flat_map(|(_, node)| match node.exp {
        Exp::If { then, otherwise, arms, .. } => [(then, arms[0]), (otherwise, arms[1])],
        _ => [(program.root, None); 2],
    });
    let branches = branches.filter_map(|(exp, span)| span.filter(|_| reached[exp]));
    let branches = branches.filter(|&span| !program.sources.is_builtin(span));
    let reached = (branches.map(|span| [at(&program.sources.position(span)), "branch".into()]))
        .chain(answer.calls.iter().filter(|c| c.reached).map(|c| [at(&c.at), "call".into()]))
        .chain(
            answer.procedures.iter().filter(|p| p.reached).map(|p| [at(&p.at), "procedure".into()]),
        );
    tables.add("reached", ["at", "kind"], reached);
}

/// It can be as large as the graph's relations, so it goes among them, within the budget.
pub fn stacks<'a>(tables: &mut Tables, stacks: impl Iterator<Item = &'a StackMarks>) {
    let rows = stacks.flat_map(|stack| {
        let (at, summary) = (at(&stack.at), Name::from(stack.summary.as_str()));
        stack.marks.iter().map(move |mark| [at.clone(), summary.clone(), mark.clone()])
    });
    let source = std::mem::replace(&mut tables.source, true);
    tables.add("stacks", ["at", "summary", "mark"], rows);
    tables.source = source;
}
