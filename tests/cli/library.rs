//! The built-in procedures that are written in Scheme compute the right values.

use crate::support::{Ran, Sandbox};

fn run(program: &str) -> Ran {
    Sandbox::with(&[("main.scm", program)]).run("run main.scm")
}

/// Each case is an expression and the `write` form of its value. They run as one program.
fn check(cases: &[(&str, &str)]) {
    let program: String =
        cases.iter().map(|(source, _)| format!("(write {source}) (newline)\n")).collect();
    let output = run(&program).exits(0).stdout;
    let mut lines = output.lines();
    for &(source, expected) in cases {
        assert_eq!(lines.next(), Some(expected), "{source}");
    }
}

#[test]
fn lists() {
    check(&[
        ("(make-list 2 'x)", "(x x)"),
        ("(length (make-list 3))", "3"),
        ("(list (append) (append 1) (append '(1) 2))", "(() 1 (1 . 2))"),
        ("(append '(1) '() '(2) '(3) '(4 . 5))", "(1 2 3 4 . 5)"),
        ("(let ((tail (list 2))) (eq? tail (cdr (append '(1) tail))))", "#t"),
        ("(list (reverse '()) (reverse '(1 (2 3) 4)))", "(() (4 (2 3) 1))"),
        ("(list (list-tail '(1 2) 2) (list-ref '(1 2) 1))", "(() 2)"),
        (
            "(let* ((a (list 1 2)) (b (list-copy a))) (list-set! b 1 'x) (list a b))",
            "((1 2) (1 x))",
        ),
        ("(list-copy '(1 . 2))", "(1 . 2)"),
        ("(list (memq 'b '(a b c)) (memv 1.0 '(1)) (member '(1) '(0 (1))))", "((b c) #f ((1)))"),
        ("(member 2 '(1 2 3) <)", "(3)"),
        (
            "(list (assq 'b '((a))) (assv 2 '((2 x))) (assoc \"k\" '((\"k\"))))",
            "(#f (2 x) (\"k\"))",
        ),
        ("(assoc 2 '((1 a) (3 b)) <)", "(3 b)"),
        ("(map + '(1 2 3) '(10 20))", "(11 22)"),
        ("(map list '(1 2) '(3 4 5) '(6 7))", "((1 3 6) (2 4 7))"),
        ("(with-output-to-string (lambda () (for-each display '(1 2))))", "\"12\""),
        ("(let ((n 0)) (for-each (lambda xs (set! n (apply + n xs))) '(1 2) '(3) '(5 6)) n)", "9"),
        ("(length (map - (iota 100000)))", "100000"),
    ]);
}

#[test]
fn vectors_and_strings() {
    check(&[
        ("(list (list->vector '()) (list->vector '(1 2)))", "(#() #(1 2))"),
        ("(list (vector->list #(1 2 3) 1) (vector->list #(1 2 3) 1 2))", "((2 3) (2))"),
        ("(let ((v (vector 1 2 3 4))) (vector-fill! v 'x 1 3) v)", "#(1 x x 4)"),
        ("(vector-copy #(1 2 3) 1)", "#(2 3)"),
        ("(let ((v (vector 1 2 3 4))) (vector-copy! v 1 v 0 3) v)", "#(1 1 2 3)"),
        ("(let ((v (vector 1 2 3 4))) (vector-copy! v 0 v 1) v)", "#(2 3 4 4)"),
        ("(list (vector-append) (vector-append #(1) #() #(2 3)))", "(#() #(1 2 3))"),
        ("(list (vector-map - #(1 2)) (vector-map + #(1 2) #(3)))", "(#(-1 -2) #(4))"),
        ("(vector-map list #(1) #(2) #(3 4))", "#((1 2 3))"),
        (
            "(let ((l '())) (vector-for-each (lambda x (set! l (cons x l))) #(1 2) #(3)) l)",
            "((1 3))",
        ),
        ("(string->list \"abc\" 1)", r"(#\b #\c)"),
        ("(vector->string (string->vector \"abcd\" 1) 0 2)", "\"bc\""),
        ("(string-map (lambda (a b) (if (char<? a b) a b)) \"adz\" \"bc\")", "\"ac\""),
        (
            "(call-with-output-string (lambda (p) (string-for-each (lambda (c) (write c p)) \"a\")))",
            r##""#\\a""##,
        ),
        ("(guard (e (else 'refused)) (vector->list #(1 2 3) 2 1))", "refused"),
        ("(guard (e (else 'refused)) (vector-copy! (vector 1) 0 #(1 2)))", "refused"),
    ]);
}

#[test]
fn reentering_a_map_leaves_its_earlier_result_alone() {
    let reenter = |map: &str, items: &str| {
        format!(
            "(let ((again #f) (results '()))
               (let ((result ({map} (lambda (x) (call/cc (lambda (k) (set! again k) x))) {items})))
                 (set! results (cons result results))
                 (if (null? (cdr results)) (again 'new) results)))"
        )
    };
    check(&[
        (&reenter("map", "'(1 2)"), "((1 new) (1 2))"),
        (&reenter("vector-map", "#(1 2)"), "(#(1 new) #(1 2))"),
    ]);
}

#[test]
fn apply_passes_any_number_of_operands_from_any_split() {
    let mut cases = Vec::new();
    for count in 0..8 {
        let items: Vec<String> = (0..count).map(|n| n.to_string()).collect();
        for split in 0..=count {
            let (leading, listed) = (items[..split].join(" "), items[split..].join(" "));
            let expected = format!("({})", items.join(" "));
            cases.push((format!("(apply list {leading} '({listed}))"), expected.clone()));
            cases.push((format!("(apply (lambda all all) {leading} '({listed}))"), expected));
        }
    }
    check(&cases.iter().map(|(source, value)| (&**source, &**value)).collect::<Vec<_>>());
}

#[test]
fn multiple_values() {
    check(&[
        ("(call-with-values values list)", "()"),
        ("(call-with-values (lambda () '(1 2)) list)", "((1 2))"),
        ("(call-with-values (lambda () (values 1 2 3 4 5 6)) list)", "(1 2 3 4 5 6)"),
        ("(call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list)", "(1 2)"),
        ("(let-values ((all (dynamic-wind list (lambda () (values 1 2)) list))) all)", "(1 2)"),
        ("(let-values ((all (guard (e (#f e)) (values 1 2)))) all)", "(1 2)"),
        ("(let-values ((a (floor/ -7 2)) (b (truncate/ -7 2))) (list a b))", "((-4 1) (-3 -1))"),
        ("(call-with-values (lambda () (exact-integer-sqrt 18)) list)", "(4 2)"),
    ]);
}

#[test]
fn exceptions() {
    check(&[
        (
            "(guard (e ((string? e) 'outer)) (guard (e ((symbol? e) 'inner)) (raise \"s\")))",
            "outer",
        ),
        (
            "(with-exception-handler (lambda (e) 10)
               (lambda () (guard (e (#f 0)) (+ 1 (raise-continuable 'c)))))",
            "11",
        ),
        (
            "(guard (e (else e))
               (with-exception-handler (lambda (e) (raise (list e))) (lambda () (raise 1))))",
            "(1)",
        ),
        (
            "(guard (e (else (error-object? e)))
               (with-exception-handler (lambda (e) 'ignored) (lambda () (raise 1))))",
            "#t",
        ),
        (
            "(guard (e (else e))
               (call/cc (lambda (k) (with-exception-handler k (lambda () (raise 'first)))))
               (raise 'second))",
            "second",
        ),
        (
            "(with-output-to-string
               (lambda ()
                 (guard (e (else (display e)))
                   (guard (e (#f #f))
                     (dynamic-wind (lambda () (display '<))
                                   (lambda () (raise '!))
                                   (lambda () (display '>)))))))",
            "\"<><>!\"",
        ),
        (
            "(guard (e (else (cons (error-object-message e) (error-object-irritants e))))
               (error 'who \"text\" 1))",
            "(who \"text\" 1)",
        ),
        ("(guard (e (else (list (error-object? e) (file-error? e)))) (car 0))", "(#t #f)"),
        ("(guard (e (else (error-object? e))) ((lambda (x) x)))", "#t"),
        ("(guard (e (else (file-error? e))) (open-input-file \"no/such/file\"))", "#t"),
        ("(guard (e (else (read-error? e))) (read (open-input-string \"(\")))", "#t"),
        ("(list (file-error? 1) (read-error? 1) (error-object? 1))", "(#f #f #f)"),
        ("(guard (e (else (error-object-irritants e))) (assert (= 1 2)))", "((= 1 2))"),
    ]);
}

#[test]
fn a_jump_runs_each_winder_under_the_handler_of_its_dynamic_wind() {
    let program = "
        (define (handling name thunk) (with-exception-handler (lambda (e) name) thunk))
        (define (report) (display (raise-continuable #f)))
        (define (wound thunk) (dynamic-wind report (lambda () (handling 'i thunk)) report))
        (handling 'a
          (lambda ()
            (let ((back (call/cc (lambda (out)
                          (handling 'b (lambda () (wound (lambda () (call/cc out) (report) #f))))))))
              (report)
              (when back (back #f)))))";
    assert_eq!(run(program).exits(0).stdout, "bbabiba");
}

#[test]
fn parameters() {
    check(&[
        (
            "(let ((p (make-parameter 1 -))) (list (p) (parameterize ((p 2)) (p)) (p)))",
            "(-1 -2 -1)",
        ),
        ("(let ((p (make-parameter 1))) (parameterize ((p 2) (p (+ (p) 2))) #f) (p))", "1"),
        (
            "(let ((p (make-parameter 1)) (q (make-parameter 2)))
               (parameterize ((p (q)) (q (p))) (list (p) (q))))",
            "(2 1)",
        ),
        (
            "(let ((p (make-parameter 'outside)))
               (guard (e (else (list e (p))))
                 (with-exception-handler (lambda (e) (raise (p)))
                   (lambda () (parameterize ((p 'inside)) (raise 0))))))",
            "(inside outside)",
        ),
        ("(parameterize () 'none)", "none"),
        ("(guard (e (else 'refused)) ((make-parameter 1) 2 3))", "refused"),
        ("(with-input-from-string \"(a) b\" read)", "(a)"),
    ]);
}

#[test]
fn promises() {
    check(&[
        (
            "(list (force 1) (force (make-promise 2)) (promise? (force (delay (delay 3)))))",
            "(1 2 #t)",
        ),
        ("(let ((p (delay 1))) (eq? p (make-promise p)))", "#t"),
        (
            "(let* ((n 0) (a (delay (begin (set! n (+ n 1)) n))) (b (delay-force a)))
               (force b) (force a) (force b) n)",
            "1",
        ),
        (
            "(letrec ((first? #t)
                      (p (delay (if first? (begin (set! first? #f) (force p) 'outer) 'inner))))
               (force p))",
            "inner",
        ),
        (
            "(force (let next ((n 50000)) (if (= n 0) (delay 'end) (delay-force (next (- n 1))))))",
            "end",
        ),
    ]);
}

#[test]
fn extras() {
    check(&[
        ("(let ((b (box 1))) (set-box! b 2) (list (unbox b) (box? b) (box? 2)))", "(2 #t #f)"),
        ("(box 1)", "#<box contents: 1>"),
        ("(list (cons* 1) (cons* 1 2 '(3)))", "(1 (1 2 3))"),
        ("(list (iota 2) (iota 2 5) (iota 3 0 -2))", "((0 1) (5 6) (0 -2 -4))"),
        ("(last-pair '(1 2 . 3))", "(2 . 3)"),
        ("(filter odd? '(1 2 3))", "(1 3)"),
        ("(list (list-index even? '(1 2)) (list-index = '(1 2) '(3 4)))", "(1 #f)"),
        ("(list (fold-left list 0 '(1 2)) (fold-left list 0 '(1) '(2)))", "(((0 1) 2) (0 1 2))"),
        ("(list (fold-right list 0 '(1 2)) (fold-right list 0 '(1) '(2)))", "((1 (2 0)) (1 2 0))"),
        ("(list (fold list 0 '(1 2)) (fold list 0 '(1) '(2)))", "((2 (1 0)) (1 2 0))"),
        ("(list (reduce list 0 '()) (reduce list 0 '(1 2 3)))", "(0 (3 (2 1)))"),
        (
            "(sort '((2 a) (1 b) (2 c) (1 d)) (lambda (x y) (< (car x) (car y))))",
            "((1 b) (1 d) (2 a) (2 c))",
        ),
        ("(list (sort '() <) (sort #(3 1 2) <))", "(() #(1 2 3))"),
        ("(time (+ 1 2))", "3"),
    ]);
}

#[test]
fn files_are_written_closed_and_read_back() {
    let program = r#"
        (with-output-to-file "a" (lambda () (write '(1 2))))
        (call-with-output-file "b" (lambda (port) (write (with-input-from-file "a" read) port)))
        (write (call-with-input-file "b" read))
        (write (input-port-open? (call-with-input-file "b" values)))
        (newline)"#;
    assert_eq!(run(program).exits(0).stdout, "(1 2)#f\n");
}

#[test]
fn the_environment_is_split_at_the_first_equals_sign() {
    let program = r#"
        (write (map get-environment-variable '("SSCFA_SET" "SSCFA_UNSET")))
        (newline)"#;
    let ran =
        Sandbox::with(&[("main.scm", program)]).shell("SSCFA_SET=a=b \"$SSCFA\" run main.scm");
    assert_eq!(ran.exits(0).stdout, "(\"a=b\" #f)\n");
}

#[test]
fn exit_runs_the_winders_and_emergency_exit_does_not() {
    let leave = |how| format!("(dynamic-wind list (lambda () ({how} 7)) (lambda () (write 'out)))");
    assert_eq!(run(&leave("exit")).exits(7).stdout, "out");
    assert_eq!(run(&leave("emergency-exit")).exits(7).stdout, "");
}

#[test]
fn an_uncaught_raise_says_what_was_raised() {
    for (program, message) in [
        ("(error 'who \"went wrong\" 42)", "who \"went wrong\" 42"),
        ("(raise '(1 2))", "uncaught exception (1 2)"),
        ("(guard (e (#f e)) (error \"declined\" 'x))", "declined x"),
    ] {
        let stderr = run(program).exits(1).stderr;
        assert!(stderr.contains(message), "{stderr}");
    }
}

#[test]
fn calls_through_the_library_are_proper_tail_calls() {
    let program = "
        (define (spin n)
          (if (= n 0)
              'done
              (call/cc
               (lambda (k)
                 (call-with-values (lambda () (- n 1))
                   (lambda (m) (guard (e (else (apply spin (list e)))) (raise m))))))))
        (spin 100000)";
    let sandbox = Sandbox::with(&[("main.scm", program)]);
    assert_eq!(sandbox.run("run main.scm --value --max-memory 2M").exits(0).stdout, "done\n");
}
