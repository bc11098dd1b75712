//! Composes the graph's rule files into programs, and runs them under a budget.

pub mod catalog;
pub mod collector;
pub mod datalog;
pub mod edits;
pub mod flows;
pub mod graph;
pub mod heap;
mod indices;
pub mod machine;
pub mod meter;
pub mod summarizer;
pub mod survey;
