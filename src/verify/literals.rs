//! α of a value without cells: the literal that it equals, or else its type's top.

use rustc_hash::FxHashMap;

use concrete::{Heap, Value};
use domain::{Domain, Val};
use number::Number;
use syntax::datum::Form;

#[derive(Default)]
pub struct Literals {
    integers: FxHashMap<i64, Val>,
    /// By their bits, which are the same for every NaN.
    reals: FxHashMap<u64, Val>,
    other_numbers: Vec<(Number, Val)>,
    characters: FxHashMap<char, Val>,
    strings: FxHashMap<Box<[char]>, Val>,
    /// A longer string is no literal, and is not worth hashing.
    longest_string: usize,
    symbols: FxHashMap<Box<str>, Val>,
}

fn bits(real: f64) -> u64 {
    if real.is_nan() { f64::NAN } else { real }.to_bits()
}

impl Literals {
    pub fn of(domain: &Domain) -> Self {
        let mut table = Self::default();
        for (val, datum) in domain.literals.iter() {
            match &datum.form {
                Form::Number(Number::Fixnum(n)) => _ = table.integers.insert(*n, val),
                Form::Number(Number::Real(x)) => _ = table.reals.insert(bits(*x), val),
                Form::Number(number) => table.other_numbers.push((number.clone(), val)),
                Form::Char(character) => _ = table.characters.insert(*character, val),
                Form::String(text) => _ = table.strings.insert(text.chars().collect(), val),
                Form::Symbol(name) => _ = table.symbols.insert((**name).into(), val),
                _ => {}
            }
        }
        table.longest_string = table.strings.keys().map(|text| text.len()).max().unwrap_or(0);
        table
    }

    /// Makes a literal of a number that the program does not spell.
    pub fn admit(&mut self, domain: &mut Domain, n: i64) {
        self.integers.insert(n, domain.literals.integer(n));
    }

    pub fn find(&self, heap: &Heap, value: Value) -> Val {
        self.exactly(heap, value).copied().unwrap_or(Val::top(value.kind()))
    }

    fn exactly(&self, heap: &Heap, value: Value) -> Option<&Val> {
        match value {
            Value::Fixnum(n) => self.integers.get(&n),
            Value::Real(x) => self.reals.get(&bits(x)),
            Value::Number(_) => {
                let number = heap.number(value).ok()?;
                self.other_numbers.iter().find(|(other, _)| *other == number).map(|(_, val)| val)
            }
            Value::Char(character) => self.characters.get(&character),
            Value::String(_) => {
                let text = heap.string(value).ok().filter(|text| text.len() <= self.longest_string);
                self.strings.get(text?)
            }
            Value::Symbol(_) => self.symbols.get(heap.symbol(value).ok()?),
            _ => None,
        }
    }
}
