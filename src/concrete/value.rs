//! Run-time values. Whatever has identity or does not fit in a word lives in the heap.

use syntax::signature::Kind;

/// The place of an object in the heap. It is reused once the object has been collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ref(pub(super) u32);

impl Ref {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// `==` compares representations: see `Heap::eqv` for Scheme's notion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    False,
    True,
    Null,
    Unspecified,
    Eof,
    /// What a declared variable or a blank vector holds until something is stored there.
    Undefined,
    Fixnum(i64),
    Real(f64),
    Char(char),
    /// Any number that is neither a `Fixnum` nor a `Real`.
    Number(Ref),
    String(Ref),
    Symbol(Ref),
    Bytevector(Ref),
    Port(Ref),
    Pair(Ref),
    Vector(Ref),
    Record(Ref),
    Values(Ref),
    Closure(Ref),
    Continuation(Ref),
    /// The location of an assigned variable. Environments hold these; programs never see one.
    Location(Ref),
}

impl Value {
    #[inline]
    pub fn kind(self) -> Kind {
        match self {
            Value::False => Kind::False,
            Value::True => Kind::True,
            Value::Null => Kind::Null,
            Value::Unspecified | Value::Undefined | Value::Location(_) => Kind::Unspecified,
            Value::Eof => Kind::Eof,
            Value::Fixnum(_) | Value::Real(_) | Value::Number(_) => Kind::Number,
            Value::Char(_) => Kind::Char,
            Value::String(_) => Kind::String,
            Value::Symbol(_) => Kind::Symbol,
            Value::Bytevector(_) => Kind::Bytevector,
            Value::Port(_) => Kind::Port,
            Value::Pair(_) => Kind::Pair,
            Value::Vector(_) => Kind::Vector,
            Value::Record(_) => Kind::Record,
            Value::Values(_) => Kind::Values,
            Value::Closure(_) | Value::Continuation(_) => Kind::Procedure,
        }
    }

    /// The object that it refers to, if it is not immediate.
    #[inline]
    pub fn reference(self) -> Option<Ref> {
        use Value::*;
        match self {
            False | True | Null | Unspecified | Eof | Undefined | Fixnum(_) | Real(_) | Char(_) => {
                None
            }
            Number(r) | String(r) | Symbol(r) | Bytevector(r) | Port(r) | Pair(r) | Vector(r)
            | Record(r) | Values(r) | Closure(r) | Continuation(r) | Location(r) => Some(r),
        }
    }

    #[inline]
    pub fn is_true(self) -> bool {
        !matches!(self, Value::False)
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        if truth { Value::True } else { Value::False }
    }
}

impl From<char> for Value {
    fn from(character: char) -> Self {
        Value::Char(character)
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Value::Fixnum(integer)
    }
}

impl From<u8> for Value {
    fn from(byte: u8) -> Self {
        Value::Fixnum(byte.into())
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Value::Fixnum(count as i64)
    }
}
