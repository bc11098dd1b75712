//! Pushes, pops and their matching: section 6, and the fixed point of appendix C.
//!
//! All-pairs ε-closure is quadratic, and a pop needs only the ε-paths that start at a push's target.
//! `closure.rs` derives the rest on request. Every rule joins two relations at most, because Ascent
//! reorders only the first two.

ascent::ascent_source! { pushdown:
    /// An edge of the ε-closure graph that spans a whole call: the net stack change is ε.
    relation shortcut(Conf, Conf);
    /// The ε-closure from each *entry*: the root, a push's target, or a summarized procedure.
    relation path(Conf, Conf);
    /// A configuration that is about to return.
    relation returning(Conf);
    /// A return that an entry reaches with the stack that it began with.
    relation exit(Conf, Conf);
    /// `pred(ĉ, φ̂, ĉ′)`: ĉ′ reaches the return ĉ with net stack change φ̂₊.
    relation pred(Conf, Frame, Conf);

    // A non-tail call pushes a frame, and adds it to the summary.
    push(c, frame, next), conf(next), writes(w), path(next, next) <--
        conf(c), if m!().policy.pushdown, if let Some(&Exp::Let { call, body, .. }) = m!().exp(*c),
        let frame = m!().new_frame(*c, body, Stack::EMPTY),
        if let Some((next, w)) = m!().step(*c).push_summary(frame).goto(call);

    path(c, c) <-- root(c), if m!().policy.pushdown;
    path(entry, next) <-- path(entry, c), epsilon(c, next), if !m!().is_summarized(*next);
    path(entry, next) <-- path(entry, c), shortcut(c, next);

    returning(c) <-- conf(c), if m!().policy.pushdown, if m!().is_return(*c);
    exit(entry, c) <-- path(entry, c), returning(c);
    pred(c, frame, pusher) <-- push(pusher, frame, entry), exit(entry, c), if m!().is_live(*pusher);

    // A return pops the frame of a configuration that `pred` finds, and restores its summary.
    pop(c, frame, next), conf(next), writes(w), shortcut(pusher, next) <--
        pred(c, frame, pusher), if let Some(vs) = m!().returned(*c),
        if let Some((next, w)) = m!().step(*c).pop_to(*frame, *pusher).receive(*frame, vs);

    // From a capture to a call of its continuation, the net stack change is ε too.
    shortcut(c, next) <-- capture(c, k), throw(_, k, next), if m!().policy.pushdown;

    halts(c) <-- root(entry), exit(entry, c);
}
