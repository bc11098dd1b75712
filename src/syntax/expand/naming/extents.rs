//! The text in which each local name is in scope.
//!
//! A macro can put the user's forms in a scope that no form of the user's shows. So a scope's text is
//! found from the forms that were expanded in it.

use rustc_hash::FxHashMap;

use crate::expand::meaning::ScopeId;
use crate::expand::object::Syntax;
use crate::ids::IdVec;
use crate::source::{FileId, Span};

/// A file, or one transformer in it. A scope can have forms of several, and a name is seen in one.
type Part = (FileId, Option<usize>);

pub struct Extents<'e> {
    /// The user's top-level forms and the outermost transformers, both sorted.
    forms: &'e [Syntax],
    macros: &'e [Span],
    hulls: FxHashMap<(ScopeId, Part), Span>,
}

impl<'e> Extents<'e> {
    pub fn new(
        forms: &'e [Syntax],
        macros: &'e [Span],
        expanded: &[(ScopeId, Span)],
        outer: &IdVec<ScopeId, Option<ScopeId>>,
    ) -> Self {
        let mut extents = Self { forms, macros, hulls: FxHashMap::default() };
        for &(scope, span) in expanded {
            let part = extents.part(span);
            for scope in std::iter::successors(Some(scope), |&it| outer[it]) {
                let hull =
                    extents.hulls.entry((scope, part)).or_insert(Span { start: u32::MAX, ..span });
                if hull.contains(span) {
                    break;
                }
                (hull.start, hull.end) = (hull.start.min(span.start), hull.end.max(span.end));
            }
        }
        extents
    }

    fn part(&self, span: Span) -> Part {
        let after =
            self.macros.partition_point(|it| (it.file, it.start) <= (span.file, span.start));
        (span.file, after.checked_sub(1).filter(|&it| self.macros[it].contains(span)))
    }

    /// Where the name that `binder` binds in `scope` can be used. It takes in the blanks around those
    /// forms, as far as the end of the form that has them and the binder.
    pub fn of(&self, binder: Span, scope: ScopeId) -> Span {
        let Some(&hull) = self.hulls.get(&(scope, self.part(binder))) else { return binder };
        let both =
            Span { start: hull.start.min(binder.start), end: hull.end.max(binder.end), ..hull };
        let (mut items, mut around) = (self.forms, None);
        while let Some(item) = last_before(items, both).filter(|it| it.span.contains(both))
            && let Some((inner, _)) = item.dotted()
        {
            (items, around) = (inner, Some(item.span));
        }
        let Some(around) = around else { return hull };
        let before = items.iter().rev().map(|it| it.span).find(|it| it.start < hull.start);
        let start = before.map_or(hull.start, |it| it.end.min(hull.start));
        Span { start, end: around.end - 1, ..hull }
    }
}

/// The last of the sorted `forms` that does not start after `span` does.
fn last_before(forms: &[Syntax], span: Span) -> Option<&Syntax> {
    let is_before = |it: &Syntax| (it.span.file, it.span.start) <= (span.file, span.start);
    forms[..forms.partition_point(is_before)].last()
}
