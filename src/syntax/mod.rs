//! From text to a program in A-normal form. Spans survive every step.

pub mod datum;
pub mod decode;
pub mod error;
pub mod limits;
pub mod program;
pub mod reader;
pub mod source;
pub mod write;
