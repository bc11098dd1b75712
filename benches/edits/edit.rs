//! The small edits that a programmer makes, chosen by a seed.

use std::ops::Range;

use syntax::datum::{Datum, Form};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::mutate::{Walk, forms, head, items, range};

pub const KINDS: [&str; 9] = [
    "change a literal",
    "change an operand",
    "change a callee",
    "add an expression",
    "remove an expression",
    "add a parameter",
    "remove a parameter",
    "add a definition",
    "remove a definition",
];

pub fn pick<T>(mut all: Vec<T>, seed: u64, purpose: &str) -> Option<T> {
    let at = xxh3_64_with_seed(purpose.as_bytes(), seed).checked_rem(all.len() as u64)?;
    Some(all.swap_remove(at as usize))
}

/// The text after an edit of one of the [`KINDS`], in one of its procedures that allows of that.
pub fn apply(text: &str, kind: usize, seed: u64) -> Option<String> {
    let forms = forms(text);
    let walk = Walk::of(&forms);
    let each = walk.procedures.iter().map(|it| possible(text, &walk, it, kind, seed));
    let edits = pick(each.filter(|it| !it.is_empty()).collect(), seed, "procedure")?;
    let (range, replacement) = pick(edits, seed, "edit")?;
    Some([&text[..range.start], &replacement, &text[range.end..]].concat())
}

fn possible(
    text: &str,
    walk: &Walk,
    procedure: &Datum,
    kind: usize,
    seed: u64,
) -> Vec<(Range<usize>, String)> {
    let [_, header, before @ .., last] = items(procedure) else { return Vec::new() };
    let (words, params) = (items(header), &items(header)[1..]);
    let calls =
        || walk.calls.iter().filter(|it| procedure.span.contains(it.span)).map(|it| items(it));
    let operands = || calls().flat_map(|it| &it[1..]);
    let (spelt, start) =
        (|it: &Datum| text[range(it)].to_owned(), |it| range(it).start..range(it).start);
    let is_name = |it: &&Datum| matches!(it.form, Form::Symbol(_));
    let param = pick(params.iter().map(spelt).collect(), seed, "parameter");
    let literal = |it: &Datum| match it.form {
        Form::Number(_) => Some((100 + seed % 900).to_string()),
        Form::String(_) => Some(format!("\"text {seed}\"")),
        Form::Boolean(truth) => Some(if truth { "#f" } else { "#t" }.into()),
        _ => (head(it) == "quote").then(|| format!("'symbol-{seed}")),
    };
    let callee = |call: &[Datum]| {
        let alike = calls().filter(|it| it.len() == call.len()).map(|it| &it[0]).filter(is_name);
        pick(alike.map(spelt).filter(|it| *it != spelt(&call[0])).collect(), seed, "callee")
    };
    let end = range(&words[words.len() - 1]).end;
    match kind {
        0 => operands().filter_map(|it| Some((range(it), literal(it)?))).collect(),
        1 => operands()
            .filter_map(|it| Some((range(it), param.clone().filter(|new| *new != spelt(it))?)))
            .collect(),
        2 => calls().filter_map(|it| Some((range(&it[0]), callee(it)?))).collect(),
        3 => Vec::from_iter(
            param.map(|it| (start(last), format!("(if (pair? {it}) (length {it})) "))),
        ),
        4 => {
            let statements = before.iter().filter(|it| !head(it).starts_with("define"));
            let inner = operands().filter_map(|it| {
                Some((range(it), spelt(items(it).get(1)?)))
                    .filter(|_| walk.calls.iter().any(|call| call.span == it.span))
            });
            statements.map(|it| (range(it), String::new())).chain(inner).collect()
        }
        5 => vec![(end..end, format!(" added-{seed}"))],
        6 => params.iter().map(|it| (range(it), String::new())).collect(),
        7 => vec![(start(procedure), format!("(define (added-{seed} x) (list x {seed}))\n"))],
        _ => vec![(range(procedure), String::new())],
    }
}
