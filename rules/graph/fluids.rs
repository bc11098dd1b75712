//! The handler, the winders and each parameter have the value that the innermost frame gave them.
//!
//! The library keeps each in a variable, a *fluid*, which it assigns around a call. The frame of that
//! call says so, and a read asks the stack. This is a stack summary whose mark is the innermost
//! binding. It is propagated, so it splits no configuration, and only to the entries that ask.
//!
//! Each parameter is a `Question`. The library's own fluids are one, and their kinds tell them apart.

ascent::ascent_source! { fluids:
    /// A configuration goes on by these kinds of answer to a question.
    relation needs(Conf, Question, Kinds);
    /// The same, with an entry whose stack it has.
    relation needed(Conf, Question, Kinds, Conf);
    /// Something needs the answers on the stack of this entry.
    relation asks(Conf, Question);

    // A read needs them, and so its entries ask.
    needs(c, question, kinds) <-- conf(c), if let Some((question, kinds)) = m!().fluid(*c);
    needed(entry, question, kinds, c), asks(entry, question) <-- needs(c, question, kinds), path(entry, c);

    /// Answers of these kinds on the stack of a call or a push hold for the entry that it leads to.
    relation leads(Conf, Question, Kinds, Conf);
    /// The same from the entry of that call or push.
    relation inherits(Conf, Question, Kinds, Conf);

    // A procedure has the stack of its call. A frame hides what it binds, if that is one location.
    leads(c, question, Kinds::ANY, entry) <--
        asks(entry, question), enters(c, entry), if m!().follows(*entry, *question);
    leads(c, question, kinds, next) <--
        asks(next, question), push(c, frame, next), if m!().is_live(*c),
        if let Some(kinds) = m!().shows(*frame, *question);
    inherits(entry, question, kinds, next), asks(entry, question) <--
        leads(c, question, kinds, next), path(entry, c);

    /// The top frame of an entry binds a fluid of these kinds to these values.
    relation binds(Conf, Question, Kinds, Vals);
    /// Such a binding that refers to an address. That of a parameter stays a reference.
    relation binds_through(Addr, Conf, Kinds);
    binds(next, question, kinds, vs), writes(w) <--
        asks(next, question), push(c, frame, next), if m!().is_live(*c),
        for (kinds, vs, w) in m!().bindings(*c, *frame, *question);
    binds_through(a, entry, kinds) <-- binds(entry, Question::Library, kinds, vs), for a in vs.references();

    /// The values that the innermost bindings can have at an entry, or a remark on why there is none.
    lattice innermost(Conf, Question, Vals);

    // They are those of its top frame or of the empty stack, and those that it inherits.
    innermost(entry, question, m!().passes(*question, *kinds, vs)) <-- binds(entry, question, kinds, vs);
    innermost(entry, Question::Library, vs.only(*kinds)) <-- binds_through(a, entry, kinds), heap(a, vs);
    innermost(entry, question, question.outermost()) <-- asks(entry, question), root(entry);
    innermost(entry, question, Vals::one(Val::UNSETTLED)) <-- asks(entry, question), if !m!().follows(*entry, *question);
    innermost(to, question, m!().passes(*question, *kinds, vs)) <--
        inherits(from, question, kinds, to), innermost(from, question, vs);

    /// A configuration that needs answers, and one of them.
    relation finds(Conf, Val);
    finds(c, val) <--
        needed(entry, question, kinds, c), innermost(entry, question, vs), for val in m!().picks(*question, *kinds, vs);

    // With the stack in the store, that is whatever was ever assigned.
    finds(c, val) <--
        needs(c, question, kinds), if !m!().policy.pushdown,
        let vs = m!().assigned(*c), for val in m!().picks(*question, *kinds, &vs);

    // A read goes on with the answer.
    epsilon(c, next), conf(next), writes(w) <--
        finds(c, val), if let Some((question, _)) = m!().fluid(*c),
        if let Some((next, w)) = m!().read_fluid(*c, question, *val);

    /// A configuration that can be under a handler, or under current ports of unknown code's. Nearly
    /// any can fail or print, so only these ask for that.
    relation watched(Conf);
    watched(c) <-- conf(c), if !m!().policy.pushdown && m!().program.on_failure.is_some();
    watched(next) <-- push(_, frame, next), if m!().watches(*frame);
    watched(next) <-- watched(c), (epsilon(c, next) | shortcut(c, next) | push(c, _, next));
}
