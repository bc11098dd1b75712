//! What a primitive accepts and does, in the terms that an analysis needs.

use crate::datum::Form;

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident => $name:literal,)*) => {
        /// The disjoint types of values.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum Kind {
            $($(#[$doc])* $kind,)*
        }

        impl Kind {
            pub const ALL: [Kind; 16] = [$(Kind::$kind),*];

            /// The name that results and messages use.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

kinds! {
    False => "#f",
    True => "#t",
    Null => "()",
    Unspecified => "unspecified",
    Eof => "eof",
    Bytevector => "bytevector",
    Port => "port",
    Number => "number",
    Char => "char",
    String => "string",
    Symbol => "symbol",
    Pair => "pair",
    Vector => "vector",
    Record => "record",
    /// Zero or several values on their way to `call-with-values`. Its one field is their list.
    Values => "values",
    Procedure => "procedure",
}

/// A set of [`Kind`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Kinds(u16);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const ANY: Kinds = Kinds(u16::MAX);
    pub const BOOLEAN: Kinds = Kinds::of(&[Kind::False, Kind::True]);
    pub const LIST: Kinds = Kinds::of(&[Kind::Null, Kind::Pair]);

    #[inline]
    pub const fn of(mut kinds: &[Kind]) -> Kinds {
        let mut bits = 0;
        while let [first, rest @ ..] = kinds {
            (bits, kinds) = (bits | 1 << *first as u8, rest);
        }
        Kinds(bits)
    }

    pub const fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub const fn without(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }

    pub const fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub const fn has(self, kind: Kind) -> bool {
        self.meets(Kinds::of(&[kind]))
    }

    /// Whether it has the kind with this place in [`Kind::ALL`], if there is one.
    #[inline]
    pub const fn has_number(self, number: u32) -> bool {
        self.0 as u32 >> (number % u32::BITS) & 1 != 0
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Kind> {
        let rest = |&bits: &u16| Some(bits & bits.wrapping_sub(1));
        let all = std::iter::successors(Some(self.0), rest).take_while(|&bits| bits != 0);
        all.map(|bits| Kind::ALL[bits.trailing_zeros() as usize])
    }
}

/// All that the expander and the analyses know of a primitive. Its code is the concrete machine's.
#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub name: &'static str,
    pub signature: Signature,
}

/// A row of the table of primitives.
#[derive(Clone, Copy, Debug)]
pub struct PrimId(pub &'static Declaration);

impl PrimId {
    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn signature(self) -> &'static Signature {
        &self.0.signature
    }
}

impl PartialEq for PrimId {
    fn eq(&self, other: &PrimId) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for PrimId {}

/// A primitive fails on a count or a kind of operand that its signature does not accept.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub required: &'static [Kinds],
    pub optional: &'static [Kinds],
    pub rest: Option<Kinds>,
    /// It can fail on accepted operands too: an index out of range, a closed port.
    pub partial: bool,
    pub transfer: Transfer,
    pub effect: Effect,
}

impl Signature {
    pub fn accepts_count(&self, count: usize) -> bool {
        count >= self.required.len()
            && (self.rest.is_some() || count <= self.required.len() + self.optional.len())
    }

    /// The kinds accepted as operand `index`.
    pub fn operand(&self, index: usize) -> Kinds {
        let listed = self.required.iter().chain(self.optional).nth(index).copied();
        listed.or(self.rest).unwrap_or(Kinds::NONE)
    }
}

/// How a primitive's result follows from its operands.
#[derive(Clone, Copy, Debug)]
pub enum Transfer {
    /// Any value of these kinds, none of which has cells. With no kinds, it never returns.
    Scalar(Kinds),
    /// A boolean, which the function decides for literal operands where it can.
    Test(fn(&[&Form]) -> Option<bool>),
    /// A type predicate: it can be true on `may`, and is always true on `must`.
    Is {
        may: Kinds,
        must: Kinds,
    },
    Same(Sameness),
    /// A new object whose fields are the operands: `cons`, `%values`.
    Make(Kind),
    /// `list`.
    List,
    /// `vector`.
    Vector,
    /// `(make-vector n [fill])`. Without a fill it is unspecified, or with `blank`, nothing at all.
    MakeVector {
        blank: bool,
    },
    /// A field of the first operand. A vector has the one field 0.
    Get(Kind, u32),
    /// Stores the last operand in a field of the first; the result is unspecified.
    Put(Kind, u32),
    /// The first operand, as far as the signature accepts it.
    Single,
    /// A fresh datum of any shape, or the end of file: `read`. Its pairs are all `part::NESTED`.
    Datum,
    /// A value from unknown code.
    Unknown,
    /// Hands the operand to unknown code, and gives any procedure that unknown code holds.
    Escape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sameness {
    Eq,
    Eqv,
    Equal,
}

/// What a primitive touches that its [`Transfer`] does not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    None,
    /// Reads the contents of its operands: a string, a bytevector, a whole list or tree.
    Reads,
    /// Changes the string or bytevector that is its first operand, and may read the others.
    Writes,
    /// Input, output, time, randomness, exit.
    World,
}
