//! What a program has proved of a value: the domain of `rules/graph/refinements/narrow.rs`.

use std::rc::Rc;

use syntax::program::RecordId;
use syntax::signature::{Kind, Kinds};

use super::value::{Tag, Val};

/// A field of the objects of one class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Field {
    /// See [`class`].
    pub of: Val,
    pub index: u32,
}

/// What stands for all the objects of a kind, or all the records of a type.
pub fn class(kind: Kind, record: Option<RecordId>) -> Val {
    Val::new(Tag::Of(kind), record.map_or(0, |record| record.0 + 1))
}

fn kind_of(val: Val) -> Kinds {
    val.tag().kinds()
}

/// A set of values, by their kinds, by literals and record types, and by the shapes of their fields.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// The kinds of which it has all but what is listed. Of the others it has only what is listed.
    open: Kinds,
    details: Option<Rc<Details>>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Details {
    /// Literals and record classes, sorted.
    listed: Vec<Val>,
    /// Sorted. A field that is left out can hold anything.
    fields: Vec<(Field, Shape)>,
}

impl Shape {
    /// Fields are followed this far, which is enough for `cadddr`.
    pub const DEEPEST: usize = 4;
    pub const ANY: Shape = Shape::of(Kinds::ANY);
    pub const NONE: Shape = Shape::of(Kinds::NONE);

    pub const fn of(kinds: Kinds) -> Shape {
        Shape { open: kinds, details: None }
    }

    /// The values that make an `if` go this way.
    #[inline]
    pub fn of_truth(truth: bool) -> Shape {
        const FALSE: Kinds = Kinds::of(&[Kind::False]);
        Shape::of(if truth { Kinds::ANY.without(FALSE) } else { FALSE })
    }

    /// One literal, or one class.
    #[inline]
    pub fn only(val: Val) -> Shape {
        match val.is_top() {
            true => Shape::of(kind_of(val)),
            false => Shape::new(Kinds::NONE, vec![val], Vec::new()),
        }
    }

    /// The objects whose `field` has this shape.
    pub fn holding(field: Field, contents: &Shape) -> Shape {
        let fields = vec![(field, contents.truncated(Shape::DEEPEST - 1))];
        Shape::only(field.of).with_fields(fields)
    }

    fn new(open: Kinds, listed: Vec<Val>, fields: Vec<(Field, Shape)>) -> Shape {
        let is_plain = listed.is_empty() && fields.is_empty();
        Shape { open, details: (!is_plain).then(|| Rc::new(Details { listed, fields })) }
    }

    fn with_fields(&self, mut fields: Vec<(Field, Shape)>) -> Shape {
        let empty = fields.iter().filter(|(_, contents)| contents.is_none());
        let flat = empty.fold(self.clone(), |flat, (field, _)| {
            flat.combine(&Shape::only(field.of), |ours, theirs| ours && !theirs)
        });
        fields.retain(|(field, contents)| !contents.is_any() && flat.admits(field.of));
        Shape::new(flat.open, flat.listed().to_vec(), fields)
    }

    #[inline]
    pub fn listed(&self) -> &[Val] {
        self.details.as_ref().map_or(&[], |details| &details.listed)
    }

    #[inline]
    pub fn fields(&self) -> &[(Field, Shape)] {
        self.details.as_ref().map_or(&[], |details| &details.fields)
    }

    pub fn field(&self, field: Field) -> Shape {
        let found = self.fields().iter().find(|(other, _)| *other == field);
        found.map_or(Shape::ANY, |(_, contents)| contents.clone())
    }

    #[inline]
    pub fn is_any(&self) -> bool {
        self.open == Kinds::ANY && self.details.is_none()
    }

    #[inline]
    pub fn is_none(&self) -> bool {
        self.open == Kinds::NONE && self.details.is_none()
    }

    /// The kinds of which it has all values, or all but a few.
    #[inline]
    pub fn open(&self) -> Kinds {
        self.open
    }

    /// The kinds of which it has any value.
    pub fn kinds(&self) -> Kinds {
        self.listed().iter().fold(self.open, |kinds, &val| kinds.or(kind_of(val)))
    }

    /// Whether it has a literal, or some of a class.
    #[inline]
    pub fn admits(&self, val: Val) -> bool {
        self.open.meets(kind_of(val)) != self.listed().binary_search(&val).is_ok()
    }

    /// The values that it does not have, fields aside.
    pub fn complement(&self) -> Shape {
        Shape::new(Kinds::ANY.without(self.open), self.listed().to_vec(), Vec::new())
    }

    /// A set operation on all but the fields.
    fn combine(&self, other: &Shape, keep: fn(bool, bool) -> bool) -> Shape {
        let (ours, theirs) = (self.open, other.open);
        let parts = [
            (keep(true, true), ours.without(ours.without(theirs))),
            (keep(true, false), ours.without(theirs)),
            (keep(false, true), theirs.without(ours)),
        ];
        let open = parts.iter().filter(|part| part.0).fold(Kinds::NONE, |all, part| all.or(part.1));
        let mut listed = [self.listed(), other.listed()].concat();
        listed.sort_unstable();
        listed.dedup();
        listed.retain(|&val| keep(self.admits(val), other.admits(val)) != open.meets(kind_of(val)));
        Shape::new(open, listed, Vec::new())
    }

    fn merge(&self, other: &Shape, flat: Shape, contents: impl Fn(Field) -> Shape) -> Shape {
        let mut fields: Vec<Field> =
            self.fields().iter().chain(other.fields()).map(|it| it.0).collect();
        if fields.is_empty() {
            return flat;
        }
        fields.sort_unstable();
        fields.dedup();
        flat.with_fields(fields.into_iter().map(|field| (field, contents(field))).collect())
    }

    /// The values that have both shapes.
    #[inline]
    pub fn and(&self, other: &Shape) -> Shape {
        match (&self.details, &other.details) {
            (None, None) => Shape::of(self.open.without(self.open.without(other.open))),
            _ => self.and_in_detail(other),
        }
    }

    fn and_in_detail(&self, other: &Shape) -> Shape {
        if other.is_any() || self == other {
            return self.clone();
        }
        if self.is_any() {
            return other.clone();
        }
        let flat = self.combine(other, |ours, theirs| ours && theirs);
        self.merge(other, flat, |field| self.field(field).and(&other.field(field)))
    }

    /// A shape that has the values of either.
    pub fn or(&self, other: &Shape) -> Shape {
        if self.is_any() || self == other {
            return self.clone();
        }
        if other.is_any() || (self.details.is_none() && other.details.is_none()) {
            return Shape::of(self.open.or(other.open));
        }
        let flat = self.combine(other, |ours, theirs| ours || theirs);
        let contents = |shape: &Shape, field: Field| match shape.admits(field.of) {
            true => shape.field(field),
            false => Shape::NONE,
        };
        self.merge(other, flat, |field| contents(self, field).or(&contents(other, field)))
    }

    fn edit_fields(&self, edit: impl Fn(Field, &Shape) -> Shape) -> Shape {
        if self.fields().is_empty() {
            return self.clone();
        }
        self.with_fields(
            self.fields().iter().map(|(field, old)| (*field, edit(*field, old))).collect(),
        )
    }

    /// Without what it says of fields more than `depth` deep.
    pub fn truncated(&self, depth: usize) -> Shape {
        self.edit_fields(|_, old| depth.checked_sub(1).map_or(Shape::ANY, |it| old.truncated(it)))
    }

    /// Without what it says of the fields that may have `changed`.
    pub fn forget(&self, changed: &impl Fn(Field) -> bool) -> Shape {
        self.edit_fields(|field, old| if changed(field) { Shape::ANY } else { old.forget(changed) })
    }

    /// The part that an analysis checks values against: their own kind, and one field as their tag.
    pub fn with_one_tag(&self) -> Shape {
        let tags = self.fields().iter().filter(|(_, contents)| !contents.listed().is_empty());
        let is_of_records =
            |shape: &Shape| shape.listed().iter().all(|it| it.tag() == Tag::Of(Kind::Record));
        let tag =
            tags.min_by_key(|(_, it)| (it.open != Kinds::NONE, is_of_records(it))).map(|it| it.0);
        self.edit_fields(
            |field, old| if Some(field) == tag { old.truncated(0) } else { Shape::ANY },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CAR: Field = Field { of: Val::top(Kind::Pair), index: 0 };

    fn symbol(index: u32) -> Shape {
        Shape::only(Val::new(Tag::Of(Kind::Symbol), index))
    }

    #[test]
    fn literals_are_added_and_taken_away() {
        let either = symbol(1).or(&symbol(2));
        assert_eq!(either.and(&symbol(1).complement()), symbol(2));
        assert!(either.and(&either.complement()).is_none());
        assert!(either.or(&symbol(1).complement()).is_any());
    }

    #[test]
    fn a_field_speaks_only_of_its_own_class() {
        let (tagged, null) = (Shape::holding(CAR, &symbol(1)), Shape::only(Val::top(Kind::Null)));
        assert_eq!(tagged.or(&null).field(CAR), symbol(1));
        assert!(tagged.or(&Shape::only(CAR.of)).field(CAR).is_any());
        assert_eq!(tagged.or(&null).and(&Shape::holding(CAR, &symbol(2)).or(&null)), null);
        assert_eq!(tagged.forget(&|_| true), Shape::only(CAR.of));
    }
}
