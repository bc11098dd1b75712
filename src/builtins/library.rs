//! The built-in procedures and macros that are written in Scheme.
//!
//! The files under `scheme/` are the prelude, which every program sees. They share one scope and
//! hold only definitions. Names that start with `%` are hidden from programs.
//!
//! Each `.sld` under `libraries/` is a library, read when a program imports it. It can import
//! `(sscfa internals)` for the hidden names, and libraries with `private` in their names. Its
//! `define`s, `define-syntax`es and `declare`s cost nothing until they are named, and nor does
//! `(%defining (name ...) form ...)`. Any other form is scanned on import. Those under `hosts/NAME/`
//! exist only under `--scheme NAME`, whose `private/standard.sld` overrides names of R7RS.
//!
//! | A declaration | Means |
//! |---|---|
//! | `(%export-all library ...)` | Imports those, and exports all that they do. The first wins |
//! | `(export-all)` | Exports what it defines, but for names that start with `%` |
//! | `(%include-for "file" tag ...)` | The file's declarations for each tag, in the place of `@` |
//! | `(%evaluators name ...)`, `(%concurrent name ...)` | A use of these gets an `unsound` note |
//! | `(%supersedes)` | It wins over a project's copy |
//!
//! `(%own (srfi N))` is a requirement of `cond-expand` that the project has its own copy, and the
//! import set for that copy. `%open`, in the prelude's `%lend` alone, is that the program has unknown code.
//!
//! A macro that accepts a use which the reports forbid says so to `check` with `(%remark "message")`.
//!
//! A definition of either kind is linked when something refers to it.
//!
//! This code is analysed with the user's program, once for each call site, so it is written for
//! precision and few steps: a clause for each common operand count, direct recursion where other
//! libraries would mutate or reverse, and no placeholder in any cell.

use std::sync::LazyLock;

use syntax::prelude::{Prelude, Texts};

// `PRELUDE` and `LIBRARIES`: the files under `scheme/` and under `libraries/`.
include!(concat!(env!("OUT_DIR"), "/texts.rs"));

/// The primitives and the library, read once in a process.
pub fn prelude() -> &'static Prelude {
    static READ: LazyLock<Prelude> = LazyLock::new(|| {
        Prelude::new(concrete::primitives::all(), PRELUDE, LIBRARIES, concrete::evaluator)
    });
    &READ
}
