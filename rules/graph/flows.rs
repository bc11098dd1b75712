//! Flow sets, read off the finished graph.
//!
//! They come from `bound`, not from the stores: collection hides a variable that dies at once.

ascent::ascent_source! { flows:
    /// Everything that a variable can be bound to, in any context.
    lattice flows(VarId, Vals);

    /// The same in the configurations' own stores, where many bindings have the same references.
    lattice local(VarId, Vals);
    local(v, m!().sets[*set].clone()) <--
        for (a, set) in &graph!().bound, if !a.is(Home::Shared), if let Some(v) = m!().variable(*a);

    flows(v, graph!().resolve(vs)) <-- local(v, vs);
    flows(v, graph!().current(vs)) <-- for (a, vs) in graph!().heap.iter(), if let Some(v) = m!().variable(a);

    /// The procedures that a call can invoke, in any context.
    lattice targets(ExpId, Vals);

    targets(m!().confs[*c].exp, Vals::one(*f)) <--
        for (c, f) in &graph!().callee, if m!().procedure(*f).is_some();

    /// What the program can return.
    lattice result(Vals);

    result(vs) <--
        for (c,) in &graph!().halts, if let Some(set) = m!().returned(*c),
        let vs = graph!().resolve(&m!().sets[set]);
}
