//! The concrete CESK machine of section 3. It knows nothing of abstract values.
//!
//! `compile` gives variables their slots; `machine` and `control` are the transitions over a
//! `state`; `run` loops over them; an `observer` can watch. All input and output goes to a `world`.

mod access;
mod accumulator;
mod births;
mod captures;
mod channel;
mod code;
mod compile;
mod control;
mod datum;
mod equality;
mod failure;
mod frame;
mod heap;
mod machine;
mod macros;
mod notation;
mod observer;
mod port;
mod port_access;
pub mod primitives;
mod print;
mod records;
mod run;
mod runtime;
mod sandbox;
mod stamps;
mod state;
mod text_input;
mod value;
mod world;

pub use access::range;
pub use failure::{Failure, FailureKind, Fallible};
pub use frame::Frame;
pub use heap::{Heap, Object};
pub use macros::evaluator;
pub use observer::{Event, Observer};
pub use port::{Port, Stream};
pub use print::Style;
pub use run::{Limit, Limits, Outcome, observe, run};
pub use runtime::Runtime;
pub use sandbox::Sandbox;
pub use stamps::{Binding, Birth, Site, StackNote, Stamp};
pub use state::State;
pub use text_input::TextInput;
pub use value::{Ref, Value};
pub use world::{Access, RandomAccess, RealWorld, World};
