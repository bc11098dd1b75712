//! What queries are given that takes a fixed point of its own.

ascent::ascent_source! { #[doc(hidden)] awaited:
    /// Given, by `calls.rs`.
    relation calls(Conf, ExpId, Routine);
    relation tail_calls(Routine, Routine);

    /// A built-in routine that can run under a frame of the same built-in call.
    relation awaited(Routine);
    awaited(callee) <--
        calls(c, _, callee), if !callee.is_users() && !m!().is_users(*c) && !m!().is_tail(*c);
    awaited(callee) <-- awaited(caller), tail_calls(caller, callee), if !callee.is_users();
}

ascent::ascent_source! { #[doc(hidden)] raises:
    /// Given: a routine that raises, whether it is `raise-continuable`, and the sorts that it raises.
    relation raiser(Routine, bool, Sorts);
    /// Given: it can call the handler that this call of the user's installs.
    relation handled_at(Routine, ExpId);
    /// Given at first: it can find no handler. Unknown code need have none.
    relation lost(Routine);

    /// What the handler of a call raises in its turn is lost.
    relation lost_at(ExpId, bool, Sorts);
    lost_at(site, continuable, sorts) <-- lost(it), raiser(it, continuable, sorts), if let Some(site) = it.site;

    // A `guard` raises again what no clause fits. Any handler raises if it returns to a plain `raise`.
    lost(it) <--
        lost_at(site, again, declined), handled_at(it, site), raiser(it, continuable, sorts),
        if if *again { sorts.meets(*declined) } else { !continuable };
}
