//! Each primitive's abstract result covers its concrete one, failure included.

use proptest::prelude::*;
use proptest::test_runner::Config;

use super::{assert_sound, config, load, options};
use analysis::Analysis;
use syntax::signature::{Kind, PrimId};

/// Expressions of each kind: literals, which the analysis keeps exact, and computed values.
fn samples(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::False => &["#f"],
        Kind::True => &["#t"],
        Kind::Null => &["'()"],
        Kind::Unspecified => &["(if #f #f)"],
        Kind::Eof => &["(eof-object)"],
        Kind::Bytevector => &["#u8()", "#u8(206 187 0)", "(bytevector 1 2 3)"],
        Kind::Port => &[
            "(open-input-string \"(a #(1)) b\")",
            "(open-input-string \"\")",
            "(open-input-bytevector #u8(1 2))",
            "(open-output-string)",
            "(open-output-bytevector)",
        ],
        Kind::Number => &[
            "0",
            "1",
            "2",
            "0",
            "1",
            "2",
            "(+ 1 1)",
            "-7",
            "10",
            "255",
            "1/2",
            "0.",
            "-0.",
            "2.",
            "-1.5",
            "+inf.0",
            "+nan.0",
            "1+2i",
            "9223372036854775807",
            "100000000000000000000",
            "(sqrt 2)",
        ],
        Kind::Char => &["#\\a", "#\\A", "#\\7", "#\\space", "#\\λ", "(integer->char 97)"],
        Kind::String => &["\"\"", "\"a\"", "\"A\"", "\"12\"", "\"Straße\"", "(string #\\a #\\b)"],
        Kind::Symbol => &["'a", "'b", "(string->symbol \"a\")"],
        Kind::Pair => &["'(1 2)", "(list #\\a #\\b)", "(cons 1 2)", "'#0=(1 . #0#)"],
        Kind::Vector => &["'#()", "'#(1 (a))", "(vector 1 #\\a car)"],
        Kind::Record => &["(box 1)"],
        Kind::Values => &["(values 1 2)"],
        Kind::Procedure => &["car", "(lambda () 1)"],
    }
}

/// A call whose count and kinds of operands mostly fit the signature.
fn call(primitive: PrimId, choices: &[usize]) -> String {
    let signature = primitive.signature();
    let mut choices = choices.iter().cycle();
    let mut choose = |among: usize| choices.next().unwrap() % among;
    let spare = signature.optional.len() + if signature.rest.is_some() { 3 } else { 0 };
    let count =
        if choose(16) == 0 { choose(4) } else { signature.required.len() + choose(spare + 1) };
    let operands = (0..count).map(|index| {
        let fitting: Vec<Kind> = signature.operand(index).iter().collect();
        let kinds = if fitting.is_empty() || choose(16) == 0 { &Kind::ALL[..] } else { &fitting };
        let samples = samples(kinds[choose(kinds.len())]);
        samples[choose(samples.len())]
    });
    let operands = operands.collect::<Vec<_>>().join(" ");
    match choose(4) {
        0 => format!("(apply {} (list {operands}))", primitive.name()),
        _ => format!("({} {operands})", primitive.name()),
    }
}

#[test]
fn a_parameter_can_hold_several_values() {
    let source = "(define p (make-parameter (values 1 2))) (define x (p)) (list x)";
    for analysis in [Analysis::Ssgcfa, Analysis::Global] {
        assert!(assert_sound(&load(source), &options(analysis, 0), source));
    }
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..config(1) })]

    #[test]
    fn abstract_results_cover_concrete_ones(choices in prop::collection::vec(0..1_usize << 16, 997)) {
        for (index, primitive) in concrete::primitives::all().enumerate() {
            let call = call(primitive, &choices[index * 3 % 900..]);
            // The handler makes a failure that the analysis did not foresee an uncovered step.
            let source = format!(
                "(import (scheme base) (sscfa internal))
                 (with-exception-handler (lambda (failure) (emergency-exit)) (lambda () {call}))"
            );
            let program = load(&source);
            prop_assert!(program.notes.is_empty(), "{source}: {:?}", program.notes);
            for analysis in [Analysis::Ssgcfa, Analysis::Global] {
                let finished = assert_sound(&program, &options(analysis, 0), &source);
                prop_assert!(finished || analysis == Analysis::Ssgcfa);
            }
        }
    }
}
