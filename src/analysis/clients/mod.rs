//! The clients: rule files in later strata, which put a finished graph to use.

mod results;

pub use results::{Allocation, Client, Effects, Finding, FlowStep, Severity};
