//! The clients, as Ascent rules over a finished graph. `src/clients/` composes them into programs.
//!
//! Each block is a program of its own. It starts with the relations that it is given: from the
//! graph, from the syntax, or from an earlier block. `m!()` is the machine, with the helpers of
//! `src/clients/view.rs`.

pub mod calls;
pub mod check;
pub mod dependence;
pub mod doom;
pub mod early;
pub mod escape;
pub mod query;
pub mod reach;
pub mod recovery;
pub mod success;
pub mod unseen;
pub mod why;
