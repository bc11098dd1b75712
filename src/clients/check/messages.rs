//! The words for a fault: what was expected, and what arrives.
//!
//! They name only what the user wrote. A built-in procedure speaks for all that is inside it.

use std::collections::{BTreeMap, BTreeSet};

use ascent::Lattice;
use domain::{Primitive, Val};
use syntax::program::{
    Atom, Clause, Exp, ExpId, Lambda, LambdaId, LambdaKind, Operands, Operator, Origin,
};
use syntax::signature::{Kind, Kinds};

use super::fault::{Bound, Culprits, Fault, Witness};
use super::shape::primitive_name;
use super::sorts::Sorts;
use crate::results::Related;
use crate::view::View;

/// A message lists no more values or faults than these, and no more characters of a value.
const VALUES: usize = 4;
const FAULTS: usize = 3;
const CHARACTERS: usize = 40;

/// A rule, and the words before and after what arrives.
type Complaint = (&'static str, String, String);

/// The rule and the message for the faults of one form.
pub fn of_faults(m: &View, witnesses: &[Witness], certain: bool) -> (&'static str, String) {
    let gets = if certain { "gets" } else { "may get" };
    // Expansions of one macro have the same complaint about different values.
    let mut complaints: BTreeMap<Complaint, Vec<&Witness>> = BTreeMap::new();
    for witness in witnesses {
        complaints.entry(complaint(m, witness, gets)).or_default().push(witness);
    }
    let rule = complaints.keys().next().map_or("wrong-type", |&(rule, ..)| rule);
    let sentences = complaints.into_iter().take(FAULTS).map(|((_, before, after), witnesses)| {
        let counts: BTreeSet<String> =
            witnesses.iter().filter_map(|it| given_count(m, it.fault)).collect();
        let arrivals = match witnesses[0].fault {
            Fault::Arity(..) | Fault::Count(_) => either(counts.into_iter().collect()),
            _ => described(m, witnesses.iter().map(|it| &it.culprits)),
        };
        format!("{before}{arrivals}{after}")
    });
    (rule, sentences.collect::<Vec<_>>().join("; "))
}

/// The rule, the message and the chain for a fault that may be further down.
pub fn of_call(m: &View, witness: &Witness) -> (&'static str, String, Vec<Related>) {
    let (rule, fault) = of_faults(m, std::slice::from_ref(witness), true);
    let [first, between @ .., last] = &witness.calls[..] else { return (rule, fault, Vec::new()) };
    let call = |e| name(m, e).map_or("this call".into(), |name| format!("this call of {name}"));
    let steps = between
        .iter()
        .map(|&e| (e, format!("it gets to {}", call(e))))
        .chain([(*last, fault.clone())]);
    let related = |(e, message): (ExpId, String)| {
        Related::new(&m.program.sources, m.program.exps[e].span, message)
    };
    (rule, format!("{} always fails: {fault}", call(*first)), steps.map(related).collect())
}

/// The same for a call with an operand at `index` that fails wherever it is used.
pub fn of_unfit(
    m: &View,
    witness: &Witness,
    index: Option<usize>,
) -> (&'static str, String, Vec<Related>) {
    let (rule, fault) = of_faults(m, std::slice::from_ref(witness), true);
    let callee = name(m, witness.calls[0]).unwrap_or("this call".into());
    let message = match index {
        Some(index) => format!("{callee} fails wherever it uses argument {}: {fault}", index + 1),
        None => format!("the value of this branch fails wherever it is used: {fault}"),
    };
    (rule, message, of_call(m, witness).2)
}

/// The same for the value at the witness's origin, which a macro has put in a form of its own.
pub fn of_operand(m: &View, witness: &Witness) -> (&'static str, String, Vec<Related>) {
    let (rule, fault) = of_faults(m, std::slice::from_ref(witness), true);
    let place =
        Related::new(&m.program.sources, m.program.exps[witness.blame()].span, fault.clone());
    (rule, format!("this always fails where its macro puts it: {fault}"), vec![place])
}

pub fn of_refusal(m: &View, e: ExpId, index: usize, culprits: &Culprits, wanted: Sorts) -> String {
    let callee = name(m, e).unwrap_or("this call".into());
    let message =
        format!("{callee} never returns if argument {} is {}", index + 1, described(m, [culprits]));
    match wanted.names(m.program) {
        names if names.len() <= VALUES => format!("{message}: it needs {}", either(names)),
        _ => message,
    }
}

fn given_count(m: &View, fault: Fault) -> Option<String> {
    let (Fault::Arity(at, _) | Fault::Count(at)) = fault else { return None };
    let (Exp::Call { operands, .. } | Exp::Prim { operands, .. }) = &m.program.exps[at].exp else {
        return None;
    };
    Some(count(operands))
}

/// A few values by their names, and more by their kinds.
fn described<'c>(m: &View, all: impl IntoIterator<Item = &'c Culprits>) -> String {
    let (mut labels, mut sorts, mut are_named) = (BTreeSet::new(), Sorts::NONE, true);
    for culprits in all {
        match culprits {
            Culprits::Values(vals) => {
                labels.extend(vals.iter().take(VALUES + 1).map(|val| label(m, val)));
                sorts.join_mut(Sorts::of_values(m, vals));
            }
            Culprits::Sorts(some) => (sorts, are_named) = (sorts.join(*some), false),
        }
    }
    let taking = |name: String| match sorts.count() {
        Some(count) if name == "procedure" => {
            format!("a procedure of {}", arguments(count.to_string()))
        }
        _ => name,
    };
    match sorts.names(m.program) {
        _ if are_named && labels.len() <= VALUES => either(labels.into_iter().collect()),
        names if names.len() <= VALUES + 1 => either(names.into_iter().map(taking).collect()),
        _ => "a value of another type".into(),
    }
}

fn complaint(m: &View, witness: &Witness, gets: &str) -> Complaint {
    let (program, e) = (m.program, witness.blame());
    let subject = || name(m, e).unwrap_or("this form".into());
    let expects = |rule, who: String, what: String| {
        (rule, format!("{who} expects {what}, but {gets} "), String::new())
    };
    let inside = |rule, what: String| {
        (rule, format!("{} {gets} ", subject()), format!(" where it expects {what}"))
    };
    let within = |at: ExpId, who: String| {
        if at == e || who == subject() { who } else { format!("within {}, {who}", subject()) }
    };
    let primitive =
        |at: ExpId| Primitive::of(&program.exps[at].exp).expect("only a primitive has this fault");
    match witness.fault {
        Fault::NotAProcedure(at) if at == e => {
            expects("not-a-procedure", "this call".into(), "a procedure".into())
        }
        Fault::NotAProcedure(_) => inside("not-a-procedure", "a procedure".into()),
        Fault::Callback(at) => {
            let given = given_count(m, Fault::Count(at)).unwrap_or_default();
            let what = format!("a procedure of {}", arguments(given));
            if at == e {
                expects("wrong-arity", "this call".into(), what)
            } else {
                inside("wrong-arity", what)
            }
        }
        Fault::Arity(at, lambda)
            if at != e && program.lambdas[lambda].kind == LambdaKind::Wrapper =>
        {
            expects("wrong-arity", subject(), counts(m, lambda).replace("argument", "value"))
        }
        Fault::Arity(at, lambda) => {
            let unnamed = || if at == e { subject() } else { "a procedure".into() };
            expects(
                "wrong-arity",
                within(at, callee(m, lambda).unwrap_or_else(unnamed)),
                counts(m, lambda),
            )
        }
        Fault::Count(at) => {
            let who = if at == e { None } else { operator(m, at) };
            expects("wrong-arity", who.unwrap_or_else(subject), primitive_counts(&primitive(at)))
        }
        Fault::Type(at, index) => {
            let p = primitive(at);
            let what = kinds_of(m, &p, index);
            match operator(m, at) {
                Some(who) if p.count() > 1 => expects(
                    "wrong-type",
                    within(at, who),
                    format!("{what} as argument {}", index + 1),
                ),
                Some(who) => expects("wrong-type", within(at, who), what),
                None => inside("wrong-type", what),
            }
        }
        Fault::Range(_, bound) => {
            let (rule, what) = match bound {
                Bound::NotZero => ("division-by-zero", "a divisor other than 0".into()),
                Bound::Natural => ("out-of-range", "an exact integer that is not negative".into()),
                Bound::Below(limit) => ("out-of-range", format!("an index below {limit}")),
            };
            expects(rule, subject(), what)
        }
        Fault::Unset(var) => {
            let name = program.names.resolve(&program.vars[var].name);
            (
                "use-before-definition",
                format!("`{name}` is used before its definition"),
                String::new(),
            )
        }
    }
}

/// `a`, `a or b`, `a, b or c`.
fn either(mut words: Vec<String>) -> String {
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) }
}

/// A value's name. What the library makes for itself is known by its type alone.
fn label(m: &View, val: Val) -> String {
    let mut label = m.label(val);
    if let Some(closure) = m.closure(val).filter(|_| label.starts_with("builtin:")) {
        label = callee(m, closure.lambda).map_or("procedure".into(), |_| label);
    } else if m.literals.get(val).is_none() {
        label = label.trim_start_matches('%').trim_end_matches("@builtin").into();
    }
    if let Some((cut, _)) = label.char_indices().nth(CHARACTERS) {
        label.replace_range(cut.., "...");
    }
    label
}

/// The name by which the user's call `e` refers to its procedure, in quotes.
pub fn name(m: &View, e: ExpId) -> Option<String> {
    let (program, node) = (m.program, &m.program.exps[e]);
    let name = match (node.written?, &node.exp) {
        (Operator::Builtin(name), _) => name,
        (_, &Exp::Call { f: Atom::Var(var), .. })
            if program.vars[var].origin != Origin::Internal =>
        {
            program.vars[var].name
        }
        _ => return None,
    };
    public(program.names.resolve(&name))
}

fn public(name: &str) -> Option<String> {
    (!name.starts_with('%')).then(|| format!("`{name}`"))
}

/// A procedure's name, unless it is private to the library.
fn callee(m: &View, id: LambdaId) -> Option<String> {
    let lambda = &m.program.lambdas[id];
    let name = lambda.name.map(|name| m.program.names.resolve(&name));
    match lambda.kind {
        LambdaKind::Hook => None,
        LambdaKind::Builtin if m.outline.parent[id].is_some() => None,
        LambdaKind::Builtin | LambdaKind::Labelled | LambdaKind::Record => public(name?),
        _ => Some(name.map_or_else(|| m.procedure_label(id, None), |name| format!("`{name}`"))),
    }
}

/// The name of the primitive at `at`, if the user named it: in a call, or as a value.
fn operator(m: &View, at: ExpId) -> Option<String> {
    let (program, owner) = (m.program, m.outline.owner[at]);
    let Some(primitive) = primitive_name(program, at) else {
        return callee(
            m,
            owner.filter(|&it| !program.sources.is_builtin(program.lambdas[it].span))?,
        );
    };
    let named = match m.is_written(at) {
        true => name(m, at),
        false => callee(m, owner?),
    };
    named.filter(|name| name.trim_matches('`') == primitive)
}

fn kinds_of(m: &View, p: &Primitive<'_>, index: usize) -> String {
    match (p.record, p.signature.operand(index)) {
        (Some(record), _) => {
            let name = m.program.names.resolve(&m.program.records[record].name);
            format!("a record of type `{}`", name.trim_matches(['%', '<', '>']))
        }
        (_, Kinds::BOOLEAN) => "a boolean".into(),
        (_, Kinds::LIST) => "a list".into(),
        (_, kinds) if kinds.or(Kinds::of(&[Kind::Values])) == Kinds::ANY => "one value".into(),
        (_, kinds) => format!("a {}", either(kinds.iter().map(|it| it.name().into()).collect())),
    }
}

fn count(operands: &Operands) -> String {
    match operands.spread {
        Some(_) => format!("more than {}", operands.args.len()),
        None => operands.args.len().to_string(),
    }
}

fn arguments(counts: String) -> String {
    let noun = if counts == "1" || counts == "at least 1" { "argument" } else { "arguments" };
    format!("{counts} {noun}")
}

fn counts(m: &View, lambda: LambdaId) -> String {
    let Lambda { clauses, kind, .. } = &m.program.lambdas[lambda];
    // A parameter object has a clause for `parameterize` alone.
    let is_hidden = |it: &Clause| *kind == LambdaKind::Labelled && it.params.len() == 2;
    let clauses = clauses.iter().filter(|it| !is_hidden(it));
    let counts: BTreeSet<_> = clauses.map(|it| (it.rest.is_some(), it.params.len())).collect();
    let least = counts.iter().find(|(open, _)| *open).map(|&(_, n)| n);
    // `map` has clauses for 2, for 3, and for 2 or more.
    let has = |n: usize| counts.contains(&(false, n));
    let least = least.map(|least| (0..least).rev().take_while(|&n| has(n)).last().unwrap_or(least));
    let exact = counts.iter().filter(|&&(open, n)| !open && least.is_none_or(|least| n < least));
    let words: Vec<_> =
        exact.map(|(_, n)| n.to_string()).chain(least.map(|n| format!("at least {n}"))).collect();
    if words.is_empty() { "never to be called".into() } else { arguments(either(words)) }
}

fn primitive_counts(p: &Primitive<'_>) -> String {
    let least = p.signature.required.len();
    arguments(match (p.signature.rest, least + p.signature.optional.len()) {
        (Some(_), _) => format!("at least {least}"),
        (None, most) if most > least => format!("{least} to {most}"),
        _ => least.to_string(),
    })
}
