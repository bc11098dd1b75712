//! What identifiers name, and what is said of that.

use super::{Files, path};
use crate::references::{Identity, definitions, highlights, named};
use crate::spot::Spot;
use crate::symbols::{self, Symbol};
use crate::{description, forms, scope, usage};

const LIBRARY: &str = "(define-library (l)
  (export (rename twice double) swap! make-point point-x)
  (import (scheme base))
  (begin
    (define-record-type point (make-point y x) point? (x point-x set-x!) (y point-y))
    (define (twice n . more) (define (inner) n) (let ((v 2)) (* v (inner))))
    ;; Exchanges two variables.
    (define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b (twice t))))))
    (cond-expand (other (define there 1)) (else (define here 1)))))";

fn with_library(main: &str) -> Files {
    Files::new(&[("l.sld", LIBRARY), ("main.scm", main)])
}

#[test]
fn references_cover_imports_exports_templates_and_library_names() {
    let places = |main: &str| {
        let (program, cursor) = with_library(main).at_cursor();
        let identity = Identity::of(&program, named(&program, cursor).next().unwrap().thing);
        let shown =
            |span| format!("{} {}", program.sources.position(span), forms::text(&program, span));
        let all = identity.mentions(&program).map(|it| shown(it.span));
        (
            Vec::from_iter(definitions(&program, cursor).into_iter().map(shown)).join(", "),
            Vec::from_iter(all).join(", "),
        )
    };
    let (definition, all) = places("(import (prefix (only (l) double) p:)) ($p:double 1)");
    assert_eq!(definition, "l.sld:6:14 twice");
    assert_eq!(
        all,
        "1:27 double, 1:41 p:double, l.sld:2:19 twice, l.sld:2:25 double, l.sld:6:14 twice, l.sld:8:85 twice"
    );
    assert_eq!(
        places("(import ($l))"),
        ("l.sld:1:17 (l)".into(), "1:9 (l), l.sld:1:17 (l)".into())
    );
    assert_eq!(
        places("(import (l)) (let ((swap! list)) (swap!)) (swap!$ car cdr)").0,
        "l.sld:8:20 swap!"
    );
}

#[test]
fn highlights_tell_writes_from_reads() {
    let (program, cursor) = Files::one("(let (($x 1)) (set! x 2) (let ((x x)) x))").at_cursor();
    let found =
        Vec::from_iter(highlights(&program, cursor).into_iter().map(|it| (it.0.start, it.1)));
    assert_eq!(found, [(7, true), (19, true), (33, false)]);
}

#[test]
fn a_batch_load_has_no_index() {
    let program = builtins::Loader::default().load_bytes("main.scm", b"(define x 1) x").unwrap();
    assert!(program.index.mentions.is_empty() && program.index.top_levels.is_empty());
}

#[test]
fn a_description_has_the_home_and_the_usages() {
    let described = |main: &str| {
        let (program, cursor) = with_library(main).at_cursor();
        let mention = named(&program, cursor).next().unwrap();
        let mut lines = description::lines(
            &program,
            cursor,
            program.names.resolve(&mention.name),
            mention.thing,
        );
        lines.extend(description::comment(&program, mention.thing));
        lines.join("\n")
    };
    for (main, expected) in [
        (
            "(import (l)) ($swap! a b)",
            "swap!: macro of (l)\n  (swap! a b)\nExchanges two variables.",
        ),
        ("(import (l)) $double", "double: procedure of (l), defined as twice\n  (double n . more)"),
        ("(import (l)) $make-point", "make-point: procedure of (l)\n  (make-point y x)"),
        ("(import (l)) $point-x", "point-x: procedure of (l)\n  (point-x point)"),
        ("(import ($l))", "(l): library\nexports double, swap!, make-point, point-x"),
        ("($if 1 2)", "if: built-in macro of (scheme base)\n  (if test then [else])"),
        (
            "($vector-ref v 1)",
            "vector-ref: built-in procedure of (scheme base)\n  (vector-ref vector number)",
        ),
        ("($cadr v)", "cadr: built-in procedure of (scheme base)\n  (cadr pair)"),
        (
            "(import (rnrs)) $make-eq-hashtable",
            "make-eq-hashtable: built-in procedure of (rnrs hashtables)\n  (make-eq-hashtable)\n  (make-eq-hashtable capacity)",
        ),
        (
            "(define-syntax $m (lambda (s) (syntax-case s () ((_ a (b ...) c ...) 1))))",
            "m: macro\n  (m a (b ...) c ...)",
        ),
    ] {
        assert_eq!(described(main), expected);
    }
}

#[test]
fn the_operand_at_the_cursor_is_found_in_a_usage() {
    let active = |text: &str| {
        let files = Files::one(text);
        let (program, cursor) = files.at_cursor();
        let call =
            Spot::at(files.of("main.scm"), cursor.start as usize, None).calls.into_iter().next()?;
        let usage =
            usage::of_thing(&program, scope::lookup(&program, cursor, &call.name?)?).remove(0);
        Some(usage.operands[usage.operand(call.operand)?].clone())
    };
    assert_eq!(active("(define (f a b . c) 1) (f (car 1) $)").unwrap(), "b");
    assert_eq!(active("(define (f a b . c) 1) (f 1$ 2)").unwrap(), "a");
    assert_eq!(active("(define (f a b . c) 1) (f 1 2 3 4 $)").unwrap(), ". c");
    assert_eq!(active("(when 1 2 3$)").unwrap(), "body ...");
    assert_eq!(active("(car 1 $)"), None);
    assert_eq!(active("(ca$r 1)"), None);
}

#[test]
fn symbols_nest_as_their_forms_do() {
    fn shown(symbols: &[Symbol]) -> String {
        let one = |it: &Symbol| match it.children.is_empty() {
            true => it.name.clone(),
            false => format!("{}[{}]", it.name, shown(&it.children)),
        };
        assert!(symbols.iter().all(|it| it.form.contains(it.place)));
        Vec::from_iter(symbols.iter().map(one)).join(" ")
    }
    let program = with_library("").program(&path("l.sld"));
    assert_eq!(
        shown(&symbols::of_file(&program, syntax::source::FileId::MAIN)),
        "(l)[point[make-point point? x point-x set-x! y point-y] twice[inner] swap! there here]"
    );
    let summary =
        crate::summary::Summary::of(&forms::of_file(&program, syntax::source::FileId::MAIN));
    assert_eq!(
        Vec::from_iter(summary.definitions.iter().map(|it| &*it.name)).join(" "),
        "(l) point make-point point? point-x set-x! point-y twice swap! there here"
    );
}
