//! The built-in procedures: one table of primitives, and a library written in Scheme.

mod signature;

pub use signature::{Effect, Kind, Kinds, Sameness, Signature, Transfer};

crate::ids::ids! {
    /// A row of the table of primitives.
    PrimId;
}

impl PrimId {
    pub fn named(_name: &str) -> Option<PrimId> {
        todo!()
    }

    pub fn all() -> impl Iterator<Item = PrimId> {
        std::iter::empty()
    }

    pub fn name(self) -> &'static str {
        todo!()
    }

    pub fn signature(self) -> &'static Signature {
        todo!()
    }
}
