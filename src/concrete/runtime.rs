//! What a primitive can touch: the heap, the world, and a few registers.

use std::time::Instant;

use super::notation::Notation;
use super::{Heap, Stream, TextInput, Value, World};
use syntax::program::{Name, Program};

pub struct Runtime<'a> {
    pub heap: Heap,
    pub world: &'a mut dyn World,
    /// For the names of procedures, records and fields.
    pub program: &'a Program,
    /// The current input, output and error ports.
    pub ports: [Value; 3],
    pub started: Instant,
    /// Kept even while they are not current, so that the end of the run flushes them.
    pub(super) standard_ports: [Value; 3],
    pub(super) notation: Notation,
    random: u64,
    serial: u64,
}

/// A runtime between two runs, without what it borrows.
pub(super) struct Resting {
    heap: Heap,
    standard_ports: [Value; 3],
    random: u64,
    serial: u64,
}

impl<'a> Runtime<'a> {
    pub(super) fn new(program: &'a Program, mut heap: Heap, world: &'a mut dyn World) -> Self {
        let console = world.console();
        let streams = [
            Stream::Text(TextInput::from(console.input)),
            Stream::External(console.output),
            Stream::External(console.error),
        ];
        let standard_ports = streams.map(|stream| heap.make_port(stream, false));
        Self::resume(program, Resting { heap, standard_ports, random: 0, serial: 0 }, world)
    }

    pub(super) fn resume(program: &'a Program, resting: Resting, world: &'a mut dyn World) -> Self {
        let Resting { mut heap, standard_ports, random, serial } = resting;
        let has_rtd = |field: &Name| program.names.resolve(field) == "%rtd";
        heap.described =
            program.records.iter().map(|(_, it)| it.fields.first().is_some_and(has_rtd)).collect();
        Self {
            heap,
            world,
            program,
            ports: standard_ports,
            started: Instant::now(),
            standard_ports,
            notation: Notation::of(program),
            random,
            serial,
        }
    }

    pub(super) fn rest(self) -> Resting {
        let Runtime { heap, standard_ports, random, serial, .. } = self;
        Resting { heap, standard_ports, random, serial }
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Value> {
        self.ports.into_iter().chain(self.standard_ports)
    }

    /// 64 pseudo-random bits. Every run sees the same sequence, so that `verify` repeats.
    pub fn random(&mut self) -> u64 {
        self.random += 1;
        xxhash_rust::xxh3::xxh3_64(&self.random.to_le_bytes())
    }

    /// A number that this run has not been given before, for `gensym`.
    pub fn serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }
}

#[cfg(test)]
impl Runtime<'static> {
    /// A runtime with an empty heap, an empty program and a sandbox, for tests of primitives.
    pub fn for_tests() -> Self {
        let program = Program::empty();
        let world = Box::leak(Box::<super::Sandbox>::default());
        Self::new(Box::leak(Box::new(program)), Heap::new(1 << 30), world)
    }
}
