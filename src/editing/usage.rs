//! The ways to call a procedure or to use a macro.

use syntax::Keyword;
use syntax::datum::{Datum, Form};
use syntax::index::{Kind, ThingId};
use syntax::program::{Atom, Clause, Exp, Lambda, LambdaKind, Op, Program, VarId};
use syntax::signature::{Kinds, Signature};
use syntax::source::{FileId, Span};

use crate::forms::{self, around, head, items, operands, slice, symbol, within};

/// A pattern can be a page long.
const LONGEST_OPERAND: usize = 60;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// One that ends in `...`, or starts with a dot, stands for any number. One in brackets is optional.
    pub operands: Vec<String>,
    /// The type of the result, where a signature declares it.
    pub result: Option<String>,
}

impl Usage {
    fn of(parts: impl IntoIterator<Item = String>) -> Self {
        let mut operands: Vec<String> = Vec::new();
        for part in parts {
            match operands.last_mut().filter(|_| part == "...") {
                Some(last) => last.push_str(" ..."),
                None => operands.push(part),
            }
        }
        Self { operands, result: None }
    }

    /// As it is written after the operator `name`.
    pub fn label(&self, name: &str) -> String {
        let operands = self.operands.iter().map(|it| format!(" {it}"));
        let result = self.result.as_ref().map_or(String::new(), |it| format!(" -> {it}"));
        format!("({name}{}){result}", String::from_iter(operands))
    }

    /// Which of its operands the one at `position` in a use is, if it has room for that.
    pub fn operand(&self, position: usize) -> Option<usize> {
        let repeated =
            self.operands.iter().position(|it| it.ends_with(" ...") || it.starts_with(". "));
        repeated
            .filter(|&it| it <= position)
            .or((position < self.operands.len()).then_some(position))
    }
}

/// The usages of a thing, as its definition shows them.
pub fn of_thing(program: &Program, id: ThingId) -> Vec<Usage> {
    let thing = &program.index.things[id];
    let name = program.names.resolve(&thing.name);
    let known = match (thing.kind, thing.value) {
        (Kind::Procedure, Some(span)) => of_procedure(program, span),
        (Kind::Procedure | Kind::Macro, _) => Vec::new(),
        _ => return Vec::new(),
    };
    match thing.place {
        _ if !known.is_empty() => known,
        Some(place) if !builtins::prelude().has(place.file) => {
            let forms = forms::of_file(program, place.file);
            let text = &program.sources.files[place.file].text;
            let transformer = thing
                .value
                .and_then(|it| around(&forms, it).pop())
                .filter(|_| thing.kind == Kind::Macro);
            let by_value = transformer.map(|it| of_value(text, it)).filter(|it| !it.is_empty());
            let is_definition =
                |it: &&Datum| ["def", "declare"].iter().any(|word| head(it).starts_with(word));
            let definition = around(&forms, place).into_iter().rfind(is_definition);
            let by_definition = || Some(of_definition(text, definition?, name, thing.is_builtin));
            by_value.or_else(by_definition).unwrap_or_default()
        }
        _ => of_builtin(name),
    }
}

/// Those of the user's λ-term that starts where `span` does.
pub fn of_procedure(program: &Program, span: Span) -> Vec<Usage> {
    let is_it = |it: &&Lambda| {
        (it.span.file, it.span.start) == (span.file, span.start)
            && matches!(it.kind, LambdaKind::User | LambdaKind::Record)
    };
    let lambda = program.lambdas.iter().map(|it| it.1).find(is_it);
    let usage = |lambda: &Lambda, clause: &Clause| {
        let own = |var: VarId| program.names.resolve(&program.vars[var].name).to_owned();
        let name = |&var: &VarId| match lambda.kind {
            LambdaKind::Record => record_operand(program, clause, var).into(),
            _ => own(var),
        };
        Usage::of(
            clause.params.iter().map(name).chain(clause.rest.map(|it| format!(". {}", own(it)))),
        )
    };
    lambda
        .into_iter()
        .flat_map(|lambda| lambda.clauses.iter().map(|it| usage(lambda, it)))
        .collect()
}

/// The field or the type that a parameter of a record's procedure stands for.
fn record_operand<'p>(program: &'p Program, clause: &Clause, param: VarId) -> &'p str {
    let (mut pending, mut name) = (vec![clause.body], None);
    while let Some(exp) = pending.pop().map(|it| &program.exps[it].exp) {
        pending.extend(exp.children());
        let Exp::Prim { op, operands, .. } = exp else { continue };
        let position = operands.args.iter().position(|&it| it == Atom::Var(param));
        name = name.or(match (*op, position) {
            (Op::MakeRecord(id), Some(field)) => Some(program.records[id].fields[field]),
            (Op::GetField(id, _) | Op::SetField(id, _), Some(0)) => Some(program.records[id].name),
            (Op::SetField(id, field), Some(_)) => Some(program.records[id].fields[field as usize]),
            _ => None,
        });
    }
    name.map_or("any", |it| program.names.resolve(&it))
}

/// Those of a name that every program has.
pub fn of_builtin(name: &str) -> Vec<Usage> {
    let prelude = builtins::prelude();
    if let Some(keyword) = Keyword::named(name) {
        let text = format!("({name} {})", keyword.operands());
        let forms = forms::read(&text, FileId::MAIN, None);
        return forms
            .iter()
            .filter(|it| items(it).len() > 1)
            .map(|it| of_header(&text, it, 1))
            .collect();
    }
    if let Some(primitive) = prelude.primitive(name) {
        return vec![of_signature(primitive.signature())];
    }
    match prelude.definition(name) {
        Some(form) => {
            let file =
                &prelude.files[(form.span.file.0 - syntax::prelude::NOWHERE.file.0) as usize];
            of_definition(&file.text, form, name, true)
        }
        // `cadr` and its kin are all that is left.
        None if name.starts_with('c')
            && syntax::builtin_names(prelude).iter().any(|it| it == name) =>
        {
            of_builtin("car")
        }
        None => Vec::new(),
    }
}

fn of_signature(signature: &Signature) -> Usage {
    let shown = |&kinds: &Kinds| match kinds {
        Kinds::BOOLEAN => "boolean".into(),
        Kinds::LIST => "list".into(),
        _ if kinds.iter().count() > 4 => "any".into(),
        _ => Vec::from_iter(kinds.iter().map(|it| it.name())).join("|"),
    };
    let optional = signature.optional.iter().map(|it| format!("[{}]", shown(it)));
    let rest = signature.rest.map(|it| format!("{} ...", shown(&it)));
    Usage::of(signature.required.iter().map(shown).chain(optional).chain(rest))
}

fn of_definition(text: &str, form: &Datum, name: &str, is_builtin: bool) -> Vec<Usage> {
    let declared = |header, skipped, result: Option<&Datum>| Usage {
        result: result.map(|it| shortened(text, it)),
        ..of_header(text, header, skipped)
    };
    match (head(form), operands(form)) {
        ("declare", parts @ [header, ..]) if !header.is_atom() => {
            parts.chunks(2).map(|it| declared(&it[0], 1, it.get(1))).collect()
        }
        ("declare-alike", [_, parts @ ..]) if parts.first().is_some_and(|it| !it.is_atom()) => {
            parts.chunks(2).map(|it| declared(&it[0], 0, it.get(1))).collect()
        }
        ("define-optional", [header, ..]) => {
            let optional =
                |it: &Datum| items(it).first().map_or(it.to_string(), |name| format!("[{name}]"));
            vec![Usage::of(operands(header).iter().map(optional))]
        }
        (_, [header, ..]) if head(header) == name => vec![of_header(text, header, 1)],
        (_, [defined, value]) if symbol(defined) == Some(name) => match symbol(value) {
            Some(other) if is_builtin && other != name => of_builtin(other),
            _ => of_value(text, value),
        },
        _ => Vec::new(),
    }
}

/// Those of a λ-term or a transformer.
fn of_value(text: &str, value: &Datum) -> Vec<Usage> {
    let first = |clause: &Datum, skipped| Some(of_header(text, items(clause).first()?, skipped));
    let cases = |parameter: &Datum| {
        let is_on_it = |it: &&Datum| operands(it).first().and_then(symbol) == symbol(parameter);
        within(operands(value)).filter(|it| head(it) == "syntax-case").find(is_on_it)
    };
    let is_rule = |it: &&Datum| items(it).first().is_some_and(|pattern| !items(pattern).is_empty());
    let rules =
        |rules: &[Datum]| rules.iter().filter(is_rule).filter_map(|it| first(it, 1)).collect();
    match (head(value), operands(value)) {
        ("syntax-rules", parts) => rules(parts),
        ("lambda", [formals, ..]) => match items(formals) {
            [parameter] if let Some(cases) = cases(parameter) => {
                rules(operands(cases).get(1..).unwrap_or_default())
            }
            _ => vec![of_header(text, formals, 0)],
        },
        ("case-lambda", clauses) => clauses.iter().filter_map(|it| first(it, 0)).collect(),
        _ => Vec::new(),
    }
}

/// That of a list of formals or patterns, without its first `skipped` elements.
fn of_header(text: &str, header: &Datum, skipped: usize) -> Usage {
    let rest = match &header.form {
        Form::List(_, tail) => tail.as_deref(),
        _ => Some(header),
    };
    let fixed = items(header).iter().skip(skipped).map(|it| shortened(text, it));
    Usage::of(fixed.chain(rest.map(|it| format!(". {}", shortened(text, it)))))
}

fn shortened(text: &str, form: &Datum) -> String {
    let whole = Vec::from_iter(slice(text, form.span).split_whitespace()).join(" ");
    match whole.char_indices().nth(LONGEST_OPERAND) {
        Some((end, _)) => format!("{}…", &whole[..end]),
        None => whole,
    }
}
