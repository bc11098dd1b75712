//! What a primitive can touch.

use std::marker::PhantomData;

use super::Heap;

pub struct Runtime<'a> {
    pub heap: Heap,
    world: PhantomData<&'a ()>,
    random: u64,
    serial: u64,
}

impl Runtime<'_> {
    /// A runtime with an empty heap, for tests of primitives.
    #[cfg(test)]
    pub fn for_tests() -> Runtime<'static> {
        Runtime { heap: Heap::new(1 << 30), world: PhantomData, random: 0, serial: 0 }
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
