//! `count`: an assignment takes the old value away, where that is safe.
//!
//! A store of a configuration's own counts the locations of each address as it allocates them, and
//! `Step::assign` replaces the values of an address that has one. The heap is the same at every point,
//! so it cannot. There these rules find the reads that come after a write to the very same location.

ascent::ascent_source! { variables:
    /// The variables that have been assigned whenever control gets to an expression.
    lattice written(ExpId, Written);
    /// The same when a `let` or a body is given its value.
    lattice gives(ExpId, Target, Written);

    /// The same wherever the procedure with this body is named or made.
    lattice named(ExpId, Written);

    // None has at the start, nor when something fails or unknown code is called. After an edit, a
    // procedure starts with no more than it did before.
    named(e, so_far) <-- for (e, so_far) in s!().starts();

    // A `set!` adds its variable, and is the last write to it.
    written(next, s!().after(*e, next, so_far)) <-- written(e, so_far), for next in s!().successors(*e);

    // A procedure runs only after it is named or made, and after the assignments that follow at once.
    named(body, s!().soon(*e, so_far)) <-- written(e, so_far), for body in s!().bodies_named(*e);
    written(body, so_far.clone()) <-- named(body, so_far), if s!().is_redone(*body);

    // An atom, or a call of an unknown procedure, gives a value to whatever waits for one.
    gives(s!().receiver[*e], s!().target[*e], s!().across(*e, so_far)) <--
        written(e, so_far), if s!().is_last(*e) && s!().clause(*e).is_none();

    // A `let` goes on with that.
    written(body, so_far.clone()) <--
        gives(e, Target::Let, so_far), if let Exp::Let { body, .. } = *s!().exp(*e);

    /// What a body has assigned when it returns, but for its own variables.
    lattice assigns(ExpId, Written);
    assigns(body, s!().outside(*body, so_far)) <-- gives(body, Target::Body, so_far);

    /// A body, a call of it, and what has been assigned before that call.
    lattice calls(ExpId, ExpId, Written);
    calls(callee.body, e, s!().across(*e, so_far)) <--
        written(e, so_far), if let Some(callee) = s!().clause(*e);

    // One that an edit does not concern assigns what it did before.
    assigns(body, during) <-- calls(body, _, _), if let Some(during) = s!().assigned_before(*body);

    // After the call, both have been.
    gives(s!().receiver[*e], s!().target[*e], before.and(during)) <--
        calls(body, e, before), assigns(body, during);
}

ascent::ascent_source! { placeholders:
    /// A variable that gets the new objects of an allocation before anything else does.
    relation holder(ExpId, VarId);
    /// Such a variable, and the number of a use before which nothing can have read its object.
    relation unread(ExpId, VarId, usize);
    /// Such a variable, and a field that is written before anything can read it through that variable.
    relation filled(ExpId, VarId, u32);

    // The allocation binds one. If that is only returned, the variables of its callers take its place.
    holder(e, p.var) <-- for &e in s!().all(), if s!().allocated(e).is_some(), if let Some(p) = s!().primitive(e);
    holder(made, next) <-- holder(made, var), for next in s!().heirs(*var).unwrap_or_default();

    // Nothing has read the object at its first use, nor after a use that only writes.
    unread(made, var, 0) <-- holder(made, var);
    unread(made, var, n + 1) <-- unread(made, var, n), if s!().field_written(*made, *var, *n).is_some();

    // Such a write fills its field if it comes before every later use, whichever way control goes.
    filled(made, var, field) <--
        unread(made, var, n), if let Some(field) = s!().field_written(*made, *var, *n),
        if s!().precedes_later_uses(*var, *n);

    // A loop that writes at every index before any other use fills a whole vector.
    filled(made, var, cell::ALL) <-- holder(made, var), if s!().is_filled_by_loop(*made, *var);

    /// A field that one variable fills and another does not.
    relation exposed(ExpId, u32);
    relation wanted(ExpId, u32);
    wanted(made, field) <-- filled(made, _, field);
    exposed(made, field) <--
        wanted(made, field), holder(made, var), if s!().heirs(*var).is_none(), !filled(made, var, field);

    /// What the allocation puts in this field is never read.
    relation placeholder(ExpId, u32);
    placeholder(made, field) <-- wanted(made, field), !exposed(made, field);
}
