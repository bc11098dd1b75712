//! What the reader produces, and what a constant holds.

use std::fmt;
use std::sync::Arc;

use super::limits::deeper;
use super::source::Span;
use number::Number;

/// An external representation with its place.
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

impl Datum {
    /// Whether a copy of it costs no more than its node.
    pub fn is_atom(&self) -> bool {
        !matches!(self.form, Form::List(..) | Form::Vector(_) | Form::Labelled(..))
    }

    /// Whether it is a pair or a vector.
    pub fn has_cells(&self) -> bool {
        !self.is_atom() && !matches!(&self.form, Form::List(items, _) if items.is_empty())
    }
}

impl Form {
    /// The bytes that a literal holds outside itself.
    pub fn weight(&self) -> usize {
        match self {
            Form::Number(number) => number.bits() as usize / 8,
            Form::String(text) => text.len(),
            Form::Bytevector(bytes) => bytes.len(),
            _ => 0,
        }
    }
}

// Derived versions of these would overflow the stack on deep data.

impl Clone for Datum {
    fn clone(&self) -> Self {
        deeper(|| Datum { form: self.form.clone(), span: self.span })
    }
}

impl Drop for Datum {
    fn drop(&mut self) {
        if !self.is_atom() {
            deeper(|| self.form = Form::Unspecified);
        }
    }
}

impl fmt::Debug for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
