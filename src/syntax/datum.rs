//! What the reader produces, and what a constant holds.

use std::sync::Arc;

use super::source::Span;
use crate::number::Number;

/// An external representation with its place.
#[derive(Clone, Debug)]
pub struct Datum {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Form {
    Boolean(bool),
    Number(Number),
    Char(char),
    String(Arc<str>),
    Symbol(Arc<str>),
    Bytevector(Arc<[u8]>),
    /// Elements and a dotted tail, which is never a `List`. `()` has neither.
    List(Vec<Datum>, Option<Box<Datum>>),
    Vector(Vec<Datum>),
    /// `#n=datum`.
    Labelled(u32, Box<Datum>),
    /// `#n#`. In a constant, its label is within the same constant.
    Reference(u32),
    /// The value of `(if #f #f)`. It has no external representation.
    Unspecified,
}
