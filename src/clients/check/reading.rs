//! What `check` works out from the text alone. Another thread can do that while the graph is built.

use std::rc::Rc;

use syntax::outline::Outline;
use syntax::program::Program;

use super::shape::Shape;
use super::success::{Earlier, Inferred};
use super::unseen::Unseen;
use crate::text::Text;

pub struct Reading<'p> {
    pub(super) unseen: Unseen,
    pub(super) shape: Shape<'p>,
    /// The shape if unseen code makes no unlikely assignment, where that differs.
    pub(super) hopeful: Option<Shape<'p>>,
    /// The success types, by the more hopeful of the two.
    pub(super) inferred: Inferred,
}

impl<'p> Reading<'p> {
    /// With what is known of an `earlier` version, only what the edit concerns is inferred again.
    pub fn of(program: &'p Program, outline: Rc<Outline>, earlier: Option<Earlier>) -> Self {
        let text = &Text::new(program, outline);
        let unseen = Unseen::of(text);
        let shape = Shape::of(text, |var| unseen.can_name(var));
        let hopeful =
            unseen.has_long_shots().then(|| Shape::of(text, |var| unseen.may_well_assign(var)));
        let likeliest = hopeful.as_ref().unwrap_or(&shape);
        let inferred = Inferred::of(text, likeliest, &unseen, &Default::default(), earlier);
        Reading { unseen, shape, hopeful, inferred }
    }

    pub fn into_earlier(self) -> Earlier {
        self.inferred.into_earlier()
    }
}
