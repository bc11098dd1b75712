//! Queries over flows and stacks. To add one, add its rules here and rebuild (`docs/queries.md`).
//!
//! A query derives `answer`, and has relations of its own. It is given only those that it reads.

// Whatever is `pub` in this file is in scope in the rules, helper functions of your own included.
#[allow(unused_imports, reason = "the shipped queries happen to need no aggregate")]
pub use ascent::aggregators::{count, max, min, sum};

pub use crate::domain::Text;
pub use crate::query::{Calls, Place, Step, Trail};

ascent::ascent_source! { #[doc(hidden)] given:
    /// To derive: a place, and what to say of it.
    relation answer(Place, String);

    /// One of the user's procedures as a value, its name or `lambda`, and its place.
    relation procedure(Text, Text, Place);
    /// A procedure that is built in or has no definition, as a value, and its name.
    relation builtin(Text, Text);
    /// One of the user's variables, and its name.
    relation variable(Place, Text);
    /// A call, and a procedure that it can invoke.
    relation callee(Place, Text);
    /// A call that nothing in its procedure waits for.
    relation tail(Place);
    /// A call, an index from 0, and its operand there.
    relation operand(Place, usize, Place);
    /// A variable or an operand, and a value that it can have.
    relation holds(Place, Text);
    /// A value, or something that is computed from it, can go from the first place to the second.
    relation step(Place, Place, Step);
    /// A call, and a value that it can raise.
    relation raises(Place, Text);
    /// A call that can raise what no handler on the stack takes.
    relation unhandled(Place);
    /// A call, and all those that can have begun and not returned when it is made.
    relation under(Place, Calls);
    /// A call, a procedure or a variable, with its file, line and column.
    relation position(Place, Text, u32, u32);
    /// The same with its library, such as `(my util)`.
    relation library(Place, Text);
    /// The same with the innermost procedure around it.
    relation inside(Place, Text);
}

crate::queries::compile! {
    query("uncaught", "each `raise` or `error` that can run with no handler on the stack") {
        answer(call, format!("`{name}` can raise with no handler on the stack that takes it")) <--
            unhandled(call), callee(call, f), builtin(f, name),
            if ["raise", "raise-continuable", "error", "assertion-violation"].contains(&&**name);
    }

    query("tainted", "each `eval`, `load` or use of a file whose operand can come from outside") {
        relation source(Place, Text);
        source(call, name) <-- builtin(f, name), callee(call, f), if !name.ends_with('?') && [
            "read", "peek-", "lookahead-", "get-char", "get-datum", "get-line", "get-u8", "get-string-",
            "get-bytevector-", "get-environment-variable", "getenv", "command-line",
        ].iter().any(|start| name.starts_with(start));

        relation sink(Place, Text, Place);
        sink(call, name, first) <-- builtin(f, name), callee(call, f), operand(call, 0, first),
            if ["eval", "load", "delete-file"].contains(&&**name) || name.starts_with("open-file-")
                || name.ends_with("put-file") || name.ends_with("-to-file") || name.ends_with("-from-file");

        lattice tainted(Place, Trail);
        tainted(call, Trail::from(*call)) <-- source(call, _);
        tainted(to, next) <-- tainted(from, trail), step(from, to, how), if let Some(next) = trail.then(how);

        answer(call, format!("the operand of `{name}` can come from `{input}`")) <--
            sink(call, name, first), tainted(first, trail), source(trail.start(), input);
    }

    query("recursion", "each call that is no tail call, and can be on the stack twice") {
        answer(call, format!("this call can be on the stack twice")) <--
            under(call, calls), if calls.contains(call), !tail(call);
    }

    // New queries go here.
}
