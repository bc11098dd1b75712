//! The shared heap of `adaptive` and `global`. In the paper's analyses no address is shared, and
//! these rules derive nothing.
//!
//! A configuration holds a *reference* to a shared address, never its contents so far. What needs
//! the contents waits on the address, and goes on once for each new outcome.

ascent::ascent_source! { heap:
    /// A shared address holds these values. Its data structure is a lattice with a delta: a round
    /// sees only the values that are new at each address, and a new reader gets all the others.
    #[ds(provider)]
    relation heap(Addr, Vals);
    /// The second address holds whatever the first does.
    relation copy(Addr, Addr);

    heap(a, vs) <--
        bound(a, set), if a.is(Home::Shared),
        let vs = m!().sets[*set].without(Tag::Reference), if !vs.is_empty();
    copy(from, a) <--
        bound(a, set), if a.is(Home::Shared),
        for from in m!().sets[*set].references(), if from != *a;
    heap(to, vs.clone()) <-- copy(from, to), heap(from, vs);

    /// A call whose operator refers to an address.
    relation calls_through(Addr, Conf);
    calls_through(a, c) <--
        conf(c), if let Some(&Exp::Call { f, .. }) = m!().shared_exp(*c),
        for a in m!().values(*c, f).references();
    callee(c, f) <--
        calls_through(a, c), heap(a, vs), let called = m!().called(*c, *a, vs), for f in called.callees();

    /// An `if` whose test refers to an address.
    relation tests_through(Addr, Conf);
    tests_through(a, c) <--
        conf(c), if let Some(&Exp::If { test, .. }) = m!().shared_exp(*c),
        for a in m!().values(*c, test).references();
    branch(c, truth) <-- tests_through(a, c), heap(a, vs), for truth in vs.truths();

    /// A primitive whose operand refers to an address, and the kinds of value that it tells apart.
    relation sees_through(Addr, Conf, u32, Kinds);
    sees_through(a, c, index as u32, exact) <--
        conf(c), if let Some(p) = m!().shared_exp(*c).and_then(Primitive::of),
        for (index, exact, vs) in m!().inspected(*c, &p), for a in vs.references();
    seen(c, Seen::one(*index as usize, *exact, vs)) <--
        sees_through(a, c, index, exact), heap(a, vs);

    /// A load whose operand refers to an address: its primitive, its field, and where its values go.
    relation loads_through(Addr, ExpId, u32, Addr);
    loads_through(a, m!().confs[*c].exp, field, m!().loaded(*c, p.var)) <--
        loads(c, field), if let Some(p) = m!().shared_exp(*c).and_then(Primitive::of),
        for a in m!().values(*c, p.operands.args[0]).references();

    // It gets that field of each object there.
    bound(to, found) <--
        loads_through(a, e, field, to), heap(a, vs),
        if let Some(found) = m!().select_shared(*e, *field, vs);

    /// A store whose operand refers to an address: its primitive, its field, and what it writes.
    relation stores_through(Addr, ExpId, u32, Set);
    stores_through(a, m!().confs[*c].exp, field, m!().stored(*c, &p)) <--
        stores(c, field), if let Some(p) = m!().shared_exp(*c).and_then(Primitive::of),
        for a in m!().values(*c, p.operands.args[0]).references();

    // It writes that field of each object there.
    bound(cell, value) <--
        stores_through(a, e, field, value), heap(a, vs), for cell in m!().cells_written(*e, *field, vs);
}
