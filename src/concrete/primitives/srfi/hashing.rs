//! Hash functions, whose results are below 2³² and the same in every run.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use number::Number;
use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};

use crate::primitives::row::prelude::*;
use crate::{Heap, Object};

/// How many parts of a tree count. A limit is what lets a circular one have a hash.
const PARTS: usize = 256;

pub const ROWS: &[Primitive] = &[
    row("%eqv-hash", &[ANY], Scalar(NUMBER))
        .run(|rt, a| Ok(i64::from(eqv_hash(&rt.heap, a[0])).into())),
    row("%equal-hash", &[ANY], Scalar(NUMBER))
        .reads()
        .run(|rt, a| Ok(i64::from(equal_hash(&rt.heap, a[0])).into())),
    // Bit n says whether it can be called with n operands.
    row("%arity-mask", &[ANY], Scalar(NUMBER)).run(|rt, a| {
        let Value::Closure(closure) = a[0] else { return Ok(Value::Fixnum(-1)) };
        let Object::Closure(lambda, _) = rt.heap[closure] else { return Ok(Value::Fixnum(-1)) };
        let clauses = rt.program.lambdas[lambda].clauses.iter();
        let bits =
            clauses.map(|it| (if it.rest.is_some() { -1 } else { 1 }) << it.params.len().min(62));
        Ok(Value::Fixnum(bits.fold(0, |all, it| all | it)))
    }),
];

pub fn eqv_hash(heap: &Heap, value: Value) -> u32 {
    let mut state = FxHasher::default();
    add_identity(heap, value, &mut state);
    finish(&state)
}

/// Hashes the first parts of the tree that `equal?` unfolds. Numbers that are `=` hash alike.
fn equal_hash(heap: &Heap, value: Value) -> u32 {
    let mut state = FxHasher::default();
    let mut parts: SmallVec<[Value; 16]> = smallvec![value];
    let mut visited = 0;
    while let Some(&part) = parts.get(visited) {
        visited += 1;
        match part.reference().map(|place| &heap[place]) {
            Some(object @ (Object::Pair(_) | Object::Vector(_) | Object::Record(..)))
                if heap.descriptor(part).is_none() =>
            {
                object.fields().len().hash(&mut state);
                parts.extend(object.fields().iter().copied().take(PARTS - parts.len()));
            }
            Some(Object::String { characters, .. }) => characters.hash(&mut state),
            Some(Object::Symbol(name)) => add_name(name, &mut state),
            Some(Object::Bytevector(bytes)) => bytes.hash(&mut state),
            _ => add_identity(heap, part, &mut state),
        }
    }
    finish(&state)
}

/// As a string of those characters.
fn add_name(name: &str, state: &mut FxHasher) {
    name.chars().collect::<SmallVec<[char; 32]>>()[..].hash(state);
}

fn add_identity(heap: &Heap, value: Value, state: &mut FxHasher) {
    match value {
        Value::Fixnum(_) | Value::Real(_) | Value::Number(_) => {
            heap.number(value).iter().for_each(|number| add_number(number, state));
        }
        Value::Char(c) => c.hash(state),
        // An object never moves.
        _ => (discriminant(&value), value.reference()).hash(state),
    }
}

fn add_number(number: &Number, state: &mut FxHasher) {
    let (real, imaginary) = number.parts();
    for part in [real, imaginary] {
        part.exact().as_ref().unwrap_or(part).hash(state);
    }
}

fn finish(state: &FxHasher) -> u32 {
    xxhash_rust::xxh3::xxh3_64(&state.finish().to_le_bytes()) as u32
}
