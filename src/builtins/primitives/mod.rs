//! The rows of the table, by topic.

mod bytevectors;
mod characters;
mod data;
mod fixed;
mod input;
mod numbers;
mod output;
mod ports;
mod predicates;
mod relations;
#[cfg(test)]
mod scalar_tests;
mod sequence;
mod strings;
mod system;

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
    input::ROWS,
    output::ROWS,
    ports::ROWS,
    system::ROWS,
];
