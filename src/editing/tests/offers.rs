//! Completion and quick fixes.

use super::{Files, edited};
use crate::completion::{Completion, complete};
use crate::fixes;
use crate::spot::{Spot, mended};

const SHAPES: (&str, &str) = (
    "shapes.sld",
    "(define-library (shapes) (export qq-area (rename size qq-size)) (import (scheme base)) (begin (define qq-area 1) (define size 2)))",
);

/// What is offered, and the text after the import of the first.
fn offered(text: &str) -> (Vec<String>, Option<String>) {
    let mut files = Files::new(&[("main.scm", text), SHAPES]);
    let (main, offset) = (files.cursor.0.clone(), files.cursor.1 as usize);
    if let Some(text) = mended(&files.texts[&main], offset, None) {
        files.texts.insert(main.clone(), text.into());
    }
    let ((program, cursor), libraries) = (files.at_cursor(), files.libraries());
    let spot = Spot::at(&files.texts[&main], offset, None);
    let all = complete(&program, cursor, &spot, &Vec::from_iter(&libraries));
    let after = all.first().and_then(|it| Some(edited(&program, it.import.as_ref()?)));
    (all.into_iter().map(|it: Completion| it.text).collect(), after)
}

#[test]
fn locals_are_offered_where_they_are_in_scope() {
    for (text, expected) in [
        ("(define zz0 1) (define (f zz1) (let ((zz2 1)) zz$))", "zz2 zz1 zz0"),
        ("(let ((zz1 1) (b zz$)) b)", ""),
        ("(let* ((zz1 1) (zz2 zz$) (zz3 1)) 1)", "zz1"),
        ("(lambda () (list zz$) (define zz1 1) (lambda (zz2) 1))", "zz1"),
        ("(let ((zz1 1)) 1) zz$", ""),
        ("(case-lambda ((zz1) 1) ((zz2 b) zz$))", "zz2"),
        ("(guard (zz1 (#t zz$)) 1)", "zz1"),
        ("(guard (zz1 (#t 1)) zz$)", ""),
        (
            "(define-syntax m (syntax-rules () ((_ v e) (let ((v 1) (zz1 2)) e)))) (m zz2 zz$)",
            "zz2",
        ),
        (
            "(define-syntax m (syntax-rules () ((_ zz1) (let ((zz2 1)) zz$)) ((_ zz3 b) 1)))",
            "zz2 zz1",
        ),
        ("(define (f zz1) (if zz$))", "zz1"),
        ("(define (f zz1)\n  (let ([zz2 1] [b (car zz$\n(define zz0 1)", "zz1 zz0"),
        (
            "(define-library (l) (import (scheme base)) (begin (define (zz1 zz2) (car (zz$) 1)))",
            "zz2 zz1",
        ),
        ("(define zz1 1) (define (f zz$) 1)", "zz1"),
        ("(define zz1 1) \"zz$\"", ""),
        ("(define zz1 1) (list ; zz$\n)", ""),
        ("(define zz1 1) '(zz$)", ""),
        ("(define zz1 1) `(a ,@zz$)", "zz1"),
    ] {
        let mut names = offered(text).0;
        names.retain(|it| it.starts_with("zz"));
        assert_eq!(names.join(" "), expected, "{text}");
    }
    for text in ["(let ((zz1 1)) $)", "(let ((zz1 1)) $ 2)", "(let ((zz1 1)) 2 $ )"] {
        assert_eq!(offered(text).0[0], "zz1", "{text}");
    }
}

#[test]
fn a_name_of_another_library_comes_with_its_import() {
    for (text, after) in [
        ("(import (scheme base)) qq-a$", "(import (scheme base) (shapes)) qq-a"),
        (
            "(import (scheme base)\n        (scheme cxr))\nqq-a$",
            "(import (scheme base)\n        (scheme cxr)\n        (shapes))\nqq-a",
        ),
        ("(import (only (shapes) qq-size)) qq-a$", "(import (only (shapes) qq-size qq-area)) qq-a"),
        (
            "(import (rnrs)) (define qq-size 1) qq-a$",
            "(import (rnrs) (only (shapes) qq-area)) (define qq-size 1) qq-a",
        ),
        ("; A script.\nqq-a$", "; A script.\n(import (shapes))\nqq-a"),
        (
            "(define-library (m)\n  (export)\n  (begin qq-a$))",
            "(define-library (m)\n  (export)\n  (import (shapes))\n  (begin qq-a))",
        ),
        ("(import (scheme base)) char-upc$", "(import (scheme base) (scheme char)) char-upc"),
        (
            "(library (m) (export) (import (rnrs base)) fold-lef$)",
            "(library (m) (export) (import (rnrs base) (rnrs lists)) fold-lef)",
        ),
    ] {
        assert_eq!(offered(text).1.as_deref(), Some(after));
    }
}

#[test]
fn declarations_are_offered_what_they_take() {
    let has = |text, name: &str| offered(text).0.iter().any(|it| it == name);
    assert!(has("(import (sh$))", "(shapes)") && has("(import (only $))", "(srfi 1)"));
    assert_eq!(offered("(import (only (shapes) qq$))").0, ["qq-area", "qq-size"]);
    assert_eq!(offered("(import (except (scheme lazy) forc$))").0, ["delay-force", "force"]);
    assert_eq!(
        offered("(define-library (m) (export zz1 zz$) (begin (define zz1 1) (define zz2 1)))").0,
        ["zz2"]
    );
}

fn fixed(text: &str) -> Vec<(String, String)> {
    let files = Files::new(&[("main.scm", text), SHAPES]);
    let ((program, cursor), libraries) = (files.at_cursor(), files.libraries());
    let all = fixes::of_names(&program, &[cursor], &|| Vec::from_iter(&libraries));
    all.into_iter().map(|it| (it.title, edited(&program, &it.edit))).collect()
}

#[test]
fn names_and_imports_are_fixed() {
    for (text, title, after) in [
        (
            "(import (scheme base)) (display 1) ($display 2)",
            "Import `display` from (scheme write)",
            "(import (scheme base) (scheme write)) (display 1) (display 2)",
        ),
        (
            "(import (scheme base)) $qq-size",
            "Import `qq-size` from (shapes)",
            "(import (scheme base) (shapes)) qq-size",
        ),
        ("(lambda (height) $heigth)", "Change `heigth` to `height`", "(lambda (height) height)"),
        (
            "(import (scheme base) ($shapes))",
            "Remove the import of `(shapes)`",
            "(import (scheme base))",
        ),
        (
            "(import ($shapes)\n        (scheme base))",
            "Remove the import of `(shapes)`",
            "(import (scheme base))",
        ),
        (
            "(import (scheme base)\n  ($shapes)\n  (rnrs))",
            "Remove the import of `(shapes)`",
            "(import (scheme base)\n  (rnrs))",
        ),
        (
            "(import (scheme base) ; Why.\n  ($shapes))",
            "Remove the import of `(shapes)`",
            "(import (scheme base) ; Why.\n  )",
        ),
        (
            "(import (rnrs))\n(import ($shapes))\n1",
            "Remove the import of `(shapes)`",
            "(import (rnrs))\n1",
        ),
        (
            "(import (only (shapes) $qq-area qq-size)) qq-size",
            "Remove the import of `qq-area`",
            "(import (only (shapes) qq-size)) qq-size",
        ),
    ] {
        assert_eq!(fixed(text), [(title.into(), after.into())]);
    }
    assert_eq!(fixed("(import (scheme base)) ($car 1)"), []);
}

#[test]
fn a_comment_that_allows_a_rule_is_about_the_form_with_the_finding() {
    for (text, after) in [
        ("(list\n  (list $(car 1)))", "(list\n  ; sscfa: allow r\n  (list (car 1)))"),
        ("(list\n  1 $(car 1))", "(list\n  1\n    ; sscfa: allow r\n    (car 1))"),
        ("(list \"a\nb\" $(car 1))", "(list \"a\nb\"\n   ; sscfa: allow r\n   (car 1))"),
    ] {
        let (program, cursor) = Files::one(text).at_cursor();
        assert_eq!(edited(&program, &fixes::allow(&program, cursor, "r").unwrap().edit), after);
    }
}
