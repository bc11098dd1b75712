//! From text to a program in A-normal form. Spans survive every step.

pub mod datum;
pub mod decode;
mod dependency;
pub mod error;
mod expand;
mod files;
pub mod free;
pub mod limits;
pub mod loader;
mod normalize;
pub mod outline;
mod prelude;
pub mod print;
pub mod program;
pub mod reader;
pub mod source;
mod term;
pub mod write;

pub use expand::Keyword;

#[cfg(test)]
mod tests;
