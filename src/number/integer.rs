//! Operations on integers: division, divisors and bits.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;

use super::Number::{self, Bignum, Fixnum, Real};
use super::{NumberError, Result, afford};

#[derive(Clone, Copy, Debug)]
pub enum Division {
    FloorQuotient,
    FloorRemainder,
    TruncateQuotient,
    TruncateRemainder,
}

impl Division {
    #[inline]
    fn apply<T: Integer>(self, a: &T, b: &T) -> T {
        match self {
            Division::FloorQuotient => a.div_floor(b),
            Division::FloorRemainder => a.mod_floor(b),
            Division::TruncateQuotient => a.div_rem(b).0,
            Division::TruncateRemainder => a.div_rem(b).1,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

impl Number {
    pub(super) fn exact_integer(&self) -> Result<Cow<'_, BigInt>> {
        match self {
            Fixnum(n) => Ok(Cow::Owned(BigInt::from(*n))),
            Bignum(n) => Ok(Cow::Borrowed(n)),
            _ => Err(NumberError::Expected("an exact integer")),
        }
    }

    /// The value of an integer, inexact or not.
    fn integer(&self) -> Result<Cow<'_, BigInt>> {
        match self {
            Real(_) if self.is_integer() => Ok(Cow::Owned(self.to_ratio()?.to_integer())),
            _ => self.exact_integer().map_err(|_| NumberError::Expected("an integer")),
        }
    }

    #[inline]
    pub fn divide_integer(&self, other: &Number, division: Division) -> Result {
        match (self, other) {
            (Fixnum(a), Fixnum(b)) if *b > 0 => Ok(Fixnum(division.apply(a, b))),
            _ if other.is_zero() => Err(NumberError::DivisionByZero),
            _ => {
                let result = Number::from(division.apply(&*self.integer()?, &*other.integer()?));
                Ok(result.inexact_if(!self.is_exact() || !other.is_exact()))
            }
        }
    }

    pub fn is_even(&self) -> Result<bool> {
        match self {
            Fixnum(n) => Ok(n.is_even()),
            _ => Ok(self.integer()?.is_even()),
        }
    }

    pub fn gcd(&self, other: &Number) -> Result {
        if !self.is_integer() || !other.is_integer() {
            return Err(NumberError::Expected("an integer"));
        }
        // Euclid's method stays quick when the sizes differ, which the binary method does not.
        let (mut a, mut b) = (self.exact()?.abs()?, other.exact()?.abs()?);
        while !b.is_zero() {
            let rest = a.divide_integer(&b, Division::TruncateRemainder)?;
            a = std::mem::replace(&mut b, rest);
        }
        Ok(a.inexact_if(!self.is_exact() || !other.is_exact()))
    }

    pub fn lcm(&self, other: &Number) -> Result {
        match self.gcd(other)? {
            zero if zero.is_zero() => Ok(zero),
            gcd => self.divide_integer(&gcd, Division::TruncateQuotient)?.multiply(other)?.abs(),
        }
    }

    /// The floor of the square root.
    pub fn integer_sqrt(&self) -> Result {
        match self {
            _ if self.is_negative() => Err(NumberError::Expected("a non-negative integer")),
            Fixnum(n) => Ok(Fixnum(n.isqrt())),
            _ => Ok(self.exact_integer()?.sqrt().into()),
        }
    }

    pub fn bitwise(&self, other: &Number, operation: Bitwise) -> Result {
        if let (Fixnum(a), Fixnum(b)) = (self, other) {
            return Ok(Fixnum(match operation {
                Bitwise::And => a & b,
                Bitwise::Or => a | b,
                Bitwise::Xor => a ^ b,
            }));
        }
        let (a, b) = (&*self.exact_integer()?, &*other.exact_integer()?);
        Ok(Number::from(match operation {
            Bitwise::And => a & b,
            Bitwise::Or => a | b,
            Bitwise::Xor => a ^ b,
        }))
    }

    /// Shifts left, or right by a negative count, in two's complement.
    pub fn shift(&self, count: &Number) -> Result {
        let distance = match (self, count) {
            (Fixnum(n), Fixnum(count @ ..=0)) => {
                return Ok(Fixnum(n >> count.unsigned_abs().min(63)));
            }
            (Fixnum(n), Fixnum(count @ ..63)) if (n << count) >> count == *n => {
                return Ok(Fixnum(n << count));
            }
            (_, Fixnum(count)) => count.unsigned_abs(),
            _ => count.exact_integer().map(|_| u64::MAX)?,
        };
        let n = &*self.exact_integer()?;
        if count.is_negative() || self.is_zero() {
            return Ok((n >> distance.min(n.bits())).into());
        }
        afford(n.bits().saturating_add(distance))?;
        Ok((n << distance).into())
    }
}
