//! Ports: streams of characters or bytes, over memory or over something of the world's.

use std::fmt;
use std::io::{self, BufRead, Write};

use super::Failure;
use super::accumulator::Accumulator;
use super::channel::Channel;
use super::text_input::TextInput;
use super::world::BUFFER;

pub struct Port {
    pub stream: Stream,
    pub binary: bool,
    pub open: bool,
}

pub enum Stream {
    Text(TextInput),
    Bytes(Box<dyn BufRead>),
    /// Output to a string or a bytevector.
    Memory(Accumulator),
    /// Output to a file or a standard stream. It takes both characters and bytes.
    External(Box<dyn Write>),
    Channel(Box<Channel>),
}

impl Port {
    pub fn is_input(&self) -> bool {
        match &self.stream {
            Stream::Channel(channel) => channel.reads,
            other => matches!(other, Stream::Text(_) | Stream::Bytes(_)),
        }
    }

    pub fn is_output(&self) -> bool {
        if let Stream::Channel(channel) = &self.stream { channel.writes } else { !self.is_input() }
    }

    /// Flushes it, and lets go of its file.
    pub fn close(&mut self) -> io::Result<()> {
        self.open = false;
        match &mut self.stream {
            Stream::Text(input) => *input = TextInput::of(String::new()),
            Stream::Bytes(source) => *source = Box::new(io::empty()),
            Stream::Memory(_) => {}
            Stream::External(sink) => std::mem::replace(sink, Box::new(io::sink())).flush()?,
            Stream::Channel(channel) => channel.close()?,
        }
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.stream {
            Stream::External(sink) => sink.flush(),
            Stream::Channel(channel) => channel.flush(),
            _ => Ok(()),
        }
    }

    pub fn seeks(&mut self) -> bool {
        match &mut self.stream {
            Stream::Text(input) => input.held().is_some(),
            Stream::Memory(_) => true,
            Stream::Channel(channel) => channel.with_bytes(|bytes| bytes.seeks()),
            Stream::Bytes(_) | Stream::External(_) => false,
        }
    }

    /// In characters over a string, and else in bytes. Only for a port that `seeks`.
    pub fn position(&mut self) -> io::Result<usize> {
        match &mut self.stream {
            Stream::Text(input) => Ok(input.index()),
            Stream::Memory(memory) => Ok(memory.position),
            Stream::Channel(channel) => Ok(channel.position()? as usize),
            Stream::Bytes(_) | Stream::External(_) => Err(io::ErrorKind::NotSeekable.into()),
        }
    }

    /// Gives the size of the gap in memory that a write will fill, which must be within `room`.
    pub fn set_position(&mut self, position: usize, room: usize) -> Option<usize> {
        let gap = |size: usize| Some(position.saturating_sub(size)).filter(|&gap| gap <= room);
        match &mut self.stream {
            Stream::Text(input) => input.set_index(position).map(|()| 0),
            Stream::Memory(memory) => {
                gap(memory.bytes.len()).inspect(|_| memory.position = position)
            }
            Stream::Channel(channel) => {
                let size = channel.with_bytes(|bytes| Some(bytes.memory()?.get_ref().len()));
                let gap = size.map_or(Some(0), gap).filter(|&gap| gap == 0 || channel.writes)?;
                channel.set_position(position as u64).ok().map(|()| gap)
            }
            Stream::Bytes(_) | Stream::External(_) => None,
        }
    }

    /// Counting a file's buffer makes the collector close forgotten files before they run out.
    pub(super) fn bytes(&self) -> usize {
        match &self.stream {
            Stream::Text(input) if let Some(length) = input.held() => length,
            Stream::Channel(channel) => channel.size(),
            Stream::Memory(memory) => memory.bytes.len(),
            _ if self.open => BUFFER,
            _ => 0,
        }
    }
}

impl fmt::Debug for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = if self.open { "" } else { "closed " };
        let mode = if self.binary { "binary " } else { "" };
        write!(f, "#<{state}{mode}{} port>", if self.is_input() { "input" } else { "output" })
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::of_kind(error.kind().into(), error.to_string(), &[])
    }
}
