//! Tests of the `sscfa` binary. They share one crate, so that they are linked once.

mod analyze;
mod batch;
mod clients;
mod concrete;
mod corpus;
mod diff;
mod dump;
mod graph;
mod library;
mod library_flows;
mod report;
mod resume;
mod shards;
mod stack;
mod support;
mod usage;
