//! Numbers to numerals, in the forms that Guile prints.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Number::{self, Bignum, Complex, Fixnum, Rational, Real};

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fixnum(n) => n.fmt(f),
            _ => f.write_str(&self.numeral(10)),
        }
    }
}

impl Number {
    /// Text that reads back as this number in `radix`, which is from 2 to 36.
    pub fn numeral(&self, radix: u32) -> String {
        match self {
            Fixnum(n) if radix == 10 => n.to_string(),
            Fixnum(n) => BigInt::from(*n).to_str_radix(radix),
            Bignum(n) => n.to_str_radix(radix),
            Rational(q) => [q.numer(), q.denom()].map(|n| n.to_str_radix(radix)).join("/"),
            Real(x) => float(*x, radix),
            Complex(parts) => {
                let re = if parts.0 == Fixnum(0) { String::new() } else { parts.0.numeral(radix) };
                let im = parts.1.numeral(radix);
                let sign = if im.starts_with(['+', '-']) { "" } else { "+" };
                format!("{re}{sign}{im}i")
            }
        }
    }
}

fn float(x: f64, radix: u32) -> String {
    let sign = if x.is_sign_negative() { "-" } else { "" };
    if x.is_nan() {
        "+nan.0".into()
    } else if x.is_infinite() {
        if x < 0.0 { "-inf.0" } else { "+inf.0" }.into()
    } else if radix == 10 {
        format!("{sign}{}", decimal(x.abs()))
    } else {
        format!("{sign}{}", positional(x.abs(), radix))
    }
}

/// The shortest digits that read back, with an exponent in place of a long run of zeros.
fn decimal(x: f64) -> String {
    let scientific = format!("{x:e}");
    let (mantissa, exponent) = scientific.split_once('e').expect("`{:e}` writes an exponent");
    let exponent: i32 = exponent.parse().expect("an exponent is an integer");
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
    let pointed = |text: &str| if text.contains('.') { text.into() } else { format!("{text}.0") };
    if exponent < -3 || (exponent >= 7 && exponent - digits >= 3) {
        format!("{}e{exponent}", pointed(mantissa))
    } else {
        pointed(&x.to_string())
    }
}

/// The fewest places that read back. Only decimal numerals can have an exponent.
fn positional(x: f64, radix: u32) -> String {
    let exact = BigRational::from_float(x).expect("the float is finite");
    let mut unit = BigInt::from(radix);
    let mut places = 1;
    loop {
        let scaled: BigInt = (exact.numer() * &unit + exact.denom() / 2) / exact.denom();
        if BigRational::new_raw(scaled.clone(), unit.clone()).to_f64() == Some(x) {
            let mut digits = format!("{:0>1$}", scaled.to_str_radix(radix), places + 1);
            digits.insert(digits.len() - places, '.');
            return digits;
        }
        unit *= radix;
        places += 1;
    }
}
