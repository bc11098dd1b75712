//! A primitive or a call that fails calls the innermost handler. With none, the run ends there.
//!
//! Each handler makes the error itself, so it sees only the irritants of what fails beneath it.

ascent::ascent_source! { failures:
    /// A call or a primitive that can fail, in a program that can have a handler.
    relation fails(Conf);

    // A call fails on what is no procedure, or takes another number of operands.
    fails(c) <--
        callee(c, f), if m!().program.on_failure.is_some(),
        if let Some(Exp::Call { operands, .. }) = m!().exp(*c), if m!().may_refuse(*f, operands);

    // A primitive fails on what its signature does not accept.
    fails(c) <--
        seen(c, operands), if m!().program.on_failure.is_some(),
        if let Some(p) = m!().primitive(*c), if m!().may_fail(&p, operands);

    /// One that can have a handler on its stack.
    relation at_risk(Conf);
    at_risk(c) <-- fails(c), watched(c), if m!().can_fail(*c);

    // It calls each handler that can be the innermost.
    needs(c, Question::Library, HANDLERS) <-- at_risk(c);
    epsilon(c, next), conf(next), writes(w) <-- finds(c, handler), if let Some((next, w)) = m!().fail(*c, *handler);

    // Very many handlers on one stack are called through one, so that edges do not multiply.
    heap(all, handlers) <-- innermost(_, Question::Library, vs), if let Some((all, handlers)) = m!().merged_handlers(vs);

    /// An address that an atom of such a configuration refers to, its index, and where its culprits go.
    relation blames_through(Addr, Conf, u32, Addr);
    blames_through(a, c, index, to) <-- at_risk(c), for (a, index, to) in m!().suspected(*c);

    // The irritants include the values there that can be at fault.
    bound(to, found) <--
        blames_through(a, c, index, to), heap(a, vs), if let Some(found) = m!().blamed(*c, *index, vs);
}
