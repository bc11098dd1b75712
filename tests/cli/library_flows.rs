//! What the analyses find through the built-in library, and through its model of unknown code.

use crate::support::Sandbox;

const ANALYSES: [&str; 3] = ["ssgcfa", "adaptive", "global"];

fn result(program: &str, analysis: &str) -> Vec<String> {
    let sandbox = Sandbox::with(&[("main.scm", program)]);
    let command = format!("analyze main.scm --analysis {analysis} --format json");
    serde_json::from_value(sandbox.run(&command).exits(0).json()["result"].take()).unwrap()
}

#[test]
fn the_library_adds_no_value_of_its_own() {
    for (program, expected) in [
        ("(guard (e (#t e)) (raise 'x))", "'x"),
        ("(guard (e (#t 'caught)) 'fine)", "'fine"),
        ("(guard (e (#t e)) (dynamic-wind list (lambda () (raise 'x)) list))", "'x"),
        ("(with-exception-handler (lambda (e) 10) (lambda () (raise-continuable 'x)))", "10"),
        ("(call/cc (lambda (k) (k 1) 2))", "1"),
        ("(force (delay 'a))", "'a"),
        ("(call-with-values (lambda () (values 1 2)) (lambda (a b) b))", "2"),
        ("(apply (lambda (a b c d) c) 1 (list 2 3 4))", "3"),
        ("(vector-ref (vector-map (lambda (n) 'x) #(1 2)) 0)", "'x"),
        ("(if (unseen) (error \"never returns\") 'ok)", "'ok"),
    ] {
        for analysis in ANALYSES {
            assert_eq!(result(program, analysis), [expected], "{analysis}: {program}");
        }
    }
}

#[test]
fn unknown_code_may_call_change_raise_catch_and_jump() {
    for body in [
        "(unseen (lambda () (mark!)))",
        "(unseen (list 1 (vector (lambda (a b c d e f) (mark!)))))",
        "(unseen (lambda () (lambda (later) (mark!))))",
        "(let ((cell (list #f))) (unseen cell) (if (car cell) (mark!)))",
        "(guard (e (#t (mark!))) (unseen))",
        "(with-exception-handler (lambda (e) (mark!)) (lambda () (unseen)))",
        "(unseen (lambda () (mark!) (raise 'away)))",
        "(unseen (lambda () (mark!) (car 'fails)))",
        "(unseen (lambda () (raise mark!)))",
        "(unseen (lambda (k) (mark!) (k 1) (spin)))",
        "(unseen (lambda (k) (dynamic-wind list (lambda () (k 1) (spin)) mark!)))",
        "(let ((p (make-parameter #f))) (unseen p (lambda () (if (p) (mark!)))))",
    ] {
        let program = format!(
            "(define seen 'no) (define (mark!) (set! seen 'yes)) (define (spin) (spin)) {body} seen"
        );
        for analysis in ["adaptive", "global"] {
            assert_eq!(result(&program, analysis), ["'no", "'yes"], "{analysis}: {body}");
        }
    }
}

/// With a store for each state, an effect is seen only along a path that the model has.
#[test]
fn unknown_code_carries_the_store_to_where_it_jumps() {
    for escape in ["(raise 'away)", "(car 'fails)", "(k 1)"] {
        let program = format!(
            "(define seen 'no)
             (unseen (lambda (k) (set! seen 'yes) {escape} (let spin () (spin))))
             seen"
        );
        assert_eq!(result(&program, "ssgcfa"), ["'no", "'yes"], "{escape}");
    }
}

#[test]
fn one_unknown_call_is_small_under_every_analysis() {
    let program = "(define seen 'no) (unseen (lambda () (lambda () (set! seen 'yes)))) seen";
    let sandbox = Sandbox::with(&[("main.scm", program)]);
    for analysis in ["cfa", "gcfa", "pdcfa", "sscfa", "ssgcfa"] {
        let command = format!(
            "analyze main.scm --analysis {analysis} --max-configurations 500 --format json"
        );
        let result = sandbox.run(&command).exits(0).json()["result"].take();
        assert_eq!(result, serde_json::json!(["'no", "'yes"]), "{analysis}");
    }
}
