//! Tests of the reader, and of writing what it reads.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn reread(text: &str) -> String {
    let data = read_all(text, FileId::MAIN, false).unwrap();
    data.iter().map(Datum::to_string).collect::<Vec<_>>().join(" ")
}

/// The offset and the message of the error.
fn refusal(text: &str) -> (u32, String) {
    let problem = read_all(text, FileId::MAIN, false).unwrap_err();
    (problem.span.start, problem.message)
}

#[test]
fn the_lexical_syntax_is_read() {
    for (text, written) in [
        ("#t #T #true #F #false", "#t #t #t #f #f"),
        ("1+ $tmp$3 -> ... + .a a.b 1/0 λ", "1+ $tmp$3 -> ... + .a a.b 1/0 λ"),
        (r"|a b| || |\x41;\|| |1| |.| |abc|", r"|a b| || |A\|| |1| |.| abc"),
        (r#""a\tb\x3bb;\\\"""#, r#""a\tbλ\\\"""#),
        ("\"a\\  \n  b\"", "\"ab\""),
        (
            r"#\a #\( #\  #\x #\x41 #\Space #\nul #\λ #\x1",
            r"#\a #\( #\space #\x #\A #\space #\null #\λ #\x1",
        ),
        (r"(#\a)(#\))(#\;a)", r"(#\a) (#\)) (#\; a)"),
        ("[a (b . c)] #(1 #()) #u8(0 #xff)", "(a (b . c)) #(1 #()) #u8(0 255)"),
        ("(a . (b . [c . d])) (a . ()) (a . 'b)", "(a b c . d) (a) (a quote b)"),
        ("'a `(,b ,@c)", "(quote a) (quasiquote ((unquote b) (unquote-splicing c)))"),
        ("a ;b\n #|c #|d|# é|# #;(e) #; #;f g h\x0c\u{a0}(i . #;j k #;l)", "a h (i . k)"),
        ("#!fold-case Ab |Cd| ẞ #!no-fold-case Ef", "ab Cd ss Ef"),
        ("#7=(a . #7#) (#1=a #1# #1=b #1#)", "#0=(a . #0#) (#0=a #0# #1=b #1#)"),
        ("(#0=a #;#0=b #0#)", "(#0=a #0#)"),
        ("#!/usr/bin/env scheme\n\"!#\" a", "\"!#\" a"),
        ("#!/bin/sh\nexec guile -s \"$0\"\n!#\na", "a"),
        ("#! /usr/bin/guile !#\na", "a"),
        ("; note\n#lang r5rs\nAb", "Ab"),
    ] {
        assert_eq!(reread(text), written, "{text}");
    }
}

#[test]
fn errors_point_at_the_cause() {
    for (text, offset, message) in [
        ("(a) (b (c)", 4, "this `(` is never closed"),
        ("(a . (b)", 0, "this `(` is never closed"),
        ("(a))", 3, "this `)` closes nothing"),
        ("\n[a)", 3, "this `)` does not match the `[` on line 2"),
        ("a \"b\\", 2, "this string is never closed"),
        ("#| #| |#", 0, "this `#|` comment is never closed"),
        ("(a ')", 3, "expected a datum after `'`"),
        ("(a . b c)", 7, "only one datum can follow `.` in a list"),
        ("(a .)", 3, "expected a datum after `.`"),
        ("(. a)", 1, "a `.` belongs before the last datum of a list"),
        ("(a . (. b))", 6, "a `.` belongs before the last datum of a list"),
        (r#""a\q""#, 2, r"unknown escape `\q`"),
        (r"#\xd800", 0, r"unknown character `#\xd800`"),
        ("#u8(1 256)", 6, "a bytevector holds exact integers from 0 to 255"),
        ("#0=a #0#", 5, "no `#0=` comes before this"),
        ("(#;#0=a #0#)", 8, "no `#0=` comes before this"),
        ("#0=#1=#0#", 0, "this label names nothing but itself"),
        ("#<eof>", 0, "unknown syntax `#<eof>`"),
        ("a\x01", 1, "unexpected control character U+0001"),
    ] {
        assert_eq!(refusal(text), (offset, message.into()), "{text}");
    }
}

#[test]
fn spans_cover_their_data() {
    let text = " (é 'b) ";
    let data = read_all(text, FileId::MAIN, false).unwrap();
    let Form::List(items, _) = &data[0].form else { panic!("a list") };
    let source = |datum: &Datum| &text[datum.span.start as usize..datum.span.end as usize];
    assert_eq!([&data[0], &items[0], &items[1]].map(source), ["(é 'b)", "é", "'b"]);
}

#[test]
fn a_reader_resumes_where_another_stopped() {
    let text = "#!fold-case A B";
    let mut first = Reader::new(text, FileId::MAIN, 0, false);
    assert_eq!(first.read().unwrap().unwrap().to_string(), "a");
    let mut second = Reader::new(text, FileId::MAIN, first.offset(), first.folds_case());
    assert_eq!(second.read().unwrap().unwrap().to_string(), "b");
    assert!(second.read().unwrap().is_none());
}

#[test]
fn endless_nesting_is_refused() {
    for opener in ["(", "[", "#(", "'", ",@", "#;", "#0=", "(a . #("] {
        let (_, message) = refusal(&opener.repeat(1_000_000));
        assert_eq!(message, "nesting exceeds the limit of 10000 levels", "{opener}");
    }
}

#[test]
fn short_numerals_cannot_fill_memory() {
    let (_, message) = refusal(&"#e1e9999 ".repeat(10_000));
    assert!(message.contains("exact numbers exceed the limit"), "{message}");
}

#[test]
fn the_deepest_datum_is_safe_on_a_small_stack() {
    let work = || {
        let text = "(".repeat(MAX_NESTING) + &")".repeat(MAX_NESTING);
        let data = read_all(&text, FileId::MAIN, false).unwrap();
        let copy = data[0].clone();
        drop(data);
        assert_eq!(format!("{copy:?}"), text);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_reads_back_as_a_symbol_or_string(characters in prop::collection::vec(any::<char>(), 0..5)) {
        let text: Arc<str> = String::from_iter(&characters).into();
        let texts = [Form::Symbol(text.clone()), Form::String(text)];
        for form in texts.into_iter().chain(characters.into_iter().map(Form::Char)) {
            let data = read_all(&form.to_string(), FileId::MAIN, false).unwrap();
            prop_assert_eq!(format!("{:?}", [form]), format!("{:?}", Vec::from_iter(data.iter().map(|d| &d.form))));
        }
    }

    #[test]
    fn any_tokens_are_refused_in_place_or_read_back(
        tokens in prop::collection::vec(prop::sample::select(&[
            "(", ")", "[", "]", " ", "\n", ".", "#", "'", ",", "@", "\"", "|", "\\", ";", "!", "=",
            "0", "1", "x", "e", "i", "+", "/", "u8", "é", "#0=", "#0#", "#\\", "#!", "#;", "#|",
        ]), 0..10),
    ) {
        let text = tokens.concat();
        match read_all(&text, FileId::MAIN, false) {
            Ok(_) => prop_assert_eq!(reread(&reread(&text)), reread(&text)),
            Err(Problem { span, .. }) => prop_assert!(text.get(span.start as usize..span.end as usize).is_some()),
        }
    }
}
