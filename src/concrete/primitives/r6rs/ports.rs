//! Opening channels, and what the R6RS asks of a port beyond the R7RS.

use std::io::{self, BufReader, BufWriter, Cursor, Seek};

use crate::channel::{Channel, Medium, Shared, Transcoder};
use crate::primitives::ports::on_file;
use crate::primitives::row::prelude::*;
use crate::world::{Access, RandomAccess};
use crate::{FailureKind, Port, Stream, TextInput};
use syntax::reader::Reader;
use syntax::source::FileId;

pub const ROWS: &[Primitive] = &[
    // The name, the direction, the file options and the buffer mode.
    fallible("%open-file", &[STRING, SYMBOL, LIST, SYMBOL], PORT).run(open_file),
    fallible("%open-input-file", &[STRING], PORT).run(|rt, a| open_text(rt, a[0], false)),
    fallible("%open-output-file", &[STRING], PORT).run(|rt, a| open_text(rt, a[0], true)),
    row("%open-memory", &[SYMBOL], Scalar(PORT)).optional(&[BYTEVECTOR]).reads().run(|rt, a| {
        let bytes = a.get(1).map_or(Ok(&[][..]), |&bytes| rt.heap.bytevector(bytes))?.to_vec();
        let (reads, writes) = directions(rt, a[0])?;
        Ok(open(rt, Channel::new(Medium::Memory(Cursor::new(bytes)), reads, writes)))
    }),
    fallible("%standard-port", &[NUMBER], PORT).run(standard_port),
    fallible("%transcoded-port", &[PORT, SYMBOL, SYMBOL, SYMBOL], PORT).run(transcoded_port),
    // Part 0, 1 or 2 of the port's transcoder.
    fallible("%port-coding", &[PORT, NUMBER], SYMBOL.or(FALSE)).run(|rt, a| {
        let Some(it) = channel(rt, a[0])?.and_then(|channel| channel.transcoder()) else {
            return Ok(Value::False);
        };
        Ok(rt.heap.intern([it.codec, it.style, it.mode][a[1].index(3)?]))
    }),
    row("%port-buffer-mode", &[PORT], Scalar(SYMBOL)).world().run(|rt, a| {
        let mode = channel(rt, a[0])?.map_or("block", |channel| channel.buffering);
        Ok(rt.heap.intern(mode))
    }),
    row("%port-seeks?", &[PORT], Scalar(BOOLEAN))
        .world()
        .run(|rt, a| Ok(rt.heap.port(a[0])?.seeks().into())),
    fallible("%port-position", &[PORT], NUMBER)
        .run(|rt, a| Ok(positioned(rt, a[0])?.position()?.into())),
    fallible("%set-port-position!", &[PORT, NUMBER], UNSPECIFIED).run(|rt, a| {
        let room = rt.heap.limit();
        let gap = positioned(rt, a[0])?.set_position(a[1].count()?, room);
        let invalid = || Failure::of_kind(FailureKind::Position, "no such position:", &a[1..]);
        rt.heap.charge(gap.ok_or_else(invalid)?);
        Ok(Value::Unspecified)
    }),
    // Empties a port over memory.
    fallible("%take-output!", &[PORT], BYTEVECTOR).run(|rt, a| {
        let bytes = match &mut rt.heap.port(a[0])?.stream {
            Stream::Memory(memory) => Some(memory.take()),
            Stream::Channel(channel) => channel.take_memory(),
            _ => None,
        };
        let bytes = bytes.ok_or_else(|| Failure::expected("a port over memory", a[0]))?;
        Ok(rt.heap.make_bytevector(bytes))
    }),
    fallible("%get-bytevector-some", &[PORT], BYTEVECTOR.or(EOF)).run(|rt, a| {
        let source = rt.heap.binary_input(a[0])?;
        let bytes = source.fill_buf()?.to_vec();
        source.consume(bytes.len());
        Ok(if bytes.is_empty() { Value::Eof } else { rt.heap.make_bytevector(bytes) })
    }),
    // Unlike `read-line`, it stops only at a line feed.
    fallible("%get-line", &[PORT], STRING.or(EOF)).run(|rt, a| {
        let (input, mut line) = (rt.heap.text_input(a[0])?, Vec::new());
        if input.peek()?.is_none() {
            return Ok(Value::Eof);
        }
        while let Some(c) = input.character()?.filter(|&c| c != '\n') {
            line.push(c);
        }
        Ok(rt.heap.make_string(line))
    }),
    // Gives a transcoded port a byte, or #f at the end, and takes the characters that result.
    fallible("%decode!", &[PORT, NUMBER.or(FALSE)], STRING).run(|rt, a| {
        let byte = a[1].is_true().then(|| a[1].byte()).transpose()?;
        let text = channel(rt, a[0])?.and_then(|channel| channel.feed(byte));
        let text = text.ok_or_else(|| Failure::expected("a transcoded port", a[0]))??;
        Ok(rt.heap.make_string(text.chars()))
    }),
    // Whether `read` needs no more than this text, given the next character or a final closer.
    row("%ends-datum?", &[STRING, CHAR.or(FALSE)], Scalar(BOOLEAN)).reads().run(|rt, a| {
        let (mut text, next) = (rt.heap.text(a[0])?, a[1].char().ok());
        text.extend(next);
        let mut reader = Reader::new(&text, FileId::MAIN, 0, false);
        let is_whole = matches!(reader.read(), Ok(Some(_)));
        Ok((reader.offset() < text.len() || (is_whole && next.is_none())).into())
    }),
];

const fn fallible(name: &'static str, required: &'static [Kinds], result: Kinds) -> Row {
    row(name, required, Scalar(result)).partial().world()
}

fn open(rt: &mut Runtime, channel: Channel) -> Value {
    let binary = channel.transcoder().is_none();
    rt.heap.make_port(Stream::Channel(Box::new(channel)), binary)
}

/// Whether it reads, and whether it writes.
fn directions(rt: &Runtime, direction: Value) -> Fallible<(bool, bool)> {
    rt.heap.symbol(direction).map(|name| (name != "output", name != "input"))
}

fn channel<'r>(rt: &'r mut Runtime, port: Value) -> Fallible<Option<&'r mut Channel>> {
    Ok(match &mut rt.heap.port(port)?.stream {
        Stream::Channel(channel) => Some(channel),
        _ => None,
    })
}

fn positioned<'r>(rt: &'r mut Runtime, value: Value) -> Fallible<&'r mut Port> {
    let port = rt.heap.port(value)?;
    let fits = port.open && port.seeks();
    fits.then_some(port).ok_or_else(|| Failure::expected("an open port that has a position", value))
}

/// A pipe or a terminal has no position, and a read of it must not wait for more than it needs.
fn over_file(mut file: Box<dyn RandomAccess>, Access { reads, writes, .. }: Access) -> Channel {
    let medium = match (file.stream_position(), reads, writes) {
        (Err(_), true, false) => Medium::Source(Box::new(BufReader::new(file))),
        (Err(_), false, true) => Medium::Sink(Box::new(BufWriter::new(file))),
        _ => Medium::File(file),
    };
    Channel::new(medium, reads, writes)
}

/// Unlike the ports of the R7RS's procedures, these have a position and a transcoder.
fn open_text(rt: &mut Runtime, name: Value, writes: bool) -> Fallible<Value> {
    let access = Access { reads: !writes, writes, truncates: writes };
    let file = on_file(rt, name, |world, path| world.open_random(path, access))?;
    let native = Transcoder::named("utf-8", "none", "replace");
    let textual = native.and_then(|native| over_file(file, access).transcoded(native));
    Ok(open(rt, textual.expect("the names are known, and a new channel is binary")))
}

fn open_file(rt: &mut Runtime, a: &[Value]) -> Fallible<Value> {
    let (reads, writes) = directions(rt, a[1])?;
    let options = rt.heap.list(a[2])?;
    let has = |name| options.iter().any(|&it| rt.heap.symbol(it).is_ok_and(|it| it == name));
    let (no_create, no_fail) = (has("no-create"), has("no-fail"));
    let access = Access { reads, writes, truncates: writes && !has("no-truncate") };
    let mode = rt.heap.symbol(a[3])?;
    let buffering = ["none", "line", "block"].into_iter().find(|&name| name == mode);
    let buffering = buffering.ok_or_else(|| Failure::expected("a buffer mode", a[3]))?;
    let file = on_file(rt, a[0], |world, path| match world.exists(path) {
        false if no_create => Err(io::ErrorKind::NotFound.into()),
        true if writes && !no_create && !no_fail => Err(io::ErrorKind::AlreadyExists.into()),
        _ => world.open_random(path, access),
    })?;
    let mut channel = over_file(file, access);
    channel.buffering = buffering;
    Ok(open(rt, channel))
}

/// A fresh binary port that shares the stream of a standard one, so that closing it closes no other.
fn standard_port(rt: &mut Runtime, a: &[Value]) -> Fallible<Value> {
    let port = rt.standard_ports[a[0].index(rt.standard_ports.len())?];
    let channel = match &mut rt.heap.port(port)?.stream {
        Stream::External(sink) => {
            let shared = Shared::new(std::mem::replace(sink, Box::new(io::sink())));
            *sink = Box::new(shared.share());
            Channel::new(Medium::Sink(Box::new(shared)), false, true)
        }
        Stream::Text(input) => {
            let shared =
                Shared::new(std::mem::replace(input, TextInput::of(String::new())).into_bytes());
            *input = TextInput::from(Box::new(BufReader::new(shared.share())));
            Channel::new(Medium::Source(Box::new(BufReader::new(shared))), true, false)
        }
        _ => return Err(Failure::expected("a standard port", port)),
    };
    Ok(open(rt, channel))
}

/// The binary port is left closed.
fn transcoded_port(rt: &mut Runtime, a: &[Value]) -> Fallible<Value> {
    let name = |index: usize| rt.heap.symbol(a[index]);
    let transcoder = Transcoder::named(name(1)?, name(2)?, name(3)?)
        .ok_or_else(|| Failure::new("not a codec, an end-of-line style and a mode:", &a[1..]))?;
    let unfit = || Failure::expected("an open binary port", a[0]);
    let Port { stream, binary: true, open: is_open @ true } = rt.heap.port(a[0])? else {
        return Err(unfit());
    };
    let textual = match stream {
        Stream::Channel(channel) => channel.transcoded(transcoder),
        Stream::Bytes(source) => {
            let source = std::mem::replace(source, Box::new(io::empty()));
            Channel::new(Medium::Source(source), true, false).transcoded(transcoder)
        }
        Stream::External(sink) => {
            let sink = std::mem::replace(sink, Box::new(io::sink()));
            Channel::new(Medium::Sink(sink), false, true).transcoded(transcoder)
        }
        Stream::Memory(_) | Stream::Text(_) => None,
    };
    let textual = textual.ok_or_else(unfit)?;
    *is_open = false;
    Ok(open(rt, textual))
}
