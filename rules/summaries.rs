//! Stack summaries: section 5. To add one, add its rules here and rebuild (`docs/summaries.md`).
//!
//! A summary is a set of marks. Its rules say that pushing a frame turns the mark `before` into the
//! mark `after`, where an empty summary is the one mark `Mark::Empty`. Then `push(φ̂, ŝs)` is the
//! union of the `after`s over the marks of ŝs. A mark is gone unless a rule carries it over.

// Whatever is `pub` in this file is in scope in the rules, helper functions of your own included.
#[allow(unused_imports, reason = "the shipped summaries happen to need no aggregate")]
pub use ascent::aggregators::{count, max, min, sum};

pub use crate::domain::{Addr, Frame, Mark, Text};
pub use crate::syntax::program::LambdaId as Procedure;

ascent::ascent_source! { #[doc(hidden)] summaries:
    /// A summary's name, and one line about it.
    relation summary(&'static str, &'static str);
    /// The named summary keeps every mark, and what a frame adds does not depend on the marks below
    /// it: `before` is always `Mark::Empty`. Such a summary is pushed a whole set at a time.
    relation cumulative(&'static str);
    /// Given: in the named summary, a frame is pushed onto the mark `before`.
    relation pushing(&'static str, Frame, Mark);
    /// To derive: in the named summary, pushing the frame turns `before` into `after`.
    relation push(&'static str, Frame, Mark, Mark);

    /// Given: `𝒯(φ̂)`, the addresses of the frame's free variables.
    relation frame_touches(Frame, Addr);
    /// Given: the user's procedure that waits in the frame, and its name. Top-level frames have none.
    relation frame_procedure(Frame, Procedure, Text);
    /// Given: the NAME of the `(with-mark NAME …)` that made the frame.
    relation frame_label(Frame, Text);
    /// Given: the user's variable that the frame will bind.
    relation frame_variable(Frame, Text);
    /// Given: the line and column of the user's expression that the frame waits for.
    relation frame_position(Frame, u32, u32);
    /// Given: the frame is inside a built-in procedure such as `map`.
    relation frame_builtin(Frame);
    /// Given: the file of the expression that the frame waits for, and its library if it is in one.
    relation frame_file(Frame, Text);
    relation frame_library(Frame, Text);
    /// Given: the name of a procedure that the frame's call can invoke.
    relation frame_callee(Frame, Text);

    summary("frame-set", "the frames on the stack (section 5.2)");
    cumulative("frame-set");
    push("frame-set", f, before, Mark::Frame(*f)) <-- pushing("frame-set", f, before);

    summary("reachable-addresses", "the addresses that frames touch: the roots for GC (section 5.3)");
    cumulative("reachable-addresses");
    push("reachable-addresses", f, before, Mark::Address(*a)) <--
        pushing("reachable-addresses", f, before), frame_touches(f, a);

    summary("top-frame", "the frame that the next return pops");
    push("top-frame", f, before, Mark::Frame(*f)) <-- pushing("top-frame", f, before);

    summary("live-procedures", "the procedures that have a frame on the stack");
    cumulative("live-procedures");
    push("live-procedures", f, before, Mark::Procedure(*p)) <--
        pushing("live-procedures", f, before), frame_procedure(f, p, _);

    summary("depth", "the number of frames, where 8 means 8 or more");
    push("depth", f, before, Mark::Count((before.count() + 1).min(8))) <--
        pushing("depth", f, before);

    summary("privilege", "the innermost of the marks `privileged` and `unprivileged`");
    relation sets_privilege(Frame, Text);
    sets_privilege(f, label) <--
        frame_label(f, label), if label == "privileged" || label == "unprivileged";
    push("privilege", f, before, Mark::name(label)) <--
        pushing("privilege", f, before), sets_privilege(f, label);
    push("privilege", f, before, before) <-- pushing("privilege", f, before), !sets_privilege(f, _);

    // New summaries go here.
}
