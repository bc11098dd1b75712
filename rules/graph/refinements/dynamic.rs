//! `dynamic`: a parameter has the value that the innermost frame gave it.
//!
//! The library keeps each in a fluid. This finds them, and `rules/graph/fluids.rs` does the rest.

ascent::ascent_source! { parameters:
    /// A variable that some frame binds.
    relation fluid(VarId);
    fluid(var) <-- for &e in s!().all(), if let Some(p) = s!().primitive(e), if let Some((var, _)) = p.unbinds();

    /// The first place at top level that a continuation can come back to.
    lattice reentered(Dual<u32>);
    reentered(Dual(u32::MAX));
    reentered(Dual(s!().position[e])) <--
        for &e in s!().all(), if s!().outline.owner[e].is_none() && s!().may_return_twice(e);

    /// A call at top level that comes before it, and so runs at most once.
    relation once(ExpId);
    once(e) <--
        reentered(first), for &e in s!().all(),
        if s!().outline.owner[e].is_none() && s!().position[e] < first.0 && s!().clause(e).is_some();
}
