//! The table of primitives: every topic's rows, found by name.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use syntax::signature::PrimId;

use super::row::Primitive;
use super::{
    bytevectors, characters, data, fixed, input, numbers, output, ports, predicates, r6rs,
};
use super::{relations, srfi, strings, system};

/// The topics that need no port and make no cell, so that a test can try each on all operands.
pub(super) static SCALAR: &[&[Primitive]] = &[
    numbers::ROWS,
    fixed::ROWS,
    relations::ROWS,
    characters::ROWS,
    strings::ROWS,
    bytevectors::ROWS,
];
static OTHERS: &[&[Primitive]] =
    &[data::ROWS, predicates::ROWS, input::ROWS, output::ROWS, ports::ROWS, system::ROWS];

fn rows() -> impl Iterator<Item = &'static Primitive> {
    [SCALAR, OTHERS, srfi::TOPICS, r6rs::TOPICS].into_iter().flatten().copied().flatten()
}

pub fn all() -> impl Iterator<Item = PrimId> {
    rows().map(|row| PrimId(&row.declaration))
}

/// The row that has a primitive's code.
pub fn named(name: &str) -> Option<&'static Primitive> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Primitive>> =
        LazyLock::new(|| rows().map(|row| (row.declaration.name, row)).collect());
    BY_NAME.get(name).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_rows_share_a_name() {
        for id in all() {
            assert_eq!(named(id.name()).map(|row| PrimId(&row.declaration)), Some(id));
        }
    }
}
