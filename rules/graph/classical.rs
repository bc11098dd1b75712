//! Pushes and pops with the stack in the store: appendix A.

ascent::ascent_source! { classical:
    // A non-tail call joins its frame into the store, at a return pointer of the `let`'s own.
    push(c, frame, next), conf(next), writes(w) <--
        conf(c), if !m!().policy.pushdown, if let Some(&Exp::Let { call, body, .. }) = m!().exp(*c),
        let below = m!().confs[*c].stack,
        let frame = m!().new_frame(*c, body, below),
        if let Some((next, w)) = m!().step(*c).store_frame(frame).goto(call);

    // A return goes to every frame at its return pointer. This is where returns merge.
    pop(c, frame, next), conf(next), writes(w) <--
        conf(c), if !m!().policy.pushdown, if let Some(vs) = m!().returned(*c),
        for frame in m!().stored_frames(*c),
        if let Some((next, w)) = m!().step(*c).pop(frame).receive(frame, vs);

    halts(c) <--
        conf(c), if !m!().policy.pushdown,
        if m!().is_return(*c) && m!().confs[*c].stack == Stack::EMPTY;
}
