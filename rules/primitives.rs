//! The transitions of primitives: one rule for each way in which they use the store.

ascent::ascent_source! { primitives:
    /// What a primitive sees of its operands. `heap.rs` adds what their references lead to.
    lattice seen(Conf, Seen);
    /// The result of a primitive that touches no cell.
    relation yields(Conf, Set);

    seen(c, operands) <--
        conf(c), if let Some(p) = m!().primitive(*c),
        let operands = m!().see(*c, &p);

    fails(c) <--
        seen(c, operands), if m!().on_failure.is_some(),
        if let Some(p) = m!().primitive(*c), if m!().may_fail(&p, operands);

    // Arithmetic, tests, input and output.
    yields(c, result) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Scalar),
        if let Some(result) = m!().scalar(*c, &p, operands);

    epsilon(c, next), conf(next), writes(w) <--
        yields(c, result), if let Some(p) = m!().primitive(*c),
        if let Some((next, w)) = m!().step(*c).bind(p.var, *result).goto(p.body);

    // `cons`, `list`, `vector` and constructors allocate at their site.
    epsilon(c, next), conf(next), writes(w) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Allocate),
        if let Some((next, w)) = m!().step(*c).allocate(&p).goto(p.body);

    // `car`, `vector-ref` and accessors read a cell of each object that the operand can be.
    epsilon(c, next), conf(next), writes(w) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Load),
        if let Some(step) = m!().step(*c).load(&p, &operands.operand(0)),
        if let Some((next, w)) = step.goto(p.body);

    // `set-car!`, `vector-set!` and modifiers join into that cell.
    epsilon(c, next), conf(next), writes(w) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Store),
        if let Some((next, w)) = m!().step(*c).store(&p, &operands.operand(0)).goto(p.body);

    // Unknown code keeps what it is given, and may change it.
    epsilon(c, next), conf(next), writes(w) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Escape),
        if let Some((next, w)) = m!().step(*c).hand_over(&p).goto(p.body);
}
