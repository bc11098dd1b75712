//! Roots, powers, logarithms and trigonometry.

use std::f64::consts::{LN_2, PI};

use num_complex::Complex64;

use super::Number::{self, Bignum, Complex, Fixnum, Rational, Real};
use super::{Division, NumberError, Result, afford};

#[derive(Clone, Copy, Debug)]
pub enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
}

impl Function {
    pub fn of(self, z: &Number) -> Result {
        use Function::*;
        let x = z.to_f64();
        Ok(match (self, z) {
            (Sin | Tan | Asin | Atan, Fixnum(0)) | (Acos, Fixnum(1)) => Fixnum(0),
            (Cos, Fixnum(0)) => Fixnum(1),
            (_, Complex(_)) => self.complex(z.to_complex()).into(),
            (Log, _) if z.is_negative() => Complex64::new(logarithm(&z.abs()?)?, PI).into(),
            (Log, _) => Real(logarithm(z)?),
            // The branch cuts are continuous with the second and the fourth quadrant.
            (Asin | Acos, _) if x.abs() > 1.0 => {
                let im = x.abs().acosh().copysign(x);
                match self {
                    Asin => Complex64::new(x.signum().asin(), -im).into(),
                    _ => Complex64::new(x.signum().acos(), im).into(),
                }
            }
            (Exp, _) => Real(x.exp()),
            (Sin, _) => Real(x.sin()),
            (Cos, _) => Real(x.cos()),
            (Tan, _) => Real(x.tan()),
            (Asin, _) => Real(x.asin()),
            (Acos, _) => Real(x.acos()),
            (Atan, _) => Real(x.atan()),
        })
    }

    fn complex(self, z: Complex64) -> Complex64 {
        match self {
            Function::Exp => z.exp(),
            Function::Log => z.ln(),
            Function::Sin => z.sin(),
            Function::Cos => z.cos(),
            Function::Tan => z.tan(),
            Function::Asin => z.asin(),
            Function::Acos => z.acos(),
            Function::Atan => z.atan(),
        }
    }
}

/// The logarithm of a real that is not negative, and may be out of the range of floats.
fn logarithm(x: &Number) -> Result<f64> {
    Ok(match x {
        Bignum(n) if x.to_f64().is_infinite() => {
            let excess = n.bits() - 64;
            Number::from(&**n >> excess).to_f64().ln() + excess as f64 * LN_2
        }
        Rational(_) if !x.to_f64().is_normal() => {
            let (numerator, denominator) = x.fraction()?;
            logarithm(&numerator)? - logarithm(&denominator)?
        }
        _ => x.to_f64().ln(),
    })
}

impl Number {
    /// The principal square root, exact when it can be.
    pub fn sqrt(&self) -> Result {
        match self {
            _ if self.is_negative() => Ok(Number::rectangular(Fixnum(0), self.negate()?.sqrt()?)),
            Real(x) => Ok(Real(x.sqrt())),
            Complex(parts) if self.is_exact() => {
                let re = self.magnitude()?.add(&parts.0)?.divide(&Fixnum(2))?.sqrt()?;
                if !re.is_exact() {
                    return self.inexact().sqrt();
                }
                let im = parts.1.divide(&re.add(&re)?)?;
                Ok(Number::rectangular(re, im))
            }
            Complex(_) => {
                // A root on the imaginary axis is the upper one, whatever the sign of a zero.
                let root = self.to_complex().sqrt();
                Ok(if root.re == 0.0 { Complex64::new(0.0, root.im.abs()) } else { root }.into())
            }
            Rational(_) => {
                let (numerator, denominator) = self.fraction()?;
                let root = numerator.sqrt()?.divide(&denominator.sqrt()?)?;
                Ok(match self.to_f64() {
                    _ if root.is_exact() => root,
                    x if x.is_normal() => Real(x.sqrt()),
                    _ => Real((logarithm(self)? / 2.0).exp()),
                })
            }
            Fixnum(_) | Bignum(_) => {
                let root = self.integer_sqrt()?;
                Ok(match self.to_f64() {
                    _ if root.multiply(&root)? == *self => root,
                    x if x.is_finite() => Real(x.sqrt()),
                    _ => root.inexact(),
                })
            }
        }
    }

    pub fn expt(&self, power: &Number) -> Result {
        match (self, power) {
            (_, Fixnum(0)) => Ok(Fixnum(1)),
            // Products round as they do in Guile, which `powf` would not.
            (Real(x), Fixnum(..0)) => Real(x.recip()).integer_power(power.negate()?),
            (Real(x), Bignum(_)) => {
                let magnitude = x.abs().powf(power.to_f64());
                Ok(Real(if power.is_even()? { magnitude } else { magnitude.copysign(*x) }))
            }
            (_, Fixnum(_) | Bignum(_)) if power.is_negative() => {
                Fixnum(1).divide(&self.integer_power(power.negate()?)?)
            }
            (_, Fixnum(_) | Bignum(_)) => self.integer_power(power.clone()),
            _ if self.is_real()
                && power.is_real()
                && (!self.is_negative() || power.is_integer()) =>
            {
                let (x, y) = (self.to_f64(), power.to_f64());
                let in_range = !self.is_exact() || self.is_zero() || x.is_normal() || x < 0.0;
                Ok(Real(if in_range { x.powf(y) } else { (logarithm(self)? * y).exp() }))
            }
            _ if self.is_zero() && power.is_zero() => Ok(Real(1.0)),
            _ if self.is_zero() && power.to_f64() > 0.0 => Ok(self.clone()),
            _ if self.is_zero() => Err(NumberError::DivisionByZero),
            _ => Ok((Function::Log.of(self)?.to_complex() * power.to_complex()).exp().into()),
        }
    }

    /// Raises to a positive power by repeated squaring.
    fn integer_power(&self, power: Number) -> Result {
        if let Rational(q) = self {
            // The powers of coprime terms are coprime, which saves every reduction.
            let raise = |term: &num_bigint::BigInt| {
                let raised = Number::from(term.clone()).integer_power(power.clone())?;
                Ok(raised.exact_integer()?.into_owned())
            };
            return Ok(
                num_rational::BigRational::new_raw(raise(q.numer())?, raise(q.denom())?).into()
            );
        }
        if self.bits() > 1 {
            // Refuse what is sure to be too large before any long product.
            let lower_bound = self.magnitude()?.to_f64().log2().min(self.bits() as f64).abs();
            afford((lower_bound * power.to_f64()) as u64)?;
        }
        let (mut result, mut square, mut power) = (Fixnum(1), self.clone(), power);
        loop {
            if !power.is_even()? {
                result = result.multiply(&square)?;
            }
            power = power.divide_integer(&Fixnum(2), Division::TruncateQuotient)?;
            if power.is_zero() {
                return Ok(result);
            }
            square = square.multiply(&square)?;
        }
    }

    pub fn magnitude(&self) -> Result {
        match self {
            Complex(z) if self.is_exact() => z.0.multiply(&z.0)?.add(&z.1.multiply(&z.1)?)?.sqrt(),
            Complex(_) => Ok(Real(self.to_complex().norm())),
            _ => self.abs(),
        }
    }

    pub fn angle(&self) -> Number {
        Real(self.to_complex().arg())
    }
}
