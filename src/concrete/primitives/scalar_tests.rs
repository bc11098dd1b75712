//! Tests of the primitives on numbers, characters, strings, symbols and bytevectors.

use super::table::SCALAR;
use crate::primitives::row::prelude::*;
use syntax::datum::{Datum, Form};
use syntax::reader::read_all;
use syntax::source::FileId;

fn data(text: &str) -> Vec<Datum> {
    read_all(text, FileId::MAIN, false).unwrap()
}

/// A literal's value, or the result of a call whose operands are these in turn.
fn evaluate(rt: &mut Runtime, form: &Form) -> Fallible<Value> {
    Ok(match form {
        Form::Boolean(truth) => (*truth).into(),
        Form::Number(number) => rt.heap.make_number(number.clone()),
        Form::Char(c) => (*c).into(),
        Form::String(text) => rt.heap.make_immutable_string(text),
        Form::Symbol(name) => rt.heap.intern(name),
        Form::Bytevector(bytes) => rt.heap.make_bytevector(&**bytes),
        Form::List(items, _) if let [name, operands @ ..] = &items[..] => {
            let operands = operands.iter().map(|operand| evaluate(rt, &operand.form));
            let operands = operands.collect::<Fallible<Vec<_>>>()?;
            let primitive = super::named(&name.to_string()).unwrap();
            let result = primitive.apply(rt, &operands)?;
            // A mutation shows what it did to its first operand.
            if result == Value::Unspecified { operands[0] } else { result }
        }
        _ => Value::Null,
    })
}

fn show(rt: &Runtime, value: Value) -> String {
    let form = match value.kind() {
        Kind::False | Kind::True => Form::Boolean(value.is_true()),
        Kind::Number => Form::Number(rt.heap.number(value).unwrap()),
        Kind::Char => Form::Char(value.char().unwrap()),
        Kind::String => Form::String(rt.heap.text(value).unwrap().into()),
        Kind::Symbol => Form::Symbol(rt.heap.symbol(value).unwrap().into()),
        _ => Form::Bytevector(rt.heap.bytevector(value).unwrap().into()),
    };
    form.to_string()
}

/// Checks calls, each followed by its result or by `fails`.
fn check(cases: &str) {
    let mut rt = Runtime::for_tests();
    let mut wrong = Vec::new();
    for case in data(cases).chunks(2) {
        let found = evaluate(&mut rt, &case[0].form).map_or("fails".into(), |v| show(&rt, v));
        if found != case[1].to_string() {
            wrong.push(format!("{} gave {found}, not {}", case[0], case[1]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn arithmetic_crosses_the_tower() {
    check(
        "(+) 0  (*) 1  (+ 1 2 3) 6  (- 5) -5  (- 0.0) -0.0  (- 10 1 2) 7  (/ 4) 1/4  (/ 12 2 3) 2
         (+ 9223372036854775807 1) 9223372036854775808  (- -9223372036854775808) 9223372036854775808
         (* 4294967296 4294967296) 18446744073709551616  (fixnum? (- 9223372036854775808 1)) #t
         (/ -9223372036854775808 -1) 9223372036854775808  (+ 1/2 1/2) 1  (+ 1/2 0.25) 0.75
         (/ 1 0) fails  (/ 1.0 0) fails  (/ 1 0.0) +inf.0  (/ 6 -4) -3/2  (abs -7/2) 7/2  (abs +i) fails
         (* +i +i) -1  (/ 1+2i 3+4i) 11/25+2/25i  (+ 1+i 0.5) 1.5+1.0i  (/ 1.0 +2.0i) 0.0-0.5i
         (* 2 +inf.0+1.0i) +inf.0+2.0i  (max 1 2.0 3) 3.0  (min 1 1/2) 1/2  (max 1 +nan.0) +nan.0
         (max +i) fails  (add1 1) 2  (-1+ 1) 0  (square 1/2) 1/4  (+ 1 a) fails",
    );
}

#[test]
fn integers_divide_and_shift() {
    check(
        "(quotient -7 2) -3  (remainder -7 2) -1  (modulo -7 2) 1  (modulo 7 -2) -1
         (floor-quotient -7 2) -4  (modulo -7.0 2) 1.0  (modulo 7 0) fails  (quotient 1.5 1) fails
         (quotient -9223372036854775808 -1) 9223372036854775808  (modulo -9223372036854775808 -1) 0
         (gcd) 0  (gcd -4) 4  (gcd 12 -18) 6  (gcd 3 0.0) 3.0  (gcd 1/2) fails  (lcm 4 -6.0) 12.0
         (gcd 9223372036854775807 1e21) 1.0
         (lcm 0 0) 0  (%exact-integer-sqrt 99) 9  (%exact-integer-sqrt -1) fails
         (bitwise-and 12 10) 8  (bitwise-ior 12 10) 14  (bitwise-xor 12 10) 6  (bitwise-not 5) -6
         (bitwise-and -1 #e1e30) #e1e30  (bitwise-and 1.0) fails  (ash 1 62) 4611686018427387904
         (ash 1 63) 9223372036854775808  (ash -5 -1) -3  (ash -5 #e-1e30) -1  (ash #e1e30 -999) 0
         (ash 0 #e1e30) 0  (ash 1 #e1e30) fails",
    );
}

#[test]
fn fractions_round_to_even() {
    check(
        "(round 5/2) 2  (round 7/2) 4  (round -5/2) -2  (round -7/2) -4  (round 5/3) 2  (round 2.5) 2.0
         (floor -1/2) -1  (ceiling -1/2) 0  (truncate -3.7) -3.0  (numerator 6/4) 3
         (denominator 0.75) 4.0  (exact 0.125) 1/8  (exact 1e18) 1000000000000000000
         (exact +inf.0) fails  (exact 1.5+0.0i) 3/2  (inexact 1/4) 0.25
         (rationalize 3/10 1/10) 1/3  (rationalize -3/10 1/10) -1/3  (rationalize 0.25 1) 0.0",
    );
}

#[test]
fn roots_and_powers_are_exact_where_they_can_be() {
    check(
        "(sqrt 16) 4  (sqrt 1/4) 1/2  (sqrt -4) +2i  (sqrt -4.0) +2.0i  (sqrt 2) 1.4142135623730951
         (sqrt -3+4i) 1+2i  (sqrt -3-4i) 1-2i  (sqrt #e1e400) #e1e200  (sqrt (+ #e1e400 1)) 1e200
         (expt 2 100) 1267650600228229401496703205376  (expt -2/3 -3) -27/8  (expt 0 0) 1
         (expt 0 -1) fails  (expt -2.0 3) -8.0  (expt 4 0.5) 2.0  (expt -2 2.0) 4.0  (expt +i 3) -i
         (expt -1 #e1e30) 1  (expt 10 (expt 10 10)) fails  (expt 1/2 #e1e30) fails
         (expt 1+i #e1e30) fails  (expt 0 1+i) 0  (exp 0) 1.0  (log 1) 0.0  (log 8 2) 3.0
         (round (log #e1e400 10)) 400.0  (log -1) +3.141592653589793i  (atan 1 0) 1.5707963267948966
         (real? (asin 2)) #f  (magnitude 3+4i) 5  (make-rectangular 1 0) 1  (make-polar 2 0) 2
         (expt 0.1 7) 1.0000000000000007e-7  (expt 2.0 -2) 0.25  (expt 2.0 5000) +inf.0
         (imag-part 1.5) 0  (angle -1) 3.141592653589793",
    );
}

#[test]
fn comparisons_never_round() {
    check(
        r#"(< 1 2 3) #t  (< 1 3 2) #f  (<= 1 1 2) #t  (= 1 1.0) #t  (= 1+2i 1.0+2.0i) #t  (< 2 1 +i) fails
         (= 9007199254740993 9007199254740992.0) #f  (> 9007199254740993 9007199254740992.0) #t
         (< #e1e400 +inf.0) #t  (> 1/3 -inf.0) #t  (< 1 #e1e30) #t  (< #e-1e30 1) #t  (< 1/3 1/2) #t
         (= +nan.0 +nan.0) #f  (>= 1 +nan.0) #f  (zero? -0.0) #t  (odd? -3) #t  (even? 2.0) #t
         (odd? 1/2) fails  (integer? 2.0) #t  (integer? +inf.0) #f  (integer? a) #f  (real? 1+0.0i) #f
         (rational? +nan.0) #f  (char<? #\a #\b #\c) #t  (char-ci=? #\ς #\Σ) #t
         (string<? "ab" "abc") #t  (string-ci=? "Straße" "STRASSE") #t  (symbol=? a a b) #f"#,
    );
}

#[test]
fn flonums_and_fixnums_keep_to_their_own() {
    check(
        "(fl+) 0.0  (fl+ 1.0 2.0 3.0) 6.0  (fl- 0.0) -0.0  (fl/ 4.0) 0.25  (fl+ 1 2.0) fails
         (flsqrt -1.0) +nan.0  (fl< 1.0 2.0) #t  (flmax 1.0 2.0) 2.0  (flatan 0.0 1.0) 0.0  (->fl 3) 3.0
         (fx+ 1 2) 3  (fx- 1) -1  (fx+ 9223372036854775807 1) fails  (fxmodulo -7 2) 1
         (fxquotient 1 0) fails  (fxlshift 1 63) fails  (fxrshift -8 1) -4  (fx<? 1 2.0) fails",
    );
}

#[test]
fn characters_follow_unicode() {
    check(
        r"(char-upcase #\λ) #\Λ  (char-upcase #\ß) #\ß  (char-foldcase #\ẞ) #\ß  (char-downcase #\A) #\a
         (digit-value #\7) 7  (digit-value #\x664) 4  (digit-value #\x1d7d9) 1  (digit-value #\½) #f
         (char-numeric? #\Ⅳ) #f  (integer->char 955) #\λ  (integer->char #xd800) fails
         (integer->char 4294967361) fails  (char->integer #\A) 65",
    );
}

#[test]
fn strings_and_bytevectors_check_their_bounds() {
    check(
        r#"(string-ref "aλc" 1) #\λ  (string-ref "abc" 3) fails  (substring "hello" 1 3) "el"
         (substring "hello" 3 1) fails  (string-append "a" "" "bc") "abc"  (make-string 2 #\x) "xx"
         (make-string #e1e15) fails  (list->string (list #\a #\b)) "ab"  (list->string (list 1)) fails
         (string-upcase "straße") "STRASSE"  (string-downcase "ΟΔΟΣ") "οδος"
         (string-set! (string-copy "abc") 1 #\x) "axc"  (string-set! "abc" 1 #\x) fails
         (string-fill! (symbol->string abc) #\x) fails  (string-fill! (make-string 3 #\a) #\b 1 2) "aba"
         (string-copy! (make-string 4 #\-) 1 "abc" 1) "-bc-"  (string-copy! (make-string 2) 1 "ab") fails
         (string->symbol "a b") |a b|  (symbol-append a b) ab  (symbol=? (gensym) g1) #f
         (number->string 255 16) "ff"  (number->string 1 1) fails  (string->number "ff" 16) 255
         (string->number "1/0") #f  (bytevector 1 256) fails  (bytevector-copy #u8(1 2 3) 1) #u8(2 3)
         (bytevector-copy! (make-bytevector 3 9) 1 #u8(1 2)) #u8(9 1 2)
         (bytevector-u8-set! (bytevector 1 2) 0 7) #u8(7 2)  (bytevector-append #u8(1) #u8(2)) #u8(1 2)
         (utf8->string #u8(206 187)) "λ"  (utf8->string #u8(206)) fails  (string->utf8 "aλ" 1) #u8(206 187)"#,
    );
}

#[test]
fn random_numbers_repeat_and_cover_their_range() {
    let draws = |call: &str| {
        let (mut rt, call) = (Runtime::for_tests(), data(call).remove(0));
        let draw = |_| evaluate(&mut rt, &call.form).map(|value| show(&rt, value)).unwrap();
        (0..100).map(draw).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(draws("(random 3)"), ["0", "1", "2"].map(String::from).into());
    assert_eq!(draws("(random 1.0)"), draws("(random)"));
    assert_eq!(draws("(floor (random 2.0))"), ["0.0", "1.0"].map(String::from).into());
    assert_eq!(draws("(quotient (random #e2e30) #e1e30)"), ["0", "1"].map(String::from).into());
    check("(random 0) fails  (random 1/2) fails");
}

const SAMPLES: &str = r#"0 1 -1 2 300 -9223372036854775808 #e1e30 -7/2 0.0 -0.0 2.0 -1.5 +inf.0 +nan.0
    1+2i 0.5-1.0i #\a #\A #\7 "" "ab" "AB" "12" a b #u8() #u8(1 255) () #f"#;

/// Every list of samples, up to three long, that a primitive accepts.
fn operand_lists(primitive: &Primitive, kinds: &[Kind]) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new()];
    for position in 0..3 {
        let accepted = primitive.declaration.signature.operand(position);
        // Two operands already meet each pair of representations.
        let samples = (0..kinds.len()).filter(|&i| accepted.has(kinds[i]));
        let samples: Vec<_> = samples.take(if position == 2 { 2 } else { usize::MAX }).collect();
        for list in lists.clone().iter().filter(|list| list.len() == position) {
            lists.extend(samples.iter().map(|&next| [&list[..], &[next]].concat()));
        }
    }
    lists.retain(|list| primitive.declaration.signature.accepts_count(list.len()));
    lists
}

#[test]
fn signatures_describe_what_the_code_does() {
    let (mut rt, samples) = (Runtime::for_tests(), data(SAMPLES));
    let values: Vec<_> =
        samples.iter().map(|datum| evaluate(&mut rt, &datum.form).unwrap()).collect();
    let kinds: Vec<_> = values.iter().map(|value| value.kind()).collect();
    for primitive in SCALAR.iter().copied().flatten() {
        let signature = &primitive.declaration.signature;
        let mut has_failed = false;
        for list in operand_lists(primitive, &kinds) {
            let operands: Vec<_> = list.iter().map(|&i| values[i]).collect();
            let literals: Vec<_> = list.iter().map(|&i| &samples[i].form).collect();
            let result = primitive.apply(&mut rt, &operands).ok();
            has_failed |= result.is_none();
            let described = match (signature.transfer, result) {
                (Test(fold), _) if fold(&literals).map(Value::from) != result => false,
                (_, None) => signature.partial,
                (Test(_), Some(_)) => true,
                (Scalar(kinds), Some(value)) => kinds.has(value.kind()),
                (Is { may, .. }, Some(Value::True)) => may.has(operands[0].kind()),
                (Is { must, .. }, Some(Value::False)) => !must.has(operands[0].kind()),
                _ => false,
            };
            assert!(described, "{} gave {result:?} on {literals:?}", primitive.declaration.name);
        }
        // The samples hold no list but the empty one.
        let needless =
            signature.partial && !has_failed && primitive.declaration.name != "list->string";
        assert!(!needless, "{} is partial, but never failed", primitive.declaration.name);
    }
}
