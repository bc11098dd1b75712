//! Signature files, and `sscfa signatures`.

use crate::NONE;
use crate::support::Sandbox;

const FLAGS: &str = "p.scm --signatures sig";

/// The `program` starts on line 2.
fn with(declarations: &str, program: &str) -> Sandbox {
    let library = format!(
        "(define-library (native) (import (sscfa signatures)) (export-all) (begin\n{declarations}))"
    );
    Sandbox::with(&[
        ("sig/native.sld", &library),
        ("p.scm", &format!("(import (scheme base) (native))\n{program}")),
    ])
}

#[test]
fn a_result_is_any_value_of_its_type() {
    for (result, expression, values) in [
        ("number", "(f)", "number"),
        ("boolean", "(f)", "#f #t"),
        ("(or string #f eof)", "(f)", "#f eof string"),
        ("(list-of symbol)", "(f)", "() pair"),
        ("(list-of symbol)", "(list-ref (f) 9)", "symbol"),
        ("(vector-of char)", "(vector-ref (f) 2)", "char"),
        ("(pair port null)", "(cdr (f))", "()"),
        ("(list number bytevector)", "(cadr (f))", "bytevector"),
        ("(values number string)", "(call-with-values f (lambda (a b) b))", "string"),
        ("(-> string symbol)", "((f) \"a\")", "symbol"),
        ("unspecified", "(f)", "unspecified"),
        ("any", "(f)", "unknown"),
        ("never", "(guard (e (#t 'raised)) (f) 'returned)", "'raised"),
        ("handle", "(handle? (f))", "#t"),
        ("handle", "(eq? (f) (f))", "#f #t"),
        ("number", "(guard (e ((error-object? e) 'raised)) (f))", "'raised number"),
    ] {
        let declarations = format!("(declare-type handle handle?) (declare (f) {result})");
        let sandbox = with(&declarations, &format!("(define x {expression})"));
        for analysis in ["auto", "global"] {
            assert_eq!(
                sandbox.values(&format!("{FLAGS} --analysis {analysis}"), "x"),
                values,
                "{result}"
            );
        }
        assert_eq!(sandbox.notes(FLAGS), NONE);
    }
}

#[test]
fn callers_are_held_to_the_operands() {
    for (operands, good, bad, rule) in [
        ("string", "\"a\"", "1", "wrong-type"),
        ("string", "\"a\"", "", "wrong-arity"),
        ("string (optional number)", "\"a\" 1", "\"a\" 1 2", "wrong-arity"),
        ("string (optional number)", "\"a\"", "\"a\" 'b", "wrong-type"),
        ("number ...", "1 2 3", "1 'b", "wrong-type"),
        ("(or #f symbol)", "#f", "#t", "wrong-type"),
        ("(list-of string)", "'(\"a\" \"b\")", "'(1)", "wrong-type"),
        ("(pair symbol datum)", "'(a . 1)", "'(1 . a)", "wrong-type"),
        ("(vector-of number)", "(vector 1)", "'(1)", "wrong-type"),
        ("(-> number datum)", "list", "'list", "wrong-type"),
        ("handle", "(open)", "0", "wrong-type"),
    ] {
        let declarations = format!(
            "(declare-type handle) (declare (open) handle) (declare (f {operands}) number)"
        );
        let sandbox = with(&declarations, &format!("(f {good})\n(f {bad})"));
        assert_eq!(sandbox.faults(FLAGS), [format!("3 {rule}")], "{operands}");
    }
    assert_eq!(with("(declare (f any))", "(f 1)\n(f 1 2)").faults(FLAGS), ["3 wrong-arity"]);
}

#[test]
fn a_branch_that_cannot_fit_a_signature_is_a_warning() {
    let program = "(define (g . o) (f (if (null? o) \"a\"\no)))\n(apply g (read))";
    let checked =
        with("(declare (f (or string #f)) number)", program).run(&format!("check {FLAGS}"));
    assert!(checked.stdout.contains("fails wherever it is used"), "{}", checked.stdout);
}

#[test]
fn callbacks_are_called_any_number_of_times_and_variables_carry_values() {
    let sandbox = with(
        "(declare (walk (-> string 'a 'a) 'a) 'a) (declare (pick (list-of 'a)) 'a)",
        "(define x (walk (lambda (name state) (case state ((one) 'two) ((two) 'three) (else state))) 'one))
         (define y (pick (list 'a 'b 'c 'd 'e)))
         (define z (pick (list car)))",
    );
    assert_eq!(sandbox.values(FLAGS, "name"), "string");
    assert_eq!(sandbox.values(FLAGS, "x"), "'one 'three 'two");
    assert_eq!(sandbox.values(FLAGS, "y"), "'a 'b 'c 'd 'e");
    assert_eq!(sandbox.values(FLAGS, "z"), "builtin:car");
}

#[test]
fn only_what_is_untyped_is_unknown_code() {
    let program = "(define cell (list 1)) (f cell) (define x (car cell))";
    for (declaration, values) in [
        ("(declare (f datum) number)", "1"),
        ("(declare (f (list-of number)) number)", "1"),
        ("(declare (f any) number)", "1 unknown"),
        ("(declare (f list) number)", "1 unknown"),
        ("(declare (f datum))", "1 unknown"),
        ("(declare f)", "1 unknown"),
    ] {
        assert_eq!(with(declaration, program).values(FLAGS, "x"), values, "{declaration}");
        assert_eq!(with(declaration, program).notes(FLAGS), NONE);
    }
    assert_eq!(with("(declare-syntax f)", program).notes(FLAGS), ["unsound"]);
}

#[test]
fn a_run_stops_at_what_is_declared_and_not_before() {
    for (declaration, expression) in
        [("(declare (f) number)", "(f)"), ("(declare f)", "(f)"), ("(declare f string)", "f")]
    {
        let sandbox = with(declaration, &format!("(display 1) (guard (e (#t 0)) {expression})"));
        let ran = sandbox.run(&format!("run {FLAGS}")).exits(1);
        assert_eq!(ran.stdout, "1");
        assert!(ran.stderr.contains("cannot run `f`: it has only a signature"), "{}", ran.stderr);
    }
}

#[test]
fn plain_scheme_beside_the_declarations_can_use_the_projects_libraries() {
    let sandbox =
        with("", "(import (point)) (define a (point-x (where))) (define b (point-x origin))");
    sandbox.write(
        "point.sld",
        "(define-library (point) (export point point-x) (import (scheme base))
      (begin (define-record-type p (point x) point? (x point-x))))",
    );
    sandbox.write(
        "sig/native.sld",
        "(define-library (native) (import (sscfa signatures) (point))
      (export where origin)
      (begin (declare (sense) number) (define (where) (point (sense))) (define origin (point 0))))",
    );
    sandbox.write("native.sld", "(this is not read)");
    assert_eq!([sandbox.values(FLAGS, "a"), sandbox.values(FLAGS, "b")], ["number", "0"]);
}

#[test]
fn a_mistake_is_an_error_at_its_declaration() {
    for (declaration, message) in [
        ("(declare (f strng) number)", "there is no type strng"),
        ("(declare (f cons) number)", "there is no type cons"),
        ("(declare (f (list-of)) number)", "expected a type"),
        ("(declare (f 5) number)", "there is no type 5"),
        ("(declare (f (optional char) char) number)", "cannot follow an optional one"),
        ("(declare (f char) 'a)", "no operand gives a value"),
        ("(declare (f never) char)", "only a result can be"),
        ("(declare (f char) char (g) char)", "each with one name"),
        ("(declare)", "expected (declare"),
    ] {
        let ran = with(declaration, "1").run(&format!("check {FLAGS}")).fails_with(message);
        assert!(ran.stderr.contains("native.sld:2:1"), "{}", ran.stderr);
    }
    let sandbox = with("", "1");
    sandbox.run("check p.scm --signatures nowhere").fails_with("this is not a folder");
    sandbox.write("sig/stray.sld", "(declare f)");
    sandbox.run(&format!("check {FLAGS}")).fails_with("holds libraries, and nothing else");
}

#[test]
fn the_skeleton_stands_for_all_that_is_missing() {
    let sandbox = Sandbox::with(&[
        (
            "src/p.scm",
            "(import (scheme base) (prefix (os fs) fs:) (only (os env) home unused) (wrap))
           (fs:list \".\") (fs:list \".\" #t) (display home) (greet)",
        ),
        (
            "src/wrap.sld",
            "(define-library (wrap) (export greet fast) (import (scheme base))
           (include-shared \"wrap\") (begin (define (greet) (fast 1 2))))",
        ),
    ]);
    let skeleton = sandbox.run("signatures src").exits(0).stdout;
    let declared: Vec<_> =
        skeleton.lines().map(str::trim).filter(|it| it.starts_with("(de")).collect();
    assert_eq!(
        declared,
        [
            "(define-library (os env)",
            "(declare home any)",
            "(declare unused any)))",
            "(define-library (os fs)",
            "(declare (list any (optional any)))))",
            "(define-library (wrap shared)",
            "(declare fast)))",
        ]
    );
    sandbox.write("sig/all.sld", skeleton);
    assert_eq!(sandbox.notes("src/p.scm --signatures sig"), NONE);
    assert_eq!(sandbox.run("signatures src --signatures sig").exits(0).stdout, "");
}

#[test]
fn the_skeleton_says_what_it_has_to_guess() {
    let sandbox = Sandbox::with(&[
        ("a.scm", "(import (scheme base) (x) (y)) (either 1) (only-y) (with (a) ())"),
        ("b.scm", "(import (scheme base) (y)) (only-y)"),
    ]);
    let skeleton = sandbox.run("signatures .").exits(0).stdout;
    let (x, y) = skeleton.split_once("(define-library (y)").unwrap();
    assert!(!skeleton.contains("(declare (a"), "{skeleton}");
    assert!(x.contains(";; It may be from (y) instead.\n    (declare (either any))"), "{x}");
    assert!(x.contains("(declare-syntax with)") && y.contains("(declare (only-y))"), "{skeleton}");
}

#[test]
fn a_model_has_all_that_its_signature_allows() {
    for (declarations, program, values) in [
        ("(declare (get (optional 'a)) (or string 'a))", "(get) (define x (get 1))", "1 string"),
        ("(declare (f (-> (values 'a 'b))) 'b)", "(define x (f (lambda () (values 1 2))))", "2"),
        ("(declare (f (or (list string) null)) char)", "(define x (f '()))", "char"),
        ("(declare flag boolean)", "(define x (and flag (not flag)))", "#f #t"),
        (
            "(declare (each (-> 'a datum) (vector-of 'a)) unspecified)",
            "(define v (vector 1 1)) (each (lambda (x) (vector-set! v 1 'new)) v)",
            "'new 1",
        ),
        (
            "(declare (keep! procedure) unspecified) (declare (fire) (unknown char))",
            "(define n 0) (keep! (lambda () (set! n 2))) (set! n 1) (fire) (define x (eqv? n 2))",
            "#f #t",
        ),
    ] {
        assert_eq!(with(declarations, program).values(FLAGS, "x"), values, "{declarations}");
    }
}

#[test]
fn a_skeleton_adds_no_fault() {
    let sandbox = Sandbox::with(&[(
        "p.scm",
        "(import (scheme base) (|a b| 1)) (f 1) (apply f '(1 2)) (sort 1) (parameterize ((p 1)) (p))",
    )]);
    sandbox.write("sig/all.sld", sandbox.run("signatures p.scm").exits(0).stdout);
    assert_eq!([sandbox.faults(FLAGS), sandbox.notes(FLAGS)], [NONE, NONE]);
}
