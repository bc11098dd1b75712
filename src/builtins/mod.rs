//! The built-in procedures: one table of primitives, and a library written in Scheme.

pub mod library;
mod primitives;
mod row;
mod signature;
mod table;

pub use row::Primitive;
pub use signature::{Effect, Kind, Kinds, Sameness, Signature, Transfer};
pub use table::PrimId;
