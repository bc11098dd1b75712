//! Tests of the analyses, through the library. They share one crate, so that they are linked once.

mod cases;
mod core;
mod dyck;
mod properties;
mod refinements;
mod scale;
mod summaries;
mod support;
mod unknown;
mod worklist;
