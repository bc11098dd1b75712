//! From text to a program in A-normal form. Spans survive every step.

pub mod datum;
pub mod program;
pub mod source;
