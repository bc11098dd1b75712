//! `check`: faults that hold whoever the caller is, and whatever has run before.
//!
//! This reads the syntax alone, so it sees code that the graph does not reach. A parameter, a field
//! or an assigned variable can be anything. A *sort* is a type, and each record type is one.
//! In `Option<ExpId>`, `None` is the end of a procedure's call.

ascent::ascent_source! { #[doc(hidden)] regardless:
    /// Given: a slot can have values of these sorts from the start.
    relation starts(Slot, Sorts);
    /// Given: the second slot has whatever the first does.
    relation copy(Slot, Slot);
    /// Given: an expression has this fault unless the slot has one of these sorts.
    relation demands(ExpId, Fault, Slot, Sorts);
    /// Given: a call of a known procedure binds the parameter to the slot's value.
    relation argument(ExpId, Slot, VarId);
    /// Given: a call of a known procedure, and the body that it enters.
    relation enters(Option<ExpId>, ExpId);
    /// Given: a body, and a parameter of it that is never assigned.
    relation parameter(ExpId, VarId);
    /// Given: a parameter that is put to a test whose meaning is not known here.
    relation vetted(VarId);
    /// Given: control goes on within a procedure, if its parameters are within these limits.
    relation next(Option<ExpId>, Option<ExpId>, Limits);
    /// Given: a call passes the first parameter on to the second, and then control goes on here.
    relation hands(Option<ExpId>, VarId, VarId, Option<ExpId>);
    /// Given: an expression that may not come back, on purpose: by a jump, an error or `exit`.
    relation way_out(Option<ExpId>);
    /// Given: an expression, and its procedure's body, if its way out is one for that body's callers.
    relation inside(Option<ExpId>, ExpId);

    /// The sorts that a slot can have. The result of a procedure that never returns has none.
    lattice sorts(Slot, Sorts);
    sorts(slot, *some) <-- starts(slot, some);
    sorts(to, *some) <-- copy(from, to), sorts(from, some);

    /// A body that has a way out.
    relation may_leave(ExpId);

    // A call of it has one too.
    may_leave(body) <-- way_out(e), inside(e, body);
    way_out(e) <-- enters(e, body), may_leave(body);

    // A way out ends the call as a return does, and so does a call of what never returns.
    next(e, None, limits) <-- way_out(e), next(e, _, limits);
    hands(e, x, to, None) <-- way_out(e), hands(e, x, to, _);
    next(e, None, Limits::default()) <-- enters(e, body), let result = Slot::Result(*body), !sorts(result, _);

    /// The sorts that a parameter can have when control gets here.
    lattice gets(Option<ExpId>, VarId, Sorts);
    /// The sorts of the first parameter that a call passes to the second, and where it then goes on.
    lattice handed(VarId, VarId, Option<ExpId>, Sorts);

    // It starts as anything, and each test or primitive leaves what it lets through.
    gets(Some(*body), x, Sorts::ANY) <-- parameter(body, x);
    gets(after, x, left) <-- gets(e, x, some), next(e, after, limits), if let Some(left) = limits.allow(*x, *some);

    /// Those with which its procedure gets to its end.
    lattice accepts(VarId, Sorts);
    accepts(x, *some) <-- gets(e, x, some), if e.is_none();

    // A call lets through what gets to the end of its callee.
    handed(x, to, after, *some) <-- gets(e, x, some), hands(e, x, to, after);
    gets(after, x, left) <-- handed(x, to, after, some), accepts(to, accepted), if let Some(left) = some.within(*accepted);

    /// An expression that always has a fault, and the slot and the sorts that cause it.
    relation broken(ExpId, Fault, Slot, Sorts);

    // Its operand never has a sort that it accepts, or never has one here.
    broken(e, fault, slot, *some) <-- demands(e, fault, slot, accepted), sorts(slot, some), if !some.meets(*accepted);
    broken(e, fault, slot, *some) <--
        demands(e, fault, slot, accepted), if let &Slot::Var(x) = slot, let at = Some(*e),
        gets(at, x, some), if !some.meets(*accepted), !vetted(x);

    /// A call that gives a parameter only sorts with which its procedure never gets to its end.
    relation misused(ExpId, Slot, VarId, Sorts);
    misused(e, slot, to, *some) <--
        argument(e, slot, to), sorts(slot, some), accepts(to, accepted), if !some.meets(*accepted);

    /// The sorts of a parameter that get to an expression, and cause this fault there.
    relation stops(VarId, ExpId, Fault, Sorts);
    /// Those that get to a call, which passes them on to another parameter.
    relation passes_on(VarId, ExpId, VarId, Sorts);
    stops(x, e, fault, wrong) <--
        demands(e, fault, slot, accepted), if let &Slot::Var(x) = slot, let at = Some(*e),
        gets(at, x, some), if let Some(wrong) = some.outside(*accepted);
    passes_on(x, e, to, *some) <-- hands(at, x, to, _), gets(at, x, some), if let Some(e) = at;
}
