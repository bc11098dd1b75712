//! What unknown code holds, and where it runs. What it does is `src/builtins/scheme/unknown.scm`.
//!
//! `unknown` stands for all that has escaped. So an address of the heap that has `unknown` takes in
//! nothing that has, and an escaped procedure is called from the one place in that model.

ascent::ascent_source! { unknown:
    // Unknown code keeps what it is given.
    epsilon(c, next), conf(next), writes(w) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Escape),
        if let Some((next, w)) = m!().step(*c).hand_over(&p).goto(p.body);

    /// An object in the heap that unknown code holds.
    relation escaped(Val);

    // It can call the procedures, and holds each member of a crowd.
    heap(m!().held(), m!().worth_calling(vs)) <-- heap(a, vs), if *a == Addr::ESCAPED;
    escaped(object) <-- heap(a, vs), if *a == Addr::ESCAPED, for object in vs.only(OBJECTS).iter();
    heap(Addr::ESCAPED, Vals::one(*member)) <-- escaped(crowd), crowded(member, crowd);

    // It can read each field, and write anything there.
    bound(Addr::ESCAPED, m!().shared_field(*object, field)), bound(cell, m!().one(Val::UNKNOWN)) <--
        escaped(object), if !object.is_crowd(), for field in m!().fields(*object),
        for cell in m!().cells_for_writing(*object, field);

    /// A call through an address, in a run where `auto` must give up very many callees.
    relation may_spill(Addr, Conf);
    may_spill(a, c) <-- calls_through(a, c), if m!().policy.spills;

    // They escape, and their calls go to unknown code instead.
    bound(Addr::ESCAPED, m!().one(Val::reference(*a))), bound(a, m!().one(Val::UNKNOWN)) <--
        may_spill(a, c), heap(a, vs), if m!().spills(*c, *a, vs);

    /// A primitive that works on a port of unknown code's, which can be a custom one.
    relation interrupted(Conf);

    // That port is an operand, or the current one.
    interrupted(c) <-- seen(c, operands), if m!().has_unknown_port(*c, operands);
    needs(c, Question::Library, PORTS) <-- watched(c), if m!().uses_current_port(*c);
    interrupted(c) <-- finds(c, port), if *port == Val::UNKNOWN;

    // It can call unknown code, and go on when that returns.
    push(c, frame, next), conf(next), writes(w) <--
        interrupted(c), if let Some(p) = m!().primitive(*c).filter(|p| p.port().is_some()),
        let below = if m!().policy.pushdown { Stack::EMPTY } else { m!().confs[*c].stack },
        let frame = m!().new_frame(*c, p.body, below),
        if let Some((next, w)) = m!().step(*c).call_unknown(frame);
    path(next, next) <-- interrupted(c), push(c, _, next), if m!().policy.pushdown;
}
