//! The shape of normalized code, and what it records about its source.

use super::{anf, load};
use syntax::program::{Exp, LambdaKind, Operator, Origin, Program};
use syntax::source::Span;

/// The printed program on one line, without what comes before it.
fn printed(source: &str) -> String {
    let text = anf(&load(source));
    let body = text.rsplit("\n\n").next().unwrap_or_default();
    body.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The kinds of the nodes along the program's outermost chain, with the variables that they bind.
fn spine(source: &str) -> String {
    let program = load(source);
    let name = |var| program.names.resolve(&program.vars[var].name);
    let (mut links, mut exp) = (Vec::new(), program.root);
    loop {
        let (kind, vars, body) = match &program.exps[exp].exp {
            Exp::Let { var, body, mark: None, .. } => ("let", vec![*var], body),
            Exp::Let { var, body, .. } => ("mark", vec![*var], body),
            Exp::Bind { var, body, .. } => ("bind", vec![*var], body),
            Exp::Prim { var, body, .. } => ("prim", vec![*var], body),
            Exp::Set { var, body, .. } => ("set", vec![*var], body),
            Exp::Declare { vars, body } => ("declare", vars.to_vec(), body),
            Exp::Fix { procedures, body } => {
                ("fix", procedures.iter().map(|it| it.0).collect(), body)
            }
            _ => return links.join(", "),
        };
        links.push(format!("{kind} {}", vars.into_iter().map(name).collect::<Vec<_>>().join(" ")));
        exp = *body;
    }
}

fn at(program: &Program, span: Span) -> String {
    program.sources.position(span).to_string()
}

#[test]
fn the_papers_normal_form_is_kept_as_written() {
    let source = "((lambda (f) (let ((a (f f))) ((lambda (b) b) a))) (lambda (x) x))";
    assert_eq!(printed(source), source);
    let program = load(source);
    assert_eq!((program.exps.len(), program.vars.len()), (6, 4));
}

#[test]
fn temporaries_are_few() {
    for (source, expected) in [
        (
            "(lambda (f) (let ((a (let ((b (f))) (f b)))) a))",
            "(lambda (f) (let* ((b (f)) (a (f b))) a))",
        ),
        (
            "(lambda (f) (f (f) (cadr f)))",
            "(lambda (f) (let* ((t1 (f)) (t2 (cdr f)) (t3 (car t2))) (f t1 t3)))",
        ),
        ("(lambda (a b) (or a b))", "(lambda (a b) (if a a b))"),
        ("(lambda (f) (f (if f 1 2)))", "(lambda (f) (let ((t1 (if f 1 2))) (f t1)))"),
        (
            "(lambda (k) (case k ((a) 1) (else 2)))",
            "(lambda (k) (let ((t1 (eqv? k 'a))) (if t1 1 2)))",
        ),
        ("(lambda (a) `((b c) ,a))", "(lambda (a) (list '(b c) a))"),
        (
            "(lambda (a) (set! a 1) (cons a (car a)))",
            "(lambda (a) (set! a 1) (let ((t1 (car a))) (cons a t1)))",
        ),
        ("(car 1 2)", "(car 1 2)"),
    ] {
        assert_eq!(printed(source), expected);
    }
}

#[test]
fn each_component_is_bound_as_early_as_it_can_be() {
    for (source, expected) in [
        ("(let ((f (lambda () 1)) (a 1) (b (car 1))) a)", "fix f, bind a, prim b"),
        (
            "(define (a) (b)) (define (b) (c)) (define (c) (b)) (define (d) 1)",
            "fix b c, fix a, fix d",
        ),
        (
            "(define (f) x) (define y 1) (define x 2) (newline) (define (g) 1)",
            "fix g, bind y, bind x, fix f, prim t",
        ),
        ("(define (f) x) (define y (f)) (define x 2)", "declare x, fix f, let y, set x"),
        ("(define (f) 1) (set! f 2)", "bind f, set f"),
        ("(define x (list (lambda () x)))", "declare x, prim t, set x"),
        ("(define (car x) x) (car 1)", "fix car"),
        ("(define a 1) (list car car memq)", "fix car, fix memq, bind a, prim t"),
        ("(with-mark m 1)", "mark t"),
    ] {
        assert_eq!(spine(source), expected, "{source}");
    }
}

#[test]
fn printed_names_are_distinct() {
    assert_eq!(
        printed("(lambda (x x_1 if) (lambda (x t1 |a b|) (when x (x (t1)))))"),
        "(lambda (x x_1 if_1) (lambda (x_2 t1 |a b|) (if x_2 (let ((t2 (t1))) (x_2 t2)) (if #f #f))))"
    );
}

#[test]
fn lambdas_have_a_kind_a_name_and_a_place() {
    let program = load(
        "(define (f) (let loop () (do () (#t) (delay 1))))\n(define-record-type t (make) #f) (list car)",
    );
    let users = program.lambdas.iter().filter(|(_, it)| !program.sources.is_builtin(it.span));
    let mut found: Vec<_> = users
        .map(|(_, it)| (at(&program, it.span), it.kind, it.name.map(|name| &program.names[name])))
        .collect();
    found.sort_by_key(|it| it.0.clone());
    let expected = [
        ("1:1", LambdaKind::User, Some("f")),
        ("1:13", LambdaKind::User, Some("loop")),
        ("1:26", LambdaKind::Wrapper, None),
        ("1:38", LambdaKind::Wrapper, None),
        ("2:24", LambdaKind::Record, Some("make")),
    ];
    assert_eq!(found, expected.map(|(at, kind, name)| (at.to_owned(), kind, name)));
    let mut builtin = program.lambdas.iter().filter(|(_, it)| program.sources.is_builtin(it.span));
    assert!(builtin.all(|(_, it)| it.kind == LambdaKind::Builtin && it.name.is_some()));
}

#[test]
fn only_the_users_text_counts_as_written() {
    let program = load(
        "(define-syntax m (syntax-rules () ((_ e) (let ((v e)) (- v)))))\n(guard (c (#t (c))) (m (cadr 1)))",
    );
    let mut calls: Vec<_> = (program.exps.iter())
        .filter_map(|(_, node)| match node.written? {
            Operator::Computed => Some(at(&program, node.span)),
            Operator::Builtin(name) => {
                Some(format!("{} {}", at(&program, node.span), &program.names[name]))
            }
        })
        .collect();
    calls.sort();
    assert_eq!(calls, ["1:55 -", "2:15", "2:24 cadr", "2:24 cadr"]);
    let users = program.vars.iter().filter(|(_, var)| var.origin == Origin::User);
    assert_eq!(users.map(|(_, var)| at(&program, var.span)).collect::<Vec<_>>(), ["1:49", "2:9"]);
}

#[test]
fn arms_are_the_branches_that_the_user_wrote() {
    for (source, expected) in [
        ("(if 1 2 3)", vec!["1:7", "1:9"]),
        ("(if 1 2)", vec!["1:7"]),
        ("(unless 1 2 3)", vec!["1:11"]),
        ("(cond (1 2) (else 3))", vec!["1:7", "1:13"]),
        ("(case 1 ((1 2) 3))", vec!["1:9"]),
        ("(or (and 1 2) (assert 3))", vec![]),
    ] {
        let program = load(source);
        let arms = program.exps.iter().flat_map(|(_, node)| match node.exp {
            Exp::If { arms, .. } => arms,
            _ => [None; 2],
        });
        assert_eq!(arms.flatten().map(|span| at(&program, span)).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_definition_is_assigned_only_if_a_later_form_could_jump_back_over_it() {
    let is_assigned = |last: &str| {
        let program = load(&format!(
            "(define k #f) (call/cc (lambda (c) (set! k c))) (define y (list 1)) {last}"
        ));
        program.vars.iter().any(|(_, it)| it.assigned && program.names.resolve(&it.name) == "y")
    };
    assert_eq!(
        ["(display y)", "(k y)", "(k 1) 0", "(mystery)"].map(is_assigned),
        [false, true, true, true]
    );
}

#[test]
fn unknown_code_can_jump_back_over_a_librarys_definitions() {
    let program = load(
        "(define-library (l) (export k y) (import (scheme base))
           (begin (define k #f) (call/cc (lambda (c) (set! k c))) (define y (list 1))))",
    );
    assert!(
        program.vars.iter().any(|(_, it)| it.assigned && program.names.resolve(&it.name) == "y")
    );
}

#[test]
fn hooks_are_linked_only_where_needed() {
    let hooks = |source| {
        let program = load(source);
        (program.on_failure.is_some(), program.on_unknown.is_some())
    };
    assert_eq!(hooks("(map car '())"), (false, false));
    assert_eq!(hooks("(guard (e (#t 1)) 2)"), (true, false));
    assert_eq!(hooks("mystery"), (true, true));
}
