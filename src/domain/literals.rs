//! The numbers, characters, strings and symbols that stay exact.

use number::Number;
use rustc_hash::FxHashMap;
use syntax::datum::{Datum, Form};
use syntax::prelude::NOWHERE;
use syntax::signature::Kind;

use super::value::{LITERALS, Tag, Val};

#[derive(Clone, Default)]
pub struct Literals {
    /// Literal `i` has index `i + 1`.
    data: Vec<Datum>,
    /// Equal literals are written alike.
    by_text: FxHashMap<String, Val>,
}

impl Literals {
    /// The datum of an exact value.
    pub fn get(&self, val: Val) -> Option<&Datum> {
        let exact = val.is_one_of(LITERALS) && !val.is_top();
        exact.then(|| &self.data[val.index() as usize - 1])
    }

    /// Every literal that the analysis has met.
    pub fn iter(&self) -> impl Iterator<Item = (Val, &Datum)> {
        self.by_text.values().filter_map(|&val| Some((val, self.get(val)?)))
    }

    /// The value of an integer that the program need not spell.
    pub fn integer(&mut self, n: i64) -> Val {
        let datum = Datum { form: Form::Number(Number::Fixnum(n)), span: NOWHERE };
        self.exact(Kind::Number, &datum)
    }

    /// The value of a datum that has no cells.
    pub fn atom(&mut self, datum: &Datum) -> Option<Val> {
        let kind = match &datum.form {
            Form::Boolean(truth) => return Some(Val::boolean(*truth)),
            Form::Unspecified => return Some(Val::top(Kind::Unspecified)),
            Form::Bytevector(_) => return Some(Val::top(Kind::Bytevector)),
            Form::List(items, _) if items.is_empty() => return Some(Val::top(Kind::Null)),
            Form::Number(_) => Kind::Number,
            Form::Char(_) => Kind::Char,
            Form::String(_) => Kind::String,
            Form::Symbol(_) => Kind::Symbol,
            Form::List(..) | Form::Vector(_) | Form::Labelled(..) | Form::Reference(_) => {
                return None;
            }
        };
        Some(self.exact(kind, datum))
    }

    fn exact(&mut self, kind: Kind, datum: &Datum) -> Val {
        *self.by_text.entry(datum.to_string()).or_insert_with(|| {
            self.data.push(datum.clone());
            Val::new(Tag::Of(kind), self.data.len() as u32)
        })
    }
}
