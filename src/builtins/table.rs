//! The table of primitives: every topic's rows, numbered, and found by name.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Signature;
use super::primitives::TOPICS;
use super::row::Primitive;
use crate::ids::{IdVec, ids};

ids! {
    /// A row of the table of primitives.
    PrimId;
}

static ROWS: LazyLock<IdVec<PrimId, &Primitive>> =
    LazyLock::new(|| TOPICS.iter().copied().flatten().collect());

static BY_NAME: LazyLock<FxHashMap<&str, PrimId>> =
    LazyLock::new(|| ROWS.iter().map(|(id, row)| (row.name, id)).collect());

impl PrimId {
    pub fn named(name: &str) -> Option<PrimId> {
        BY_NAME.get(name).copied()
    }

    pub fn all() -> impl Iterator<Item = PrimId> {
        ROWS.iter().map(|(id, _)| id)
    }

    pub fn row(self) -> &'static Primitive {
        ROWS[self]
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn signature(self) -> &'static Signature {
        &self.row().signature
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_rows_share_a_name() {
        for id in PrimId::all() {
            assert_eq!(PrimId::named(id.name()), Some(id), "{}", id.name());
        }
    }
}
