//! The transitions that every analysis shares: sections 3 and 6, and what Scheme adds to them.
//!
//! `m!().step(c)` starts from the parts of `c`. `goto(e)` ends the transition: it restricts the
//! environment to `free(e)`, collects garbage where the analysis does, and interns the result.
//! Pushes and pops depend on where the stack lives: see `pushdown.rs` and `classical.rs`.

ascent::ascent_source! { transitions:
    /// The initial configuration.
    relation root(Conf);
    /// A reachable configuration.
    relation conf(Conf);
    /// A transition that leaves the stack as it is.
    relation epsilon(Conf, Conf);
    /// A transition that pushes a frame.
    relation push(Conf, Frame, Conf);
    /// A transition that pops a frame.
    relation pop(Conf, Frame, Conf);
    /// A transition that replaces the stack with that of a continuation.
    relation throw(Conf, Val, Conf);
    /// A configuration that captures its continuation.
    relation capture(Conf, Val);
    /// A value in the operator position of a call. Any but a procedure is blurred to its type.
    relation callee(Conf, Val);
    /// A feasible outcome of an `if`.
    relation branch(Conf, bool);
    /// A return with an empty stack.
    relation halts(Conf);
    /// What some transition binds.
    relation writes(Writes);
    /// An address is bound to values, in some store or in the heap.
    relation bound(Addr, Set);

    // Injection.
    root(c), conf(c) <-- if let Some((c, _)) = m!().inject();

    bound(a, vs) <-- writes(w), for &(a, vs) in &m!().writes[*w];

    // A call evaluates its operator …
    callee(c, f) <--
        conf(c), if let Some(&Exp::Call { f: operator, .. }) = m!().exp(*c),
        let vs = m!().values(*c, operator), for f in vs.callees();

    // … and enters each closure with the parameters bound. This is the paper's tail call.
    epsilon(c, next), conf(next), writes(w) <--
        callee(c, f), if let Some(Exp::Call { operands, .. }) = m!().exp(*c),
        if let Some(closure) = m!().procedure(*f),
        for clause in m!().clauses(closure.lambda, operands),
        let args = m!().eval_all(*c, operands),
        if let Some((next, w)) = m!().step(*c).enter(closure, clause, &args).goto(clause.body);

    // `if` takes only the feasible branches.
    branch(c, truth) <--
        conf(c), if let Some(&Exp::If { test, .. }) = m!().exp(*c),
        for truth in m!().values(*c, test).truths();

    epsilon(c, next), conf(next), writes(w) <--
        branch(c, truth), if let Some(&Exp::If { then, otherwise, .. }) = m!().exp(*c),
        let arm = if *truth { then } else { otherwise }, if !m!().survey.impossible.contains(&arm),
        if let Some((next, w)) = m!().step(*c).goto(arm);

    // A `let` of an atom needs no frame.
    epsilon(c, next), conf(next), writes(w) <--
        conf(c), if let Some(&Exp::Bind { var, value, body }) = m!().exp(*c),
        let vs = m!().eval(*c, value),
        if let Some((next, w)) = m!().step(*c).bind(var, vs).goto(body);

    // Known procedures are closed where they are used, so `letrec` only records their flows.
    epsilon(c, next), conf(next), writes(w) <--
        conf(c), if let Some(Exp::Fix { procedures, body }) = m!().exp(*c),
        if let Some((next, w)) = m!().step(*c).fix(procedures).goto(*body);

    // Any other recursive definition gets an address first, and a value later.
    epsilon(c, next), conf(next), writes(w) <--
        conf(c), if let Some(Exp::Declare { vars, body }) = m!().exp(*c),
        if let Some((next, w)) = m!().step(*c).declare(vars).goto(*body);

    // `set!` joins, unless `count` knows that the address stands for one location.
    epsilon(c, next), conf(next), writes(w) <--
        conf(c), if let Some(&Exp::Set { var, value, body }) = m!().exp(*c),
        let vs = m!().eval(*c, value),
        if let Some((next, w)) = m!().step(*c).assign(var, vs).goto(body);

    // A continuation is a capture site with what the configuration knows of its stack …
    epsilon(c, next), conf(next), writes(w), capture(c, k) <--
        conf(c), if let Some(&Exp::Capture { var, body, .. }) = m!().exp(*c),
        let k = m!().capture(*c),
        let vs = m!().one(k),
        if let Some((next, w)) = m!().step(*c).bind(var, vs).goto(body);

    // … and calling it returns from that site, with the caller's store.
    throw(c, k, next), conf(next), writes(w) <--
        callee(c, k), if let Some(continuation) = m!().continuation(*k),
        if let Some(Exp::Call { operands, .. }) = m!().exp(*c),
        if let [value] = *operands.args,
        if let Exp::Capture { result, resume, .. } = m!().program.exps[continuation.exp].exp,
        let vs = m!().eval(*c, value),
        if let Some((next, w)) = m!().step(*c).reinstate(continuation).bind(result, vs).goto(resume);
}
