//! The transitions of primitives: one rule for each way in which they use the store.

ascent::ascent_source! { primitives:
    /// What a primitive sees of its operands. `heap.rs` adds what their references lead to.
    lattice seen(Conf, Seen);

    seen(c, operands) <--
        conf(c), if let Some(p) = m!().primitive(*c),
        let operands = m!().see(*c, &p);

    /// Arithmetic, tests, input and output touch no cell, and give this result.
    relation yields(Conf, Set);
    yields(c, result) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Scalar),
        for result in m!().results(*c, &p, operands);
    epsilon(c, next), conf(next), writes(w) <--
        yields(c, result), if let Some(p) = m!().primitive(*c),
        if let Some((next, w)) = m!().step(*c).bind(p.var, *result).goto(p.body);

    /// `cons`, `list`, `vector` and constructors allocate at their site.
    relation allocates(Conf);
    allocates(c) <-- seen(c, operands), if m!().applied(*c, operands, Class::Allocate).is_some();
    epsilon(c, next), conf(next), writes(w) <--
        allocates(c), if let Some(p) = m!().primitive(*c),
        if let Some((next, w)) = m!().step(*c).allocate(&p).goto(p.body);

    /// `car`, `vector-ref` and accessors read this field.
    relation loads(Conf, u32);
    loads(c, field) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Load),
        if m!().fluid(*c).is_none(), for field in m!().fields_used(&p, operands);
    epsilon(c, next), conf(next), writes(w) <--
        loads(c, field), if let Some(p) = m!().primitive(*c),
        if let Some(step) = m!().step(*c).load(&p, *field),
        if let Some((next, w)) = step.goto(p.body);

    /// `set-car!`, `vector-set!` and modifiers write this field.
    relation stores(Conf, u32);
    stores(c, field) <--
        seen(c, operands), if let Some(p) = m!().applied(*c, operands, Class::Store),
        for field in m!().fields_used(&p, operands);
    epsilon(c, next), conf(next), writes(w) <--
        stores(c, field), if let Some(p) = m!().primitive(*c),
        if let Some((next, w)) = m!().step(*c).store(&p, *field).goto(p.body);
}
