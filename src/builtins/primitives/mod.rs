//! The rows of the table, by topic.

mod bytevectors;
mod characters;
mod data;
mod fixed;
mod numbers;
mod predicates;
mod relations;
#[cfg(test)]
mod scalar_tests;
mod sequence;
mod strings;

use super::row::Primitive;

pub const TOPICS: &[&[Primitive]] = &[
    data::ROWS,
    predicates::ROWS,
    numbers::ROWS,
    fixed::ROWS,
    relations::ROWS,
    characters::ROWS,
    strings::ROWS,
    bytevectors::ROWS,
];
