//! Reading from ports. A port that is left out is the current input port.

use std::io::{BufRead, Read};

use crate::primitives::row::prelude::*;
use crate::{TextInput, range};
use syntax::signature::Transfer;

pub const ROWS: &[Primitive] = &[
    row("eof-object", &[], Scalar(EOF)).run(|_, _| Ok(Value::Eof)),
    reader("read", &[], Datum).run(|rt, a| {
        let scheme = rt.program.sources.scheme;
        let datum = text(rt, a)?.datum(scheme)?;
        Ok(datum.map_or(Value::Eof, |datum| rt.heap.make_datum(&datum, true)))
    }),
    reader("read-char", &[], Scalar(CHAR.or(EOF))).run(|rt, a| or_eof(text(rt, a)?.character()?)),
    reader("peek-char", &[], Scalar(CHAR.or(EOF))).run(|rt, a| or_eof(text(rt, a)?.peek()?)),
    reader("char-ready?", &[], Scalar(BOOLEAN)).run(|rt, a| text(rt, a).map(|_| Value::True)),
    reader("read-line", &[], Scalar(STRING.or(EOF))).run(|rt, a| {
        let line = text(rt, a)?.line()?.map(String::from);
        or_eof(line.map(|line| rt.heap.make_string(line.chars())))
    }),
    reader("read-string", &[NUMBER], Scalar(STRING.or(EOF))).run(|rt, a| {
        let characters = text(rt, &a[1..])?.string(a[0].count()?)?;
        or_eof(characters.map(|characters| rt.heap.make_string(characters)))
    }),
    reader("read-u8", &[], Scalar(NUMBER.or(EOF)))
        .run(|rt, a| or_eof(bytes(rt, a)?.bytes().next().transpose()?)),
    reader("peek-u8", &[], Scalar(NUMBER.or(EOF)))
        .run(|rt, a| or_eof(bytes(rt, a)?.fill_buf()?.first().copied())),
    reader("u8-ready?", &[], Scalar(BOOLEAN)).run(|rt, a| bytes(rt, a).map(|_| Value::True)),
    reader("read-bytevector", &[NUMBER], Scalar(BYTEVECTOR.or(EOF))).run(|rt, a| {
        let count = a[0].count()?.min(rt.heap.limit());
        let read = read_bytes(bytes(rt, &a[1..])?, count)?;
        or_eof(read.map(|read| rt.heap.make_bytevector(read)))
    }),
    reader("read-bytevector!", &[BYTEVECTOR], Scalar(NUMBER.or(EOF)))
        .optional(&[PORT, NUMBER, NUMBER])
        .run(read_into),
];

const fn reader(name: &'static str, required: &'static [Kinds], result: Transfer) -> Row {
    row(name, required, result).optional(&[PORT]).partial().world()
}

fn text<'r>(rt: &'r mut Runtime, port: &[Value]) -> Fallible<&'r mut TextInput> {
    rt.heap.text_input(*port.first().unwrap_or(&rt.ports[0]))
}

fn bytes<'r>(rt: &'r mut Runtime, port: &[Value]) -> Fallible<&'r mut dyn BufRead> {
    rt.heap.binary_input(*port.first().unwrap_or(&rt.ports[0]))
}

fn or_eof(item: Option<impl Into<Value>>) -> Fallible<Value> {
    Ok(item.map_or(Value::Eof, Into::into))
}

/// Up to `count` bytes, or `None` if there are no more.
fn read_bytes(source: &mut dyn BufRead, count: usize) -> Fallible<Option<Vec<u8>>> {
    let mut read = Vec::new();
    source.take(count as u64).read_to_end(&mut read)?;
    Ok((count == 0 || !read.is_empty()).then_some(read))
}

fn read_into(rt: &mut Runtime, a: &[Value]) -> Fallible<Value> {
    let target = range(a.get(2..).unwrap_or(&[]), rt.heap.bytevector(a[0])?.len())?;
    let Some(read) = read_bytes(bytes(rt, &a[1..])?, target.len())? else { return Ok(Value::Eof) };
    rt.heap.bytevector_mut(a[0])?[target][..read.len()].copy_from_slice(&read);
    Ok(read.len().into())
}
