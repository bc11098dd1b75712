//! `why`: the steps by which values flow, and the shortest way from a value's origin to a variable.

ascent::ascent_source! { #[doc(hidden)] steps:
    /// Given: a primitive that reads or writes a field, and what its first operand can be.
    relation accesses(Conf, Vals);
    /// Given: a site that the heap has merged with others, and the value that stands for them.
    relation merged(Val, Val);
    /// Given: a value that unknown code holds.
    relation escaped(Val);
    /// Given, by `calls.rs`.
    relation point(Conf, ExpId);
    relation calls(Conf, ExpId, Routine);
    relation fails(Conf, ExpId, Routine);
    relation jumps(Conf, ExpId, Conf);

    /// The user's expression can move a value from the first holder to the second.
    relation step(Holder, Holder, Move, ExpId);

    // A `let` of an atom, a definition and a `set!` move a value to a variable.
    step(from, to, how, e) <--
        point(c, e), for (var, atom, how) in holders::bindings(m!(), *c),
        let from = holders::holder(m!(), *c, atom), let to = holders::variable(m!(), *c, var);

    // A call binds each parameter, and gathers the remaining operands in a list.
    step(from, to, how, e) <--
        calls(c, e, callee), for (from, to, how) in holders::arguments(m!(), *c, *callee);

    // A failure makes up the operands of its handler.
    step(Holder::Computed(*e), to, Move::Argument, e) <--
        fails(_, e, callee), for to in holders::parameters(m!(), *callee);

    // Its own operands are the irritants, where anything can see those.
    step(from, to, Move::Store, e) <--
        fails(c, e, callee), for (from, to) in holders::irritants(m!(), *c, *callee);

    // An atom in the last place of a `let` or a procedure gives it its value …
    step(from, to, Move::Return, e) <--
        point(c, e), if let Some(&Exp::Return(atom)) = m!().exp(*c),
        let from = holders::holder(m!(), *c, atom), let to = holders::receiver(m!(), *c);

    // … and so does a call there, or the handler of a failure.
    step(Holder::Result(*callee), to, Move::Result, e) <--
        (calls(c, e, callee) | fails(c, e, callee)), let to = holders::receiver(m!(), *c);

    // A continuation's operand becomes the value of its capture.
    step(from, to, Move::Throw, e) <--
        jumps(c, e, next), if let Some(Exp::Call { operands, .. }) = m!().exp(*c),
        if let Some(&Exp::Return(result)) = m!().exp(*next),
        let from = holders::holder(m!(), *c, operands.args[0]),
        let to = holders::holder(m!(), *next, result);

    // A primitive computes its result, or makes an object and fills it.
    step(from, to, how, e) <-- point(c, e), for (from, to, how) in holders::results(m!(), *c);

    /// The objects whose field a point reads or writes, in any context.
    lattice targets(Conf, Vals);
    targets(m!().point(*c), objects.clone()) <-- accesses(c, objects);

    // A load moves a value out of each such field, and a store into it.
    step(from, to, how, m!().blame(*c)) <--
        targets(c, objects), for (from, to, how) in holders::accesses(m!(), *c, objects);

    // A field of a crowd has what any member's has, and a write to it reaches every member.
    step(from, to, Move::Merge, m!().program.root) <--
        merged(member, crowd), for (from, to) in holders::merges(m!(), *member, *crowd);

    // Unknown code reads and writes every field of what it holds.
    step(from, to, Move::Unknown, m!().program.root) <--
        escaped(object), for (from, to) in holders::exposures(m!(), *object);
}

ascent::ascent_source! { #[doc(hidden)] chains:
    /// Given: the steps, each with its length.
    relation step(Holder, Holder, Length);
    /// Given: the values of a variable or an origin. Fields and results pass on whatever they get.
    relation holds(Holder, Vals);
    /// Given: the number of a variable that was asked about, a copy of it, and one of that copy's values.
    relation asked(usize, Holder, Val);

    /// The shortest way to the variable from a holder of the value, through holders of it alone.
    lattice distance(usize, Val, Holder, Dual<Length>);

    // The way ends at the variable, and grows backwards by a step from whatever can have the value.
    distance(var, val, copy, Dual(0)) <-- asked(var, copy, val);
    distance(var, val, from, Dual(rest.0 + length)) <--
        distance(var, val, to, rest), step(from, to, length), holds(from, vals), if may_be_among(*val, vals);
    distance(var, val, from, Dual(rest.0 + length)) <--
        distance(var, val, to, rest), step(from, to, length), !holds(from, _);
}
