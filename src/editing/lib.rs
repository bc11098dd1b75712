//! What an editor offers for names: completion, signatures, symbols, references, rename and fixes.
//!
//! It works from a program's [index](syntax::index) and from text. It needs no analysis, and knows no protocol.

pub mod catalog;
pub mod completion;
pub mod description;
pub mod fixes;
mod forms;
mod imports;
pub mod references;
pub mod rename;
pub mod scope;
pub mod spot;
pub mod summary;
pub mod symbols;
#[cfg(test)]
mod tests;
pub mod usage;

pub use forms::Edit;
