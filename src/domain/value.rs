//! An abstract value: a tag and an index, in one word.

use super::Addr;
use syntax::signature::{Kind, Kinds};

/// What a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    Of(Kind),
    /// A bare continuation. Programs see only the library's closure around it.
    Continuation,
    /// Anything that unknown code made or holds.
    Unknown,
    /// A frame in the store, as in appendix A.
    Frame,
    /// Whatever the heap holds at a shared address.
    Reference,
    /// No value, but a remark on the set that it is in.
    Remark,
}

impl Tag {
    #[inline]
    const fn code(self) -> u32 {
        match self {
            Tag::Of(kind) => kind as u32,
            Tag::Continuation => 16,
            Tag::Unknown => 17,
            Tag::Frame => 18,
            Tag::Reference => 19,
            Tag::Remark => 20,
        }
    }

    /// The types that a value with this tag can have.
    #[inline]
    pub fn kinds(self) -> Kinds {
        match self {
            Tag::Of(kind) => Kinds::of(&[kind]),
            Tag::Continuation => Kinds::of(&[Kind::Procedure]),
            Tag::Unknown => Kinds::ANY,
            Tag::Frame | Tag::Reference | Tag::Remark => Kinds::NONE,
        }
    }
}

/// The kinds whose literals stay exact.
pub const LITERALS: Kinds = Kinds::of(&[Kind::Number, Kind::Char, Kind::String, Kind::Symbol]);
/// The kinds that are allocation sites with cells.
pub const OBJECTS: Kinds = Kinds::of(&[Kind::Pair, Kind::Vector, Kind::Record, Kind::Values]);

/// The kinds for which `unknown` stands only once they have escaped.
pub const ESCAPING: Kinds = OBJECTS.or(Kinds::of(&[Kind::Procedure]));

/// The kinds whose sites can be merged into crowds.
pub const SITES: Kinds = Kinds::of(&[Kind::Pair, Kind::Vector]);

/// The index is into the tag's table in [`Domain`](super::Domain). Index 0 is the kind's top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Val(pub(super) u32);

impl Val {
    const INDEX_BITS: u32 = 27;
    /// No table that a value indexes may grow past this.
    pub const INDICES: usize = 1 << Val::INDEX_BITS;
    pub const UNKNOWN: Val = Val::new(Tag::Unknown, 0);
    /// `count`: in a store, the address stands for one location.
    pub const ALONE: Val = Val::new(Tag::Remark, 0);
    /// `dynamic`: no frame binds the variable.
    pub const OUTERMOST: Val = Val::new(Tag::Remark, 1);
    /// `dynamic`: the stack does not tell what the variable holds.
    pub const UNSETTLED: Val = Val::new(Tag::Remark, 2);
    /// The indices of crowds start here.
    pub(super) const CROWDS: u32 = 1 << (Val::INDEX_BITS - 1);

    #[inline]
    pub const fn new(tag: Tag, index: u32) -> Val {
        Val(tag.code() << Val::INDEX_BITS | index)
    }

    /// Any value of the kind.
    #[inline]
    pub const fn top(kind: Kind) -> Val {
        Val::new(Tag::Of(kind), 0)
    }

    #[inline]
    pub const fn boolean(truth: bool) -> Val {
        Val::top(if truth { Kind::True } else { Kind::False })
    }

    #[inline]
    pub fn reference(addr: Addr) -> Val {
        Val::new(Tag::Reference, addr.0)
    }

    /// The address of a [`reference`](Self::reference).
    #[inline]
    pub fn referent(self) -> Addr {
        Addr(self.index())
    }

    #[inline]
    pub fn tag(self) -> Tag {
        match self.0 >> Val::INDEX_BITS {
            code @ 0..16 => Tag::Of(Kind::ALL[code as usize]),
            16 => Tag::Continuation,
            17 => Tag::Unknown,
            18 => Tag::Frame,
            19 => Tag::Reference,
            _ => Tag::Remark,
        }
    }

    #[inline]
    pub fn index(self) -> u32 {
        self.0 & (Val::INDICES as u32 - 1)
    }

    #[inline]
    pub fn is_top(self) -> bool {
        self.index() == 0
    }

    /// Whether it stands for many pair sites or vector sites: see `rules/graph/crowds.rs`.
    #[inline]
    pub fn is_crowd(self) -> bool {
        self.index() >= Val::CROWDS && self.is_one_of(SITES)
    }

    /// The crowd that is named after this site.
    #[inline]
    pub fn crowd(self) -> Val {
        Val(self.0 | Val::CROWDS)
    }

    /// The site that this crowd is named after.
    #[inline]
    pub fn founder(self) -> Val {
        Val(self.0 & !Val::CROWDS)
    }

    #[inline]
    pub fn is_one_of(self, kinds: Kinds) -> bool {
        kinds.has_number(self.0 >> Val::INDEX_BITS)
    }

    #[inline]
    pub(super) fn has_tag_of(self, other: Val) -> bool {
        (self.0 ^ other.0) >> Val::INDEX_BITS == 0
    }
}
