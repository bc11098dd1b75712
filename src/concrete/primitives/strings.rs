//! Strings and symbols.

use syntax::reader::UNIQUE;
use syntax::scheme::Scheme;

use super::sequence::{append, copy_into, part};
use crate::primitives::row::prelude::*;
use crate::{Heap, range};
use syntax::datum::Form;
use syntax::reader::fold_case;

const BOUNDS: &[Kinds] = &[NUMBER, NUMBER];

pub const ROWS: &[Primitive] = &[
    row("string", &[], Scalar(STRING)).rest(CHAR).run(from_characters),
    row("list->string", &[LIST], Scalar(STRING))
        .partial()
        .reads()
        .run(|rt, a| from_characters(rt, &rt.heap.list(a[0])?)),
    row("make-string", &[NUMBER], Scalar(STRING)).optional(&[CHAR]).partial().run(|rt, a| {
        let (length, fill) = (a[0].count()?, a.get(1).map_or(Ok(' '), |fill| fill.char())?);
        rt.heap.reserve::<char>(length)?;
        Ok(rt.heap.make_string(std::iter::repeat_n(fill, length)))
    }),
    row("string-length", &[STRING], Scalar(NUMBER))
        .run(|rt, a| Ok(rt.heap.string(a[0])?.len().into())),
    row("string-ref", &[STRING, NUMBER], Scalar(CHAR)).partial().reads().run(|rt, a| {
        let characters = rt.heap.string(a[0])?;
        Ok(characters[a[1].index(characters.len())?].into())
    }),
    row("substring", &[STRING, NUMBER], Scalar(STRING))
        .optional(&[NUMBER])
        .partial()
        .reads()
        .run(copy),
    row("string-copy", &[STRING], Scalar(STRING)).optional(BOUNDS).partial().reads().run(copy),
    row("string-append", &[], Scalar(STRING)).rest(STRING).reads().run(|rt, a| {
        let characters = append(&rt.heap, a, Heap::string)?;
        Ok(rt.heap.make_string(characters))
    }),
    row("string-upcase", &[STRING], Scalar(STRING))
        .reads()
        .run(|rt, a| recase(rt, a[0], str::to_uppercase)),
    row("string-downcase", &[STRING], Scalar(STRING))
        .reads()
        .run(|rt, a| recase(rt, a[0], str::to_lowercase)),
    row("string-foldcase", &[STRING], Scalar(STRING))
        .reads()
        .run(|rt, a| recase(rt, a[0], fold_case)),
    // Mutation, which fails on a literal.
    row("string-set!", &[STRING, NUMBER, CHAR], Scalar(UNSPECIFIED)).partial().writes().run(
        |rt, a| {
            let characters = rt.heap.string_mut(a[0])?;
            characters[a[1].index(characters.len())?] = a[2].char()?;
            Ok(Value::Unspecified)
        },
    ),
    row("string-fill!", &[STRING, CHAR], Scalar(UNSPECIFIED))
        .optional(BOUNDS)
        .partial()
        .writes()
        .run(|rt, a| {
            let characters = rt.heap.string_mut(a[0])?;
            let bounds = range(&a[2..], characters.len())?;
            characters[bounds].fill(a[1].char()?);
            Ok(Value::Unspecified)
        }),
    row("string-copy!", &[STRING, NUMBER, STRING], Scalar(UNSPECIFIED))
        .optional(BOUNDS)
        .partial()
        .writes()
        .run(|rt, a| {
            let source = part(rt.heap.string(a[2])?, &a[3..])?.to_vec();
            copy_into(rt.heap.string_mut(a[0])?, a[1], &source)
        }),
    // Symbols.
    row("symbol->string", &[SYMBOL], Scalar(STRING)).run(|rt, a| {
        let name = rt.heap.symbol(a[0])?;
        let is_chez = rt.program.sources.scheme == Some(Scheme::Chez);
        let name = name.split_once(UNIQUE).filter(|_| is_chez).map_or(name, |it| it.0).to_owned();
        Ok(rt.heap.make_immutable_string(&name))
    }),
    // With the unique part, if it is a gensym.
    row("%whole-name", &[SYMBOL], Scalar(STRING)).run(|rt, a| {
        let name = rt.heap.symbol(a[0])?.to_owned();
        Ok(rt.heap.make_immutable_string(&name))
    }),
    row("string->symbol", &[STRING], Scalar(SYMBOL)).reads().run(|rt, a| {
        let name = rt.heap.text(a[0])?;
        Ok(rt.heap.intern(&name))
    }),
    row("symbol-append", &[], Scalar(SYMBOL)).rest(SYMBOL).run(|rt, a| {
        let name = append(&rt.heap, a, |heap, symbol| heap.symbol(symbol).map(str::as_bytes))?;
        Ok(rt.heap.intern(&String::from_utf8_lossy(&name)))
    }),
    row("symbol=?", &[SYMBOL], Test(same_symbols))
        .rest(SYMBOL)
        .run(|_, a| Ok(a.iter().all(|&symbol| symbol == a[0]).into())),
    row("gensym", &[], Scalar(SYMBOL)).optional(&[STRING.or(SYMBOL)]).world().run(gensym),
];

fn from_characters(rt: &mut Runtime, characters: &[Value]) -> Fallible<Value> {
    let characters: Vec<char> = characters.iter().map(|c| c.char()).collect::<Fallible<_>>()?;
    Ok(rt.heap.make_string(characters))
}

fn copy(rt: &mut Runtime, a: &[Value]) -> Fallible<Value> {
    let characters = part(rt.heap.string(a[0])?, &a[1..])?.to_vec();
    Ok(rt.heap.make_string(characters))
}

fn recase(rt: &mut Runtime, string: Value, convert: fn(&str) -> String) -> Fallible<Value> {
    let text = convert(&rt.heap.text(string)?);
    Ok(rt.heap.make_string(text.chars()))
}

fn same_symbols(literals: &[&Form]) -> Option<bool> {
    let Form::Symbol(first) = literals.first()? else { return None };
    literals.iter().try_fold(true, |same, literal| match literal {
        Form::Symbol(name) => Some(same && name == first),
        _ => None,
    })
}

fn gensym(rt: &mut Runtime, a: &[Value]) -> Fallible<Value> {
    let prefix = match a.first() {
        Some(&prefix @ Value::Symbol(_)) => rt.heap.symbol(prefix)?.to_owned(),
        Some(&prefix) => rt.heap.text(prefix)?,
        None => "g".to_owned(),
    };
    let name = format!("{prefix}{}", rt.serial());
    Ok(rt.heap.make_uninterned_symbol(&name))
}
