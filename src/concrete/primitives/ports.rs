//! Opening, closing and asking about ports and files.

use std::io::{self, Cursor};
use std::path::Path;

use crate::accumulator::Accumulator;
use crate::primitives::row::prelude::*;
use crate::{Port, Stream, TextInput, World};
use syntax::signature::Transfer;

const SOME_PORTS: Transfer = Is { may: PORT, must: Kinds::NONE };

pub const ROWS: &[Primitive] = &[
    row("input-port?", &[ANY], SOME_PORTS).run(|rt, a| test(rt, a, Port::is_input)),
    row("output-port?", &[ANY], SOME_PORTS).run(|rt, a| test(rt, a, Port::is_output)),
    row("textual-port?", &[ANY], SOME_PORTS).run(|rt, a| test(rt, a, |port| !port.binary)),
    row("binary-port?", &[ANY], SOME_PORTS).run(|rt, a| test(rt, a, |port| port.binary)),
    row("input-port-open?", &[PORT], Scalar(BOOLEAN))
        .world()
        .run(|rt, a| test(rt, a, |port| port.open && port.is_input())),
    row("output-port-open?", &[PORT], Scalar(BOOLEAN))
        .world()
        .run(|rt, a| test(rt, a, |port| port.open && port.is_output())),
    closer("close-port").run(|rt, a| close(rt, a[0], "a port", |_| true)),
    closer("close-input-port").run(|rt, a| close(rt, a[0], "an input port", Port::is_input)),
    closer("close-output-port").run(|rt, a| close(rt, a[0], "an output port", Port::is_output)),
    row("open-input-string", &[STRING], Scalar(PORT)).reads().run(|rt, a| {
        let input = TextInput::of(rt.heap.text(a[0])?);
        Ok(rt.heap.make_port(Stream::Text(input), false))
    }),
    row("open-input-bytevector", &[BYTEVECTOR], Scalar(PORT)).reads().run(|rt, a| {
        let source = Cursor::new(rt.heap.bytevector(a[0])?.to_vec());
        Ok(rt.heap.make_port(Stream::Bytes(Box::new(source)), true))
    }),
    row("open-output-string", &[], Scalar(PORT))
        .run(|rt, _| Ok(rt.heap.make_port(Stream::Memory(Accumulator::new(false)), false))),
    row("open-output-bytevector", &[], Scalar(PORT))
        .run(|rt, _| Ok(rt.heap.make_port(Stream::Memory(Accumulator::new(true)), true))),
    row("get-output-string", &[PORT], Scalar(STRING)).partial().world().run(|rt, a| {
        let bytes = accumulated(rt, a[0], false, "a port from open-output-string")?;
        Ok(rt.heap.make_string(String::from_utf8_lossy(&bytes).chars()))
    }),
    row("get-output-bytevector", &[PORT], Scalar(BYTEVECTOR)).partial().world().run(|rt, a| {
        let bytes = accumulated(rt, a[0], true, "a port from open-output-bytevector")?;
        Ok(rt.heap.make_bytevector(bytes))
    }),
    opener("open-input-file").run(|rt, a| {
        let source = on_file(rt, a[0], |world, path| world.open_input(path))?;
        Ok(rt.heap.make_port(Stream::Text(TextInput::from(source)), false))
    }),
    opener("open-binary-input-file").run(|rt, a| {
        let source = on_file(rt, a[0], |world, path| world.open_input(path))?;
        Ok(rt.heap.make_port(Stream::Bytes(source), true))
    }),
    opener("open-output-file").run(open_output::<false>),
    opener("open-binary-output-file").run(open_output::<true>),
    row("file-exists?", &[STRING], Scalar(BOOLEAN))
        .world()
        .run(|rt, a| on_file(rt, a[0], |world, path| Ok(world.exists(path).into()))),
    row("delete-file", &[STRING], Scalar(UNSPECIFIED)).partial().world().run(|rt, a| {
        on_file(rt, a[0], |world, path| world.delete(path).map(|()| Value::Unspecified))
    }),
    row("%current-port", &[NUMBER], Scalar(PORT))
        .partial()
        .world()
        .run(|rt, a| Ok(rt.ports[a[0].index(rt.ports.len())?])),
    row("%set-current-port!", &[NUMBER, PORT], Scalar(UNSPECIFIED)).partial().world().run(
        |rt, a| {
            rt.ports[a[0].index(rt.ports.len())?] = a[1];
            Ok(Value::Unspecified)
        },
    ),
];

const fn opener(name: &'static str) -> Row {
    row(name, &[STRING], Scalar(PORT)).partial().world()
}

const fn closer(name: &'static str) -> Row {
    row(name, &[PORT], Scalar(UNSPECIFIED)).partial().world()
}

fn test(rt: &mut Runtime, a: &[Value], holds: fn(&Port) -> bool) -> Fallible<Value> {
    Ok(rt.heap.port(a[0]).is_ok_and(|port| holds(port)).into())
}

fn close(rt: &mut Runtime, value: Value, what: &str, fits: fn(&Port) -> bool) -> Fallible<Value> {
    let port = rt.heap.port(value)?;
    if !fits(port) {
        return Err(Failure::expected(what, value));
    }
    port.close()?;
    Ok(Value::Unspecified)
}

fn accumulated(rt: &mut Runtime, value: Value, binary: bool, what: &str) -> Fallible<Vec<u8>> {
    let port = rt.heap.port(value)?;
    match &port.stream {
        Stream::Memory(memory) if port.binary == binary => Ok(memory.bytes.clone()),
        _ => Err(Failure::expected(what, value)),
    }
}

fn open_output<const BINARY: bool>(rt: &mut Runtime, a: &[Value]) -> Fallible<Value> {
    let sink = on_file(rt, a[0], |world, path| world.open_output(path))?;
    Ok(rt.heap.make_port(Stream::External(sink), BINARY))
}

/// Does something to the file with this name, which is the irritant if that fails.
pub(super) fn on_file<T>(
    rt: &mut Runtime,
    name: Value,
    action: impl FnOnce(&mut dyn World, &Path) -> io::Result<T>,
) -> Fallible<T> {
    action(rt.world, Path::new(&rt.heap.text(name)?)).map_err(|error| {
        let message = match error.kind() {
            io::ErrorKind::NotFound => "no such file or folder:".into(),
            io::ErrorKind::AlreadyExists => "the file exists already:".into(),
            kind => format!("{kind}:"),
        };
        Failure::of_kind(error.kind().into(), message, &[name])
    })
}
