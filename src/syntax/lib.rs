//! From text to a program in A-normal form. Spans survive every step.

pub mod cancel;
pub mod datum;
pub mod decode;
mod dependency;
pub mod error;
pub mod evaluator;
mod expand;
mod files;
pub mod free;
pub mod ids;
pub mod index;
pub mod limits;
pub mod load;
mod normalize;
mod notes;
pub mod outline;
pub mod prelude;
pub mod print;
pub mod program;
pub mod reader;
pub mod reload;
pub mod scheme;
pub mod signature;
pub mod source;
mod standard;
mod term;
pub mod versions;
pub mod write;
pub mod written;

pub use expand::{Keyword, builtin_libraries, builtin_names};
pub use files::identity;
