//! Summaries propagated over a finished graph. No state is split, so this suits any pushdown
//! analysis, and gives the union of the summaries that can hold.
//!
//! Every configuration on an ε-path has the stack of the path's entry, so marks are kept for entries
//! alone. Pops and throws need no rule: each ends a shortcut, and so is on the path that it goes
//! back to. `s` numbers the summaries, and `summaries!()` runs their rules.

ascent::ascent_source! { propagation:
    /// Given: the graph's edges of these names.
    relation push(Conf, Frame, Conf);
    relation enters(Conf, Conf);

    /// The second entry's stack is the first's under one more frame.
    relation grows(Conf, Frame, Conf);
    grows(entry, frame, next) <-- for (entry, c) in &graph!().path, push(c, frame, next);

    /// The second entry is a summarized procedure that is called on the first's stack.
    relation shares(Conf, Conf);
    shares(entry, callee) <-- for (entry, c) in &graph!().path, enters(c, callee);

    /// The marks of every stack that an entry can begin with.
    lattice marks(Conf, usize, Marks);
    marks(root, s, Marks::empty_stack()) <--
        if let Some(root) = graph!().root, for s in 0..summaries!().len();
    marks(callee, s, below) <-- marks(entry, s, below), shares(entry, callee);
    marks(next, s, above) <--
        marks(entry, s, below), grows(entry, frame, next),
        let above = summaries!().push(&mut m!().domain, *s, *frame, below, *next);

    // Unknown code need have no frame, and `unknown` can be the very procedure that it calls.
    shares(entry, next) <-- grows(entry, frame, next), if m!().is_unknown_frame(*frame);

    /// A site that was asked about runs on an entry's stack.
    relation runs_on(Conf, Site);
    runs_on(entry, site) <-- for (entry, c) in &graph!().path, if let Some(site) = asked!(m!(), *c);

    /// The marks of every stack that a site can run on.
    lattice holds(Site, usize, Marks);
    holds(site, s, found) <-- marks(entry, s, found), runs_on(entry, site);
}
