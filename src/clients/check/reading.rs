//! What `check` works out from the text alone. Another thread can do that while the graph is built.

use std::rc::Rc;

use syntax::outline::Outline;
use syntax::program::Program;

use super::shape::Shape;
use super::success::Inferred;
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
    pub fn of(program: &'p Program) -> Self {
        let text = &Text::new(program, Rc::new(Outline::of(program)));
        let unseen = Unseen::of(text);
        let shape = Shape::of(text, |var| unseen.can_name(var));
        let hopeful =
            unseen.has_long_shots().then(|| Shape::of(text, |var| unseen.may_well_assign(var)));
        let inferred =
            Inferred::of(text, hopeful.as_ref().unwrap_or(&shape), &unseen, &Default::default());
        Reading { unseen, shape, hopeful, inferred }
    }
}
