//! Tests of numerals, and of the laws of arithmetic.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn reprint(text: &str) -> Option<String> {
    Number::parse(text, 10).unwrap().map(|number| number.to_string())
}

#[test]
fn every_form_of_numeral_is_read() {
    let cases = "+5 5  #x-fF -255  #b#e101 5  #i#o17 15.0  #d10 10  6/4 3/2  #i1/4 0.25  1. 1.0
        -.5 -0.5  -0.0 -0.0  #e-0.0 0  #e1.25 5/4  #e1e3 1000  #e12e-1 6/5  1s2 100.0  1F2 100.0
        1d-2 0.01  1L+2 100.0  12#.# 120.0  #e1# 10  #x1e2 482  #b0.11 0.75  +INF.0 +inf.0
        -nan.0 +nan.0  1e999999999999 +inf.0  1e-999999999999 0.0  +i +1i  1-i 1-1i  2+0i 2
        1/2+3/4i 1/2+3/4i  1+2.0i 1.0+2.0i  -inf.0i 0.0-inf.0i  1e1+1e-1i 10.0+0.1i  2@0 2
        2@0.0 2.0+0.0i  #e2@0.0 2  -9223372036854775809 -9223372036854775809";
    for case in cases.split_whitespace().collect::<Vec<_>>().chunks(2) {
        assert_eq!(reprint(case[0]).as_deref(), Some(case[1]), "{}", case[0]);
    }
}

#[test]
fn near_misses_are_not_numbers() {
    let cases = "+ - . ... 1+ -1+ +. 1e 1e+ e1 1/ /2 1/0 1/2/3 1.5/2 1/2e3 i 2i 1+2 +ii 1@ inf.0
        +inf.1 #e+inf.0 #x #x#x1 #e#i1 #b2 1_000 --1 +-1 1#2 .# ٣ 1é #é";
    for text in cases.split_whitespace().chain([""]) {
        assert_eq!(reprint(text), None, "{text}");
    }
}

#[test]
fn floats_print_as_in_guile() {
    let cases = "1000000.0 1.0e7 1.234e7 12345000.0 123456789000.0 1.23456789e12 1.0e21 0.001
        0.00123 1.0e-4 -1.23e-4 5.0e-324 1.7976931348623157e308";
    for text in cases.split_whitespace() {
        assert_eq!(reprint(text).as_deref(), Some(text));
    }
}

#[test]
fn huge_numerals_are_refused() {
    for text in ["#e1e999999999", "#e1e-999999999", &"9".repeat(MAX_NUMERAL_DIGITS + 1)] {
        assert_eq!(Number::parse(text, 10), Err(NumberError::TooLong));
    }
}

fn integers() -> impl Strategy<Value = Number> {
    prop_oneof![
        (-9..9_i64).prop_map(Fixnum),
        (-2..2_i128, any::<bool>()).prop_map(|(near, high)| {
            BigInt::from(near + i128::from(if high { i64::MAX } else { i64::MIN })).into()
        }),
        any::<i128>().prop_map(|n| BigInt::from(n).into()),
    ]
}

fn rationals() -> impl Strategy<Value = Number> {
    (integers(), 1..4_i64).prop_map(|(n, d)| n.divide(&Fixnum(d)).unwrap())
}

fn exact_numbers() -> impl Strategy<Value = Number> {
    let complex = (rationals(), rationals()).prop_map(|(re, im)| Number::rectangular(re, im));
    prop_oneof![rationals(), complex]
}

fn numbers() -> impl Strategy<Value = Number> {
    let complex = any::<(f64, f64)>().prop_map(|(re, im)| Complex64::new(re, im).into());
    prop_oneof![exact_numbers(), any::<f64>().prop_map(Real), complex]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn numerals_read_back(z in numbers(), radix in prop::sample::select(&[2, 3, 8, 10, 16])) {
        prop_assert_eq!(Number::parse(&z.numeral(radix), radix), Ok(Some(z)));
    }

    #[test]
    fn exact_operations_have_inverses(a in exact_numbers(), b in exact_numbers()) {
        prop_assert_eq!(&a.add(&b)?.subtract(&b)?, &a);
        prop_assert!(b.is_zero() || a.multiply(&b)?.divide(&b)? == a);
        let root = a.multiply(&a)?.sqrt()?;
        prop_assert!(root == a || root == a.negate()?);
    }

    #[test]
    fn quotient_and_remainder_rebuild_the_dividend(n in integers(), d in integers()) {
        use Division::*;
        prop_assume!(!d.is_zero());
        for (q, r, signed_as) in [(FloorQuotient, FloorRemainder, &d), (TruncateQuotient, TruncateRemainder, &n)] {
            let (q, r) = (n.divide_integer(&d, q)?, n.divide_integer(&d, r)?);
            prop_assert_eq!(&q.multiply(&d)?.add(&r)?, &n);
            prop_assert!(r.is_zero() || r.is_negative() == signed_as.is_negative());
        }
    }

    #[test]
    fn order_is_the_sign_of_the_exact_difference(a in rationals(), b in rationals()) {
        for b in [b, a.inexact()] {
            let sign = a.subtract(&b.exact()?)?.to_f64().partial_cmp(&0.0);
            prop_assert_eq!(a.compare(&b), sign);
        }
    }
}
