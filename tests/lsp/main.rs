//! Tests of the language server, through its protocol.

mod answers;
mod client;
mod editing;
mod endurance;
mod order;
mod projects;
mod protocol;
mod support;
