//! What every client starts from: the graph with its contexts merged.
//!
//! A *routine* is a procedure or the top level, and a built-in procedure is another routine for each
//! of the user's calls of it. A *point* is one configuration that stands for all those at its
//! expression in its routine. Built-in code works for a call of the user's, which is to *blame*.

ascent::ascent_source! { #[doc(hidden)] calls:
    /// Given: an ε edge into the body of a procedure.
    relation entering(Conf, Conf);
    /// Given: a primitive whose port runs unknown code, and the entry of that.
    relation interrupts(Conf, Conf);
    /// Given: a call of a continuation, and where it resumes.
    relation throw(Conf, Conf);

    /// A point, and who is to blame for it.
    relation point(Conf, ExpId);
    /// A point, who is to blame for it, and a routine that it calls.
    relation calls(Conf, ExpId, Routine);
    /// The same where the point fails, and the routine is a handler.
    relation fails(Conf, ExpId, Routine);
    /// A point, who is to blame for it, and a point to which it throws.
    relation jumps(Conf, ExpId, Conf);
    /// The first routine can start the second, by a call or by a failure.
    relation invokes(Routine, Routine);
    /// The second routine's result can be the first one's.
    relation tail_calls(Routine, Routine);

    // A merged return has no expression, and so is no point.
    point(c, m!().blame(c)) <--
        for c in m!().confs.ids(), if m!().point(c) == c && m!().exp(c).is_some();

    // An edge into a body is a call, unless that body is one that failures go to.
    calls(m!().point(*c), m!().blame(*c), m!().routine(*next)) <--
        entering(c, next), if !m!().handles_failure(*next);
    fails(m!().point(*c), m!().blame(*c), m!().routine(*next)) <--
        entering(c, next), if m!().handles_failure(*next);

    // A throw goes from a point to a point.
    jumps(m!().point(*c), m!().blame(*c), m!().point(*next)) <-- throw(c, next);

    // A routine starts what its points do.
    invokes(m!().routine(*c), callee) <-- calls(c, _, callee);
    invokes(m!().routine(*c), callee) <-- fails(c, _, callee);
    invokes(m!().routine(*c), m!().routine(*next)) <-- interrupts(c, next);

    // A call that no `let` waits for is a tail call.
    tail_calls(m!().routine(*c), callee) <-- calls(c, _, callee), if m!().is_tail(*c);
}
