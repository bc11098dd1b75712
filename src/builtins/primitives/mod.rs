//! The rows of the table, by topic.

mod data;
mod predicates;

use super::row::Primitive;

pub const TOPICS: &[&[Primitive]] = &[data::ROWS, predicates::ROWS];
