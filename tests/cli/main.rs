//! Tests of the `sscfa` binary. They share one crate, so that they are linked once.

mod analyze;
mod batch;
mod choices;
mod clients;
mod concrete;
mod corpus;
mod diff;
mod dump;
mod edits;
mod findings;
mod graph;
mod library;
mod library_flows;
mod merged;
mod observed;
mod progress;
mod queries;
mod report;
mod resume;
mod shards;
mod stack;
mod support;
mod usage;
mod watch;
