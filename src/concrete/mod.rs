//! The concrete CESK machine of section 3. It knows nothing of abstract values.

mod access;
mod equality;
mod failure;
mod heap;
mod runtime;
mod value;

pub use access::range;
pub use failure::{Failure, FailureKind, Fallible};
pub use heap::Heap;
pub use runtime::Runtime;
pub use value::{Ref, Value};
