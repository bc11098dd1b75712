//! The indices that hold Ascent's relations. `datalog.rs` says why they are ours.
//!
//! Every join starts from the round's delta, and goes through it in the order of derivation. So what
//! one part of a program derives does not depend on the sizes or the ids of another.

mod age;
mod combined;
mod directory;
mod groups;
mod grown;
mod index;
mod map;
mod rows;
mod scan;

pub(crate) use age::{hand_over, take_over};
use ascent::internal::ToRelIndex;
pub use combined::Combined;
pub use grown::Grown;
pub use index::Index;
pub use map::Map;
pub use rows::Rows;
pub(crate) use scan::merged_at_once;
pub use scan::{SETTLED, Scan, Version};

/// Neither index shares anything with the relation's other indices.
macro_rules! self_contained {
    ($($index:ident),*) => {$(
        impl<K, V, Common> ToRelIndex<Common> for $index<K, V> {
            type RelIndex<'a> = &'a Self where Self: 'a, Common: 'a;
            type RelIndexWrite<'a> = &'a mut Self where Self: 'a, Common: 'a;

            #[inline(always)]
            fn to_rel_index<'a>(&'a self, _: &'a Common) -> &'a Self {
                self
            }

            #[inline(always)]
            fn to_rel_index_write<'a>(&'a mut self, _: &'a mut Common) -> &'a mut Self {
                self
            }
        }
    )*};
}

self_contained!(Rows, Index);
