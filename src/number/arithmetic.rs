//! The four operations, rounding, and the parts of a fraction.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;

use super::Number::{self, Complex, Fixnum, Rational, Real};
use super::{Division, NumberError, Result, afford};

#[derive(Clone, Copy, Debug)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// Ties go to the even neighbour.
    Nearest,
}

impl Number {
    #[inline]
    pub fn add(&self, other: &Number) -> Result {
        match (self, other) {
            (Fixnum(a), Fixnum(b)) if let Some(sum) = a.checked_add(*b) => Ok(Fixnum(sum)),
            (Real(a), Real(b)) => Ok(Real(a + b)),
            (Complex(_), _) | (_, Complex(_)) => self.by_parts(other, Number::add),
            _ => self.combine(other, |a, b| a + b, |a, b| a + b, |a, b| a + b),
        }
    }

    #[inline]
    pub fn subtract(&self, other: &Number) -> Result {
        match (self, other) {
            (Fixnum(a), Fixnum(b)) if let Some(rest) = a.checked_sub(*b) => Ok(Fixnum(rest)),
            (Real(a), Real(b)) => Ok(Real(a - b)),
            (Fixnum(0), Real(b)) => Ok(Real(-b)),
            (Complex(_), _) | (_, Complex(_)) => self.by_parts(other, Number::subtract),
            _ => self.combine(other, |a, b| a - b, |a, b| a - b, |a, b| a - b),
        }
    }

    #[inline]
    pub fn multiply(&self, other: &Number) -> Result {
        match (self, other) {
            (Fixnum(a), Fixnum(b)) if let Some(product) = a.checked_mul(*b) => Ok(Fixnum(product)),
            (Real(a), Real(b)) => Ok(Real(a * b)),
            (Complex(_), _) | (_, Complex(_)) => self.multiply_complex(other),
            _ => {
                afford(self.bits() + other.bits())?;
                self.combine(other, |a, b| a * b, |a, b| a * b, |a, b| a * b)
            }
        }
    }

    pub fn divide(&self, other: &Number) -> Result {
        match (self, other) {
            (Real(a), Real(b)) => Ok(Real(a / b)),
            (_, Fixnum(0)) => Err(NumberError::DivisionByZero),
            (Fixnum(a), Fixnum(b)) if a.checked_rem(*b) == Some(0) => Ok(Fixnum(a / b)),
            (_, Complex(divisor)) if self.is_exact() && other.is_exact() => {
                let conjugate = Number::rectangular(divisor.0.clone(), divisor.1.negate()?);
                self.multiply(&conjugate)?.divide(&other.multiply(&conjugate)?)
            }
            (_, Complex(_)) => Ok(scaled_quotient(self.to_complex(), other.to_complex()).into()),
            (Complex(z), _) => Ok(Number::rectangular(z.0.divide(other)?, z.1.divide(other)?)),
            (Real(_), _) | (_, Real(_)) => Ok(Real(self.to_f64() / other.to_f64())),
            _ if self.is_exact_integer() && other.is_exact_integer() => self.over(other),
            _ => {
                afford(self.bits() + other.bits())?;
                Ok((self.to_ratio()? / other.to_ratio()?).into())
            }
        }
    }

    /// The ratio of two exact integers, reduced by our `gcd`, which is quick when one is small.
    fn over(&self, denominator: &Number) -> Result {
        let gcd = self.gcd(denominator)?;
        let common = if denominator.is_negative() { gcd.negate()? } else { gcd };
        let reduced = |term: &Number| -> Result<BigInt> {
            let term = term.divide_integer(&common, Division::TruncateQuotient)?;
            Ok(term.exact_integer()?.into_owned())
        };
        Ok(BigRational::new_raw(reduced(self)?, reduced(denominator)?).into())
    }

    /// Applies an operation to two real numbers, at the lowest level of the tower that has both.
    fn combine(
        &self,
        other: &Number,
        integers: fn(&BigInt, &BigInt) -> BigInt,
        ratios: fn(BigRational, BigRational) -> BigRational,
        floats: fn(f64, f64) -> f64,
    ) -> Result {
        Ok(match (self, other) {
            (Real(_), _) | (_, Real(_)) => Real(floats(self.to_f64(), other.to_f64())),
            (Rational(_), _) | (_, Rational(_)) => {
                afford(self.bits() + other.bits())?;
                ratios(self.to_ratio()?, other.to_ratio()?).into()
            }
            _ => integers(&*self.exact_integer()?, &*other.exact_integer()?).into(),
        })
    }

    fn by_parts(&self, other: &Number, operation: fn(&Number, &Number) -> Result) -> Result {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ok(Number::rectangular(operation(a, c)?, operation(b, d)?))
    }

    fn multiply_complex(&self, other: &Number) -> Result {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        // A real factor only scales: its zero imaginary part would turn an infinity into NaN.
        Ok(if self.is_real() {
            Number::rectangular(a.multiply(c)?, a.multiply(d)?)
        } else if other.is_real() {
            Number::rectangular(a.multiply(c)?, b.multiply(c)?)
        } else {
            let re = a.multiply(c)?.subtract(&b.multiply(d)?)?;
            Number::rectangular(re, a.multiply(d)?.add(&b.multiply(c)?)?)
        })
    }

    pub fn negate(&self) -> Result {
        Fixnum(0).subtract(self)
    }

    pub fn abs(&self) -> Result {
        match self.real()? {
            Real(x) => Ok(Real(x.abs())),
            _ if self.is_negative() => self.negate(),
            _ => Ok(self.clone()),
        }
    }

    /// The number that lies further to one `side`; inexact if either is.
    pub fn extreme(&self, other: &Number, side: Ordering) -> Result {
        Ok(match self.real()?.compare(other.real()?) {
            Some(order) => if order == side { self } else { other }
                .clone()
                .inexact_if(!self.is_exact() || !other.is_exact()),
            None => Real(f64::NAN),
        })
    }

    pub fn round(&self, rounding: Rounding) -> Result {
        match (self.real()?, rounding) {
            (Real(x), Rounding::Floor) => Ok(Real(x.floor())),
            (Real(x), Rounding::Ceiling) => Ok(Real(x.ceil())),
            (Real(x), Rounding::Truncate) => Ok(Real(x.trunc())),
            (Real(x), Rounding::Nearest) => Ok(Real(x.round_ties_even())),
            (Rational(q), Rounding::Floor) => Ok(q.floor().into()),
            (Rational(q), Rounding::Ceiling) => Ok(q.ceil().into()),
            (Rational(q), Rounding::Truncate) => Ok(q.trunc().into()),
            (Rational(q), Rounding::Nearest) if *q.denom() == BigInt::from(2) => {
                let below = self.round(Rounding::Floor)?;
                below.add(&below.divide_integer(&Fixnum(2), Division::FloorRemainder)?)
            }
            (Rational(q), Rounding::Nearest) => Ok(q.round().into()),
            _ => Ok(self.clone()),
        }
    }

    /// The numerator and the denominator, in lowest terms.
    pub fn fraction(&self) -> Result<(Number, Number)> {
        let (numerator, denominator) = self.to_ratio()?.into_raw();
        let like_self = |n: BigInt| Number::from(n).inexact_if(!self.is_exact());
        Ok((like_self(numerator), like_self(denominator)))
    }

    /// The simplest rational that differs from this number by no more than `tolerance`.
    pub fn rationalize(&self, tolerance: &Number) -> Result {
        let (x, tolerance) = (self.real()?, tolerance.abs()?);
        if x.is_nan() || tolerance.is_nan() || (x.is_infinite() && tolerance.is_infinite()) {
            return Ok(Real(f64::NAN));
        } else if tolerance.is_infinite() {
            return Ok(Real(0.0));
        } else if x.is_infinite() {
            return Ok(x.clone());
        }
        let (centre, radius) = (x.exact()?.abs()?, tolerance.exact()?);
        let simplest = simplest_between(centre.subtract(&radius)?, centre.add(&radius)?)?;
        let signed = if x.is_negative() { simplest.negate()? } else { simplest };
        Ok(signed.inexact_if(!x.is_exact() || !tolerance.is_exact()))
    }
}

/// Follows the continued fractions of two exact bounds for as long as they agree.
fn simplest_between(mut low: Number, mut high: Number) -> Result {
    if low.is_negative() {
        return Ok(Fixnum(0));
    }
    let one = Fixnum(1);
    let mut terms = Vec::new();
    let last = loop {
        let above = low.round(Rounding::Ceiling)?;
        if above.compare(&high) != Some(Ordering::Greater) {
            break above;
        }
        let whole = above.subtract(&one)?;
        (low, high) = (one.divide(&high.subtract(&whole)?)?, one.divide(&low.subtract(&whole)?)?);
        terms.push(whole);
    };
    terms.iter().rev().try_fold(last, |rest, whole| whole.add(&one.divide(&rest)?))
}

/// Complex division that does not overflow on the way to a result that fits.
fn scaled_quotient(a: Complex64, b: Complex64) -> Complex64 {
    if b.re.abs() >= b.im.abs() {
        let ratio = b.im / b.re;
        Complex64::new(a.re + a.im * ratio, a.im - a.re * ratio) / (b.re + b.im * ratio)
    } else {
        let ratio = b.re / b.im;
        Complex64::new(a.re * ratio + a.im, a.im * ratio - a.re) / (b.re * ratio + b.im)
    }
}
