//! The numeric tower.

#[derive(Clone, Debug)]
pub enum Number {
    Fixnum(i64),
    Real(f64),
}

impl Number {
    pub fn eqv(&self, other: &Number) -> bool {
        match (self, other) {
            (Number::Fixnum(a), Number::Fixnum(b)) => a == b,
            (Number::Real(a), Number::Real(b)) => a.to_bits() == b.to_bits(),
            _ => false,
        }
    }
}
