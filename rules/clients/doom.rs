//! `check`: calls that always fail in their own context, though their procedure works for others.
//!
//! This walks the graph backwards, with calls and returns matched. A failure counts as the end of
//! its path, even where a handler would catch it.

ascent::ascent_source! { #[doc(hidden)] doom:
    /// Given: a configuration that cannot go on without a fault, and who is to blame for that.
    relation stuck(Conf, ExpId);
    /// Given: a step that keeps the stack as it is, from a configuration that is not stuck.
    relation goes(Conf, Conf);
    /// Given: a `let`, and the start of what it waits for.
    relation pushes(Conf, Conf);
    /// Given: a `let`, and where it goes on if that returns.
    relation continues(Conf, Conf);
    /// Given: a call of a continuation, or the entry of unknown code, which can make one.
    relation throws(Conf);
    /// Given: a routine that is on a cycle of tail calls.
    relation loops(Routine);
    /// Given, by `check.rs`.
    relation answers(Routine);
    relation completes(ExpId);
    /// Given: an expression that has a certain fault of its own.
    relation certain(ExpId);

    /// A configuration that can get to the end of what its top frame waits for.
    relation returns(Conf);
    /// A `let` that can get a value.
    relation comes_back(Conf);

    // It is about to return, or goes on to one that can.
    returns(c) <-- for c in m!().confs.ids(), if m!().is_return(c), !stuck(c, _);
    returns(c) <-- goes(c, next), returns(next);

    // A `let` goes on only if what it waits for returns.
    comes_back(c) <-- pushes(c, start), returns(start);
    goes(c, next) <-- comes_back(c), continues(c, next);

    /// One that cannot return, and can get stuck: after how few steps, and by which next one.
    lattice dies(Conf, Dual<(u32, Conf)>);
    dies(c, Dual((0, *c))) <-- stuck(c, _);
    dies(c, Dual((way.0.0 + 1, *next))) <-- dies(next, way), (goes(c, next) | pushes(c, next)), !returns(c);

    /// A form of the source that gets past in some context, or in some expansion.
    relation spared(Form);
    spared(Form::of(m!().program, *e)) <-- completes(e);
    spared(form) <-- for c in m!().confs.ids(), if let Some(form) = Form::called(m!(), c), !dies(c, _);

    /// A call that dies, of a form that is never spared.
    relation suspect(Conf, Form);
    suspect(c, form) <-- dies(c, _), if let Some(form) = Form::called(m!(), *c), !spared(form);

    /// A configuration during such a call.
    relation during(Conf);
    /// A step during such a call, into a callee or past it.
    relation step(Conf, Conf);
    during(c) <-- suspect(c, _);
    during(next), step(c, next) <-- during(c), (goes(c, next) | pushes(c, next)), !throws(c);

    /// What else can happen from a configuration on, before its return.
    relation meets(Conf, Event);

    // It jumps, exits, signals an error, does input or output, or goes on to something that does.
    meets(c, Event::Leaves) <-- during(c), throws(c);
    meets(c, event) <-- during(c), if let Some(event) = Event::at(m!(), *c);
    meets(c, event) <-- step(c, next), meets(next, event);

    /// A configuration in a loop that never returns.
    relation spins(Conf);
    spins(c) <-- during(c), let routine = m!().routine(*c), loops(routine), if m!().is_entry(*c), !returns(c);

    // Such a loop may be meant to go on for ever, if it cannot get stuck or does input or output.
    meets(c, Event::Leaves) <-- spins(c), !dies(c, _);
    meets(c, Event::Leaves) <-- spins(c), meets(c, Event::World);

    /// A configuration that can die of a fault which is reported where it is.
    relation explained(Conf);
    explained(c) <-- stuck(c, e), certain(e);
    explained(c) <-- step(c, next), explained(next), !returns(c);

    /// A form that needs no report of its own.
    relation excused(Form);

    // It can leave, or its fault has been reported.
    excused(form) <-- suspect(c, form), meets(c, Event::Leaves);
    excused(form) <-- suspect(c, form), explained(c);

    // It can signal an error, and its procedure returns to no caller: so that is what it is for.
    excused(form) <--
        suspect(c, form), meets(c, Event::Error), step(c, entry),
        let callee = m!().routine(*entry), !answers(callee);

    /// A call that always fails.
    relation doomed(Conf, Form);
    doomed(c, form) <-- suspect(c, form), !excused(form);

    /// An expression that would run but for a fault, or one at which a fault stops the run.
    relation pending(ExpId);

    // That is what dies, what it would go on to, and the procedures that those name.
    pending(m!().confs[*c].exp) <-- dies(c, _), if m!().is_users(*c) && m!().is_call(*c);
    pending(next) <-- dies(c, _), if let Some(next) = m!().sequel(*c), if !m!().reached[next];
    pending(next) <-- pending(e), for next in m!().leads_to(*e), if !m!().reached[next];
}
