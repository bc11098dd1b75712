//! `narrow`: what a test or a completed primitive proves holds afterwards.
//!
//! A fact about an immutable variable and immutable fields holds for good, in closures too. Any other
//! is forgotten at whatever may write it. A call that may capture may also return again after any
//! write, so it forgets them all.

ascent::ascent_source! { proofs:
    /// What holds whenever control gets to a point. With no row, it never gets there.
    lattice holds(Point, Facts);
    /// The same when the `let` or the body at a point is given its value.
    lattice gives(Point, Target, Facts);

    // Nothing is known at the start. After an edit, a procedure starts with what it did before.
    holds(p, facts) <-- for (p, facts) in s!().starts();

    // A primitive has accepted its operands, a test says what each answer means, and a write forgets.
    holds(p.to(next), after) <-- holds(p, facts), for (next, after) in s!().steps(p.exp, facts);

    // Each arm of an `if` has what its answer means.
    holds(p.to(arm), after) <--
        holds(p, facts), if let Exp::If { test, then, otherwise, .. } = *s!().exp(p.exp),
        for (arm, truth) in [(then, true), (otherwise, false)],
        if let Some(after) = s!().branch(facts, test, truth, arm);

    // A procedure starts with what held for good when its closure was made.
    holds(p.to(body), s!().inside(facts, body)) <--
        holds(p, facts), if p.call.is_none(), for body in s!().bodies_to_survey(p.exp);

    // An atom, or a call of an unknown procedure, gives a value to whatever waits for one.
    gives(p.receiver(s!()), s!().target[p.exp], after) <--
        holds(p, facts), if let Some(after) = s!().result(p.exp, facts);

    // A `let` goes on with that.
    holds(p.to(body), s!().receive(facts, var, body)) <--
        gives(p, Target::Let, facts), if let Exp::Let { var, body, .. } = *s!().exp(p.exp);

    /// What a body has proved of its parameters and its result when it returns.
    lattice proves(Point, Facts);
    proves(p, s!().summary(facts, p.exp)) <-- gives(p, Target::Body, facts);

    /// A body, a call of it, and what holds at that call.
    lattice calls(Point, Point, Facts);
    calls(callee, p, facts.clone()) <-- holds(p, facts), if let Some(callee) = s!().callee(p.exp);

    // A small procedure that compares with a literal operand is surveyed again for that call.
    holds(callee, s!().literal_operands(call)) <-- calls(callee, _, _), if let Some(call) = callee.call;

    // One that an edit does not concern proves what it did before.
    proves(callee, proved) <-- calls(callee, _, _), if let Some(proved) = s!().proved_before(*callee);

    // The caller learns of its operands what the callee proved of its parameters.
    gives(p.receiver(s!()), s!().target[p.exp], after) <--
        calls(callee, p, facts), proves(callee, proved),
        if let Some(after) = s!().returned(p.exp, facts, proved);
}

ascent::ascent_source! { views:
    /// A *view*: the last address holds those values of the first that pass a filter. Evaluation
    /// filters what a configuration holds itself, and leaves the rest to views.
    relation view(Addr, Filter, Addr);
    /// An object that is in a view if its tag passes.
    relation candidate(Val, Filter, Addr);
    /// Such an object, and an address that can hold its tag.
    relation tag_at(Addr, Val, Filter, Addr);

    // An operand's view is of a reference, or of one object.
    relation viewed(Val, Filter, Addr);
    viewed(source, filter, to) <-- conf(c), for (source, filter, to) in m!().views(*c);
    view(source.referent(), filter, to) <-- viewed(source, filter, to), if source.tag() == Tag::Reference;
    candidate(source, filter, to) <-- viewed(source, filter, to), if source.tag() != Tag::Reference;

    // Most values pass or fail by what they are.
    heap(to, m!().sift(*filter, vs)) <-- view(a, filter, to), heap(a, vs);
    candidate(object, filter, to) <--
        view(a, filter, to), heap(a, vs), for object in m!().tagged_objects(*filter, vs);

    // A candidate passes by a tag that it has from the start, or by one that comes later.
    heap(to, Vals::one(*object)) <--
        candidate(object, filter, to), let tags = m!().shared_tags(*filter, *object),
        if m!().has_tag(*filter, &tags);
    tag_at(a, object, filter, to) <--
        candidate(object, filter, to), for a in m!().shared_tags(*filter, *object).references();
    heap(to, Vals::one(*object)) <-- tag_at(a, object, filter, to), heap(a, vs), if m!().has_tag(*filter, vs);

    // To look at a crowd's tag is to read that field.
    crowd_read(object, field, a) <--
        tag_at(a, object, _, _), if object.is_crowd(), if let Place::Cell(_, field) = m!().place(*a);
}
