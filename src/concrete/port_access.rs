//! Ports as values of the heap.

use std::io::{BufRead, Write};

use super::{Failure, FailureKind, Fallible, Heap, Object, Port, Stream, TextInput, Value};

impl Heap {
    pub fn make_port(&mut self, stream: Stream, binary: bool) -> Value {
        Value::Port(self.allocate(Object::Port(Box::new(Port { stream, binary, open: true }))))
    }

    pub fn port(&mut self, value: Value) -> Fallible<&mut Port> {
        match value.reference().map(|place| &mut self[place]) {
            Some(Object::Port(port)) => Ok(port),
            _ => Err(Failure::expected("a port", value)),
        }
    }

    pub fn text_input(&mut self, value: Value) -> Fallible<&mut TextInput> {
        let input = match self.port(value)? {
            Port { stream: Stream::Text(input), open: true, .. } => Some(input),
            Port { stream: Stream::Channel(channel), open: true, .. } => channel.text_input(),
            _ => None,
        };
        input.ok_or_else(|| Failure::expected("an open textual input port", value))
    }

    pub fn binary_input(&mut self, value: Value) -> Fallible<&mut dyn BufRead> {
        let source = match self.port(value)? {
            Port { stream: Stream::Bytes(source), open: true, .. } => Some(source as _),
            Port { stream: Stream::Channel(channel), open: true, .. } => channel.binary_input(),
            _ => None,
        };
        source.ok_or_else(|| Failure::expected("an open binary input port", value))
    }

    /// Writes to a port. A port over memory takes `binary` data or text, but not both.
    pub fn put(&mut self, value: Value, bytes: &[u8], binary: bool) -> Fallible<Value> {
        let port = self.port(value)?;
        match &mut port.stream {
            Stream::External(sink) if port.open => sink.write_all(bytes)?,
            Stream::Memory(memory) if port.open && port.binary == binary => {
                memory.write(bytes);
                self.charge(bytes.len());
            }
            Stream::Channel(channel) if port.open && channel.writes && port.binary == binary => {
                let encoded =
                    channel.transcoder().map(|it| it.encode(&String::from_utf8_lossy(bytes)));
                let encoded = encoded.transpose().map_err(|c| {
                    Failure::of_kind(FailureKind::Encoding, "cannot encode", &[c.into(), value])
                })?;
                channel.write(encoded.as_deref().unwrap_or(bytes))?;
                self.charge(bytes.len());
            }
            _ if binary => return Err(Failure::expected("an open binary output port", value)),
            _ => return Err(Failure::expected("an open textual output port", value)),
        }
        Ok(Value::Unspecified)
    }
}
