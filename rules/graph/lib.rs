//! The analysis, as Ascent rules. `docs/paper.md` maps each definition in the paper to its rules.
//!
//! Each file is an `ascent_source!` block, and `src/engine/` composes them into programs. In a
//! rule, `m!()` is the machine: the interned tables, and the helpers that do the paper's "where"
//! clauses. Ascent binds a column by reference, hence `*c`.

pub mod classical;
pub mod closure;
pub mod crowds;
pub mod edits;
pub mod entries;
pub mod failures;
pub mod flows;
pub mod fluids;
pub mod gc;
pub mod heap;
pub mod primitives;
pub mod propagation;
pub mod pushdown;
pub mod refinements;
pub mod transitions;
pub mod unknown;
