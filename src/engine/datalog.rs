//! Ascent, with indices of our own and a hook around each rule.
//!
//! The code that Ascent generates names its run-time support as `ascent::…`. A module that imports
//! [`ascent`] from here therefore gets these definitions in place of the stock ones. They put every
//! rule under the run's budget and profile, and make a round with little to do cheap: the stock
//! indices read the clock and clear their whole capacity in each of thousands of rounds.
//! They also fix the order of every join. `Cargo.toml` pins Ascent's version for this reason.

pub mod ascent {
    #[allow(
        unused_imports,
        reason = "for rules that name `ascent::aggregators::count` and its kin"
    )]
    pub use ::ascent::{Dual, aggregators, lattice};
    pub use ::ascent::{ascent, ascent_run};

    pub mod internal {
        pub use ::ascent::internal::*;

        pub use crate::indices::Combined as RelIndexCombined;
        pub use crate::indices::{Grown as LatticeIndexType, Rows as RelFullIndexType};
        pub use crate::meter::{name_rule as comment, run_rule};
    }

    pub mod rel {
        pub use crate::indices::Index as ToRelIndexType;
    }
}

/// Whether some rule reads a relation, by the `summary()` that Ascent gives of its program.
pub fn reads(plan: &str, relation: &str) -> bool {
    plan.split([' ', ',']).any(|it| it.split_once("_indices_").is_some_and(|it| it.0 == relation))
}

/// Lets rules write `m!()` or `s!()` for a local variable, which an `ascent_source!` block cannot see.
macro_rules! expose {
    ($name:ident = $value:expr) => {
        macro_rules! $name {
            () => {
                $value
            };
        }
    };
}
pub(crate) use expose;
