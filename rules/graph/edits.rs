//! After an edit, the tuples that led into retired configurations fire again, and the other rules go
//! on from there. In a first run there are none.

ascent::ascent_source! { calls:
    // A call enters the new body of its callee, or is thrown to the new return from its capture.
    callee(c, f) <-- for (c, f) in std::mem::take(&mut m!().again.callee);
}

ascent::ascent_source! { hooks:
    // A failure calls its handler, and a port runs unknown code.
    finds(c, val) <-- for (c, val) in std::mem::take(&mut m!().again.hooks.finds);
    interrupted(c) <-- for (c,) in std::mem::take(&mut m!().again.hooks.interrupted);

    // A callee that takes other operands now is to blame for its call.
    blames_through(a, c, index, to) <-- for (a, c, index, to) in std::mem::take(&mut m!().again.hooks.blames_through);
}
