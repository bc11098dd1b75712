//! With a heap, ε-paths start afresh at each procedure entry. Otherwise each tail call would repeat
//! its callee's paths for every entry before it.

ascent::ascent_source! { entries:
    /// A call that enters a procedure whose ε-paths are summarized once for all its callers.
    relation enters(Conf, Conf);
    /// A return from such a procedure. Past the cap, one merged return stands for the rest.
    relation leaves(Conf, Conf);

    // A call of such a procedure starts a path, and each return on that path leaves it.
    enters(c, entry), path(entry, entry) <-- epsilon(c, entry), if m!().is_summarized(*entry);
    leaves(entry, out), conf(out), writes(w) <--
        exit(entry, c), if m!().is_summarized(*entry),
        if let Some((out, w)) = m!().leave(*entry, *c);

    // The call goes on to each. Under `auto`, a call with very many gets a merged return of its own.
    shortcut(c, next), conf(next), writes(w) <--
        enters(c, entry), leaves(entry, out), if m!().is_live(*c),
        if let Some((next, w)) = m!().come_back(*c, *out);
}
