//! `dependence`: the mutable locations that a procedure may read or write while it is on the stack.
//!
//! Effects are summed up for each configuration that enters a procedure, not for each procedure. So
//! a caller gets only the effects that its own operands can cause, as far as the graph tells.

ascent::ascent_source! { #[doc(hidden)] dependence:
    /// Given: an ε edge into the body of a procedure: a call, in tail position or not, or a failure.
    relation entering(Conf, Conf);
    /// Given: a step within one body. It passes over calls, so returns need no matching.
    relation local(Conf, Conf);
    /// Given: a primitive that reads a field, and what its first operand can be.
    relation loads(Conf, Vals);
    /// Given: a site that the heap has merged with others, and the value that stands for them.
    relation merged(Val, Val);
    /// Given, by `reach.rs`.
    relation reaches(Val, Vals);
    relation global(Vals);
    relation given(LambdaId, Vals);
    relation changes(Conf, Vals);

    /// A primitive that does more than read or write a field.
    relation effectful(Conf);
    effectful(c) <-- for c in m!().confs.ids(), if locations::is_effectful(m!(), c);

    /// What unknown code can read and write.
    lattice exposed(Vals);

    // That is the world, all text, and every field of what it holds.
    exposed(locations::outside());
    exposed(fields) <-- reaches(Val::UNKNOWN, found), let fields = locations::fields(m!(), found);

    /// A configuration that may write any of that.
    relation writes_exposed(Conf);

    // It is unknown code, or writes to an object that came from there.
    writes_exposed(c) <-- effectful(c), if m!().hands_over(*c);
    writes_exposed(c) <-- changes(c, objects), if objects.contains(Val::UNKNOWN);

    /// The locations that a configuration writes.
    lattice writes(Conf, Vals);

    // `set!` writes a variable, unless it is the definition that gives it its first value.
    writes(c, Vals::one(location)) <--
        for c in m!().confs.ids(), if let Some(var) = m!().assignment(c),
        if let Some(location) = m!().location(c, var);

    // `set-car!` and its kin write a field, and other primitives a string, a bytevector or the world.
    writes(c, fields) <-- changes(c, objects), let fields = locations::accessed(m!(), *c, objects);
    writes(c, changed) <-- effectful(c), if let Some(changed) = locations::changed_by(m!(), *c);
    writes(c, all.clone()) <-- writes_exposed(c), exposed(all);

    /// A field of a crowd, and the same field of a member. Each stands for the other.
    relation aliases(Val, Val);
    aliases(crowds, members), aliases(members, crowds) <--
        merged(member, crowd), for field in m!().fields(*member),
        if let Some(site) = m!().node(*member),
        let crowds = sites::field(m!(), *crowd, field), let members = sites::field(m!(), site, field);

    /// The locations that something writes.
    lattice written(Vals);
    written(all.clone()) <-- writes(_, all);

    /// Those, and their aliases. To read any other location is no effect.
    lattice mutable(Vals);
    mutable(all.clone()) <-- written(all);
    mutable(Vals::one(*alias)) <-- written(all), aliases(location, alias), if all.contains(*location);

    /// The sites inside the operands of a primitive such as `equal?` or `display`.
    lattice inspects(Conf, Vals);
    inspects(c, found.clone()) <--
        effectful(c), for node in locations::inspected(m!(), *c), reaches(node, found);

    /// Locations that a configuration reads, of which some can be mutable.
    relation looks_at(Conf, Vals);
    /// A configuration that may read whatever unknown code can.
    relation reads_exposed(Conf);

    // An expression reads the assigned variables that it evaluates.
    looks_at(c, Vals::one(location)) <--
        for c in m!().confs.ids(), for var in locations::assigned_operands(m!(), c),
        if let Some(location) = m!().location(c, var);

    // `car` and its kin read a field. Most fields are never written, and are dismissed at once.
    looks_at(c, fields) <--
        mutable(all), let among = Fields::among(m!(), all), loads(c, objects), if among.concern(m!(), *c),
        let fields = locations::accessed(m!(), *c, objects);

    // Other primitives read text and the world, and the fields of what they inspect.
    looks_at(c, read) <-- effectful(c), if let Some(read) = locations::read_by(m!(), *c);
    looks_at(c, among.inside(m!(), *c, found)) <--
        mutable(all), let among = Fields::among(m!(), all), inspects(c, found);

    // Unknown code reads what it holds. So may whatever looks into an object that came from there.
    reads_exposed(c) <-- effectful(c), if m!().hands_over(*c);
    reads_exposed(c) <-- loads(c, objects), if objects.contains(Val::UNKNOWN) && m!().reads_field(*c);
    reads_exposed(c) <-- inspects(c, found), if found.contains(Val::UNKNOWN);
    looks_at(c, all.clone()) <-- reads_exposed(c), exposed(all);

    /// What a configuration does itself.
    relation does(Conf, Access, Vals);
    does(c, Access::Write, found.clone()) <-- writes(c, found);
    does(c, Access::Read, found) <--
        mutable(all), looks_at(c, read), if read.meets(all),
        let found = read.iter().filter(|&location| all.contains(location)).collect::<Vals>();

    /// A configuration that enters a procedure, and one in the body that it runs.
    relation runs(Conf, Conf);
    runs(entry, entry) <-- entering(_, entry);
    runs(entry, next) <-- runs(entry, c), local(c, next);

    /// The body that the first configuration enters goes on to enter the second.
    relation enters(Conf, Conf);
    enters(entry, callee) <-- runs(entry, c), entering(c, callee);

    /// What can happen from an entry until its return.
    lattice effect(Conf, Access, Vals);

    // That is what its body does, and all that happens in its callees.
    effect(entry, access, found.clone()) <-- does(c, access, found), runs(entry, c);
    effect(entry, access, found.clone()) <-- enters(entry, callee), effect(callee, access, found);

    /// The same for a procedure of the user's, over all its entries.
    lattice depends(LambdaId, Access, Vals);
    depends(lambda, access, found.clone()) <--
        effect(entry, access, found), let routine = m!().routine(*entry),
        if routine.is_users(), if let Some(lambda) = routine.lambda;

    /// The locations among those that can exist before the call. With none, the procedure is pure.
    lattice visible(LambdaId, Vals);

    // Any code can find them, or this procedure is given them.
    visible(lambda, locations::old(m!(), found, all)) <-- global(all), depends(lambda, _, found);
    visible(lambda, locations::old(m!(), found, all)) <-- given(lambda, all), depends(lambda, _, found);
}
