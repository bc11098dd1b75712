//! `check`: success types. What each procedure can accept at all, and what it returns.
//!
//! This reads the syntax alone, so it holds whoever the caller is, and in code that the graph does
//! not reach. A *sort* is a type; each record type is one, and so is each count of parameters.
//! A *slot* is a variable, or a variable again after a test or a use that has narrowed it.

ascent::ascent_source! { #[doc(hidden)] endings:
    /// Given at first: a body can end in a return, or in a call of what is not known.
    relation ends(ExpId);
    /// Given: the second body can end in a call of the first.
    relation ends_in(ExpId, ExpId);
    /// Given: a body that some call enters.
    relation entered(ExpId);
    ends(caller) <-- ends(callee), ends_in(callee, caller);

    /// To call such a body is a way out on purpose, as a jump or an error is.
    relation endless(ExpId);
    endless(body) <-- entered(body), !ends(body);
}

// These rules are monotone, so after an edit they can go on from what other procedures have.
ascent::ascent_source! { #[doc(hidden)] success:
    /// Given: a slot can have values of these sorts from the start.
    relation starts(Slot, Sorts);
    /// Given: a parameter, which any caller may give anything.
    relation parameter(Slot);
    /// Given at first: the second slot has those of the first's sorts that are among these.
    lattice flows(Slot, Slot, Sorts);
    /// Given: the last slot has the sorts that both the others do.
    relation narrows(Slot, Slot, Slot);
    /// Given: if the first slot can have one of these sorts, the third has what the second does.
    relation opens(Slot, Sorts, Slot, Slot);
    /// Given: a call of a known procedure gives the first slot to the second.
    relation passes(Slot, Slot, ExpId);
    /// Given: the second slot is passed to the first, and the procedure can end. To be named in an error is no use.
    relation lends(Slot, Slot);
    /// Given: the value of a branch, which ends at this expression, joins others in the second slot.
    relation joins(Slot, Slot, ExpId);
    /// Given: a slot is put in a field of a record.
    relation stores(Slot, Slot);
    /// Given: an expression has this fault unless the slot has one of these sorts.
    relation demands(Slot, Sorts, ExpId, Fault);
    /// Given at first: the sorts for which some use of a slot is made.
    lattice suits(Slot, Sorts);

    /// The sorts that a slot can have. That of a parameter on the way out is what it accepts.
    lattice sorts(Slot, Sorts);
    sorts(slot, *some) <-- starts(slot, some);
    sorts(slot, Sorts::ANY) <-- parameter(slot);
    sorts(to, left) <-- sorts(from, some), flows(from, to, through), if let Some(left) = some.within(*through);

    // A test or a call lets through what its own slots say.
    flows(from, to, *through) <-- sorts(by, through), narrows(by, from, to);
    flows(from, to, Sorts::ANY) <-- sorts(gate, some), opens(gate, keys, from, to), if some.meets(*keys);

    /// A slot from which a value can get into a field.
    relation feeds(Slot);
    feeds(from) <-- stores(from, _);
    feeds(from) <-- feeds(to), (flows(from, to, _) | passes(from, to, _));

    /// Its sorts, given the calls that the program has.
    lattice given(Slot, Sorts);
    given(slot, *some) <-- feeds(slot), starts(slot, some);
    given(to, left) <-- given(from, some), flows(from, to, through), if let Some(left) = some.within(*through);
    given(to, *some) <-- given(from, some), passes(from, to, _);

    // A field has what the program puts there, since unknown code must use its procedures.
    given(field, *some), sorts(field, *some) <-- given(from, some), stores(from, field);

    /// An expression that always has a fault, and the sorts that cause it.
    relation broken(ExpId, Fault, Sorts);
    broken(e, fault, *some) <-- demands(slot, accepted, e, fault), sorts(slot, some), if !some.meets(*accepted);

    /// A call, a parameter, and the sorts that the one gives the other.
    relation argument(ExpId, Slot, Sorts);
    argument(e, to, *some) <-- passes(from, to, e), sorts(from, some), if *some != Sorts::ANY;

    /// Those are all sorts with which the procedure never gets to its end.
    relation misused(ExpId, Slot, Sorts);
    misused(e, to, some) <--
        argument(e, to, some), if let Some(end) = to.at(Exit::Any), sorts(end, all), if !some.meets(*all);

    /// Or it never returns with those, as it does with these: a test turns them away. A boolean may
    /// be an assertion's, and so meant to.
    relation refused(ExpId, Slot, Sorts, Sorts);
    refused(e, to, some, *all) <--
        argument(e, to, some), if let Some(end) = to.at(Exit::Return), sorts(end, all),
        if !some.meets(*all) && !some.meets(Sorts::of(Kinds::BOOLEAN));

    /// The sorts of a slot that cause a fault in some use of it.
    lattice upsets(Slot, Sorts);
    upsets(slot, wrong) <-- demands(slot, accepted, _, _), if let Some(wrong) = Sorts::ANY.outside(*accepted);

    // Both go backwards, to where the value came from, through helpers and closures alike.
    upsets(from, left) <-- upsets(to, some), flows(from, to, through), if let Some(left) = some.within(*through);
    suits(from, left) <-- suits(to, some), flows(from, to, through), if let Some(left) = some.within(*through);
    upsets(from, *some) <-- upsets(to, some), passes(from, to, _);
    suits(from, *some) <-- suits(to, some), lends(to, from);

    /// Sorts that go to a slot, from a call or from the end of a branch.
    relation offered(ExpId, Slot, Sorts);
    offered(e, to, some) <-- argument(e, to, some);
    offered(e, to, *some) <-- joins(from, to, e), sorts(from, some);
}

ascent::ascent_source! { #[doc(hidden)] offers:
    /// Given, as above. What the graph shows a call to give to a parameter is offered too.
    relation offered(ExpId, Slot, Sorts);
    relation suits(Slot, Sorts);
    relation upsets(Slot, Sorts);

    /// The sorts suit some use of the slot.
    relation fits(ExpId, Slot, Sorts);
    fits(e, to, some) <-- offered(e, to, some), suits(to, all), if some.meets(*all);

    /// They suit none, and upset one. But `#f` and no value stand for what is not to be used.
    relation unfit(ExpId, Slot, Sorts);
    unfit(e, to, wrong) <--
        offered(e, to, some), upsets(to, all), !fits(e, to, some),
        if let Some(wrong) = some.within(*all).and_then(|it| it.outside(Sorts::PLACEHOLDERS));
}
