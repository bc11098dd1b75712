//! `check`: calls that fail, and code that never runs.
//!
//! The graph has every step of every run. So a call that has a fault, and that no configuration
//! gets past, fails whenever it is reached. Built-in code answers to the user's call of it.

ascent::ascent_source! { #[doc(hidden)] check:
    /// Given: the operands of a call or a primitive can be wrong in this way, by these values.
    relation misfit(Conf, Fault, Vals);
    /// Given: a primitive of the user's accepts its operands. Of those in `cadr`, the last counts.
    relation completes(ExpId);
    /// Given: a procedure or a branch that the user wrote, in one expansion.
    relation region(Region);
    /// Given, by `calls.rs`.
    relation point(Conf, ExpId);
    relation calls(Conf, ExpId, Routine);
    relation jumps(Conf, ExpId, Conf);
    relation invokes(Routine, Routine);
    relation tail_calls(Routine, Routine);

    /// What can go wrong at the user's expression, and the values that cause it.
    lattice fault(ExpId, Fault, Vals);
    fault(m!().blame(*c), wrong, culprits.clone()) <-- misfit(c, wrong, culprits);

    /// A routine that can return to its caller.
    relation answers(Routine);

    // It returns itself, or its tail call does.
    answers(m!().routine(*c)) <-- point(c, _), if m!().is_return(*c) && m!().is_tail(*c);
    answers(caller) <-- tail_calls(caller, callee), answers(callee);

    /// A routine that can be left otherwise.
    relation breaks_off(Routine);
    /// The user's expression can end the run on purpose: by `exit`, or an error that nothing catches.
    relation aborts(ExpId);
    /// The user's expression has a way to go that is no fault of its own.
    relation passes(ExpId);

    // To end the run or to jump is such a way, and leaves every routine on the stack.
    aborts(e), passes(e), breaks_off(m!().routine(*c)) <-- point(c, e), if m!().ends_run(*c);
    passes(e), breaks_off(m!().routine(*c)) <-- jumps(c, e, _);
    breaks_off(caller) <-- invokes(caller, callee), breaks_off(callee);

    // So is a primitive that completes, and a call that enters the user's procedure, a handler or
    // unknown code.
    passes(e) <-- completes(e);
    passes(e) <--
        calls(c, e, callee),
        if callee.is_detached(m!()) || (callee.is_users() && m!().is_users(*c));

    // A call of a built-in procedure passes if that returns …
    passes(e) <-- calls(c, e, callee), if m!().is_users(*c), answers(callee);

    /// A call of a built-in procedure that calls the user's procedure.
    relation calls_back(ExpId, Routine);
    calls_back(e, callee) <-- calls(c, e, callee), if callee.is_users() && !m!().is_users(*c);

    // … or if it calls the user's procedure, and that does not come back.
    passes(e) <-- calls_back(e, callee), breaks_off(callee);
    passes(e) <-- calls_back(e, callee), !answers(callee);

    /// A form of the source of which some expansion passes.
    relation form_passes(Form);
    form_passes(Form::of(m!().program, *e)) <-- passes(e);

    /// A fault of the user's expression, and whether its form always fails.
    relation finding(ExpId, Fault, Vals, bool);

    // It does if no expansion passes.
    finding(e, wrong, culprits.clone(), true) <--
        fault(e, wrong, culprits), let form = Form::of(m!().program, *e), !form_passes(form);

    // Otherwise a wrong type or count is possible. But `raise` tests for a handler and then calls it,
    // which only looks like a call of `#f`.
    finding(e, wrong, culprits.clone(), false) <--
        fault(e, wrong, culprits), if !matches!(wrong, Fault::Range(..)),
        let form = Form::of(m!().program, *e), form_passes(form), !aborts(e);

    /// A procedure or a branch that some expansion enters.
    relation entered(Span);
    entered(it.span) <-- region(it), if m!().reached[it.first];

    /// One that none enters, though control gets to the code around it: so it is outermost.
    relation unreached(Region);
    unreached(it) <-- region(it), if m!().reached[it.outside], let span = it.span, !entered(span);
}
