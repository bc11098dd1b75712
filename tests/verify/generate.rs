//! Random programs, spelt by a string of choices so that a shorter string is a smaller program.
//!
//! Expressions have loose types, or nearly every program would fail at its first step.

/// Every variable that a template uses is bound here, and often bound again further in. No program
/// uses one before its definition, and no Scheme calls `never`, which is the first line.
const PRELUDE: &str = "\
(define (never) 'never)
(define-record-type cell (make-cell left right) cell? (left left set-left!) (right right))
(define n 1)
(define x 'x)
(define y #f)
(define l (list 1 'b))
(define v (vector 0 \"v\"))
(define r (make-cell 2 '()))
(define (f x) x)
(define (g y) (cons y y))
(define (tagged? x tag) (and (pair? x) (eq? (car x) tag)))
(define (box x) (vector x))
(define (counter x) (lambda (y) (let ((old x)) (set! x y) old)))
(define p (make-parameter 'p))
(define-syntax for
  (syntax-rules ()
    ((_ (i start test step) body ...) (let loop ((i start)) (when test (let () body ...) (loop step))))))
(define-syntax where (syntax-rules () ((_ body definition ...) (let () definition ... body))))
(define-syntax swapped (syntax-rules () ((_ second first) (begin first second))))
(define-syntax later (syntax-rules () ((_ body) (lambda () body))))
";

/// Templates for each type, whose capital letters are holes. The first few have no holes.
fn templates(hole: char) -> (&'static [&'static str], &'static [&'static str]) {
    match hole {
        'A' => (&["x", "y", "0", "1", "#f", "#t", "'a", "\"s\"", "#\\c", "l", "f", "n"], ANYTHING),
        'N' => (&["n", "0", "1", "2"], &["(+ N N)", "(- N 1)", "(length L)", "(if A N N)"]),
        'F' => (&["f", "g", "list", "not", "values"], PROCEDURES),
        'L' => (&["l", "'()", "'(1 2)", "'(a (b #(c)) \"d\" 4 5 6)"], LISTS),
        'P' => (&["(cons x l)", "(list n y)", "'(q r)"], &["(cons A L)", "(list A A A A A)"]),
        'V' => (
            &["v", "'#(1 (2))"],
            &["(vector A A)", "(make-vector 2 A)", "(vector-map F V)", "(box A)"],
        ),
        'T' => (
            &["x", "(pair? x)", "(number? x)", "(eq? x 'a)", "(symbol? (car l))", "(tagged? l 1)"],
            TESTS,
        ),
        'R' => (&["r"], &["(make-cell A A)"]),
        'O' => (ORDERS, ORDERS),
        'D' => (DEFINITIONS, DEFINITIONS),
        _ => (&["(set! x y)", "(set! n (+ n 1))"], STATEMENTS),
    }
}

const ANYTHING: &[&str] = &[
    "(F A)",
    "(F (F A))",
    "(if A A A)",
    "(let ((x A)) A)",
    "(let ((y A) (f F)) A)",
    "(let ((l L) (v V) (r R)) A)",
    "(begin S A)",
    "(begin S S A)",
    "N",
    "L",
    "F",
    "V",
    "R",
    "O",
    "(car P)",
    "(cadr A)",
    "(vector-ref V N)",
    "(vector-ref V 0)",
    "(vector-length V)",
    // Something happens between a test and the use of what it proves.
    "(let ((x A)) (if T (begin S x) (begin S x)))",
    "(if T (begin S x) (begin S (car l)))",
    "(let ((y T)) S (if y (vector-ref v 0) (left r)))",
    "(if T (begin S (F x) (car l)) (begin S (vector-ref v 0)))",
    "(let ((f (if T (lambda (y) (list x (car l))) F))) S (f A))",
    // Two names for one object, and two locations for one address.
    "(let ((v V) (l P)) (let ((w v) (m l)) (vector-set! w 0 A) (set-car! m A) S (cons (vector-ref v 0) (car l))))",
    "(let loop ((n 2)) (let ((x A) (l P)) S (when (> n 0) (loop (- n 1))) (let ((y x) (z (car l))) (set! x A) (set-car! l A) (cons y z))))",
    "(let ((f (counter A)) (g (counter A))) (f A) S (g A))",
    "(let ((x #f) (v (make-vector 2))) S (vector-set! v 0 A) (set! x A) S (cons x (vector-ref v N)))",
    "(let* ((n N) (v (make-vector n))) (do ((i 0 (+ i 1))) ((= i N) (vector->list v)) (vector-set! v i A)))",
    // The statements can call `g`, and so enter these again.
    "(parameterize ((p A)) (call/cc (lambda (k) (set! g k))) (let ((y (p))) S y))",
    "(guard (x (T x)) (call/cc (lambda (k) (set! g k))) S A)",
    "(let ((y (p))) y)",
    "(left R)",
    "(let ((x A)) (if (pair? x) (car x) (if (procedure? x) (x A) (if (cell? x) (right x) A))))",
    "(eq? A A)",
    "(equal? A A)",
    "(< N N)",
    "(memv A L)",
    "(case A ((0 a) A) (else A))",
    "(or A A)",
    "(call/cc F)",
    "(call/cc (lambda (g) A))",
    "(call/cc (lambda (k) (set! g k) A))",
    "(apply F (list A))",
    "(apply (lambda (x . l) A) A L)",
    "(apply (case-lambda ((x) A) ((x y) A) ((a b c d x y) A) (l A)) L)",
    "(call-with-values (lambda () (values A A)) (lambda (x y) A))",
    "(dynamic-wind (lambda () S) (lambda () A) (lambda () S))",
    "(guard (x ((error-object? x) (error-object-irritants x)) (A A)) A)",
    "(with-exception-handler F (lambda () (F (raise-continuable A))))",
    "(let loop ((n 3) (x A)) (if (< n 1) x (F (loop (- n 1) A))))",
    "(letrec ((f (lambda (x) (if (pair? x) (g (cdr x)) A))) (g (lambda (y) (f y)))) (f L))",
    "(force (delay A))",
    "(let ((p (make-parameter A))) (parameterize ((p A)) (F (p))))",
    "(with-mark privileged A)",
    "(read (open-input-string \"(1 #(b) . c)\"))",
];

/// Code that runs in another order than that of its text, or more often.
const ORDERS: &[&str] = &[
    // A loop that looks as if it fills one vector.
    "(let loop ((i 0)) (let ((w (make-vector 2 A))) (if (< i 2) (begin (vector-set! w i A) (loop (+ i 1))) (let ((y (vector-ref w 0))) y))))",
    "(let loop ((i 1)) (let ((w (make-vector 2 'blank))) (if (< i 0) (if (eq? (vector-ref w 1) 'blank) A 0) (begin (vector-set! w i N) (loop (- i 1))))))",
    "(for (i 0 (< i 2) (+ i 1)) (define (h y) A) (h i))",
    "(where (h A) (define z A) (define (h y) (cons y z)))",
    "(let () (swapped (define z (h A)) (define (h y) A)) z)",
    "(let () (define z (later (h A))) (define (h y) A) (z))",
    "(let ((old #f)) (let ((k (call/cc values))) (define-record-type t (make z) is? (z get)) (cond ((not old) (set! old (make A)) (k k)) ((is? old) (never)) (else (get (make A))))))",
];

/// The same at the top level.
const DEFINITIONS: &[&str] = &[
    "O",
    "(set! y O)",
    "(set! x (list O O))",
    "(swapped (define z (h A)) (define (h y) A))",
    "(define old #f) (define k (call/cc values)) (define-record-type t (make) is?)
     (cond ((not old) (set! old (make)) (k k)) ((is? old) (never)) (else A))",
];

const TESTS: &[&str] = &[
    "(and T T)",
    "(or T T)",
    "(not T)",
    "(memv x '(0 a x))",
    "(tagged? x 'q)",
    "(cell? x)",
    "(number? (left r))",
    "(number? (vector-ref v 0))",
    "(eqv? x y)",
    "(begin S T)",
];

const PROCEDURES: &[&str] = &[
    "(lambda (x) A)",
    "(lambda (y) A)",
    "(lambda l A)",
    "(if A F F)",
    "(let ((y A)) (lambda (x) S A))",
    "((lambda (f g) (lambda (x) (f (g x)))) F F)",
    "(car (list F A))",
];

const LISTS: &[&str] =
    &["P", "(map F L)", "(append L L)", "(reverse L)", "(cdr P)", "(vector->list V)", "`(,A ,@L)"];

const STATEMENTS: &[&str] = &[
    "(set! x A)",
    "(set! y A)",
    "(set! f F)",
    "(set! l L)",
    "(set! v V)",
    "(set-car! P A)",
    "(when (pair? l) (set-car! l A))",
    "(when (pair? l) (set-cdr! l L))",
    "(vector-set! V 0 A)",
    "(vector-set! v N A)",
    "(set-left! R A)",
    "(for-each F L)",
    "(when (< n 3) (set! n (+ n 1)) (g A))",
    "(when A (raise A))",
    "A",
];

const DEEPEST: usize = 5;

pub fn program(choices: &[u8]) -> String {
    let mut text = String::from(PRELUDE);
    fill(
        "D\nS\nS\n(list A x)",
        0,
        &mut choices.iter().map(|&choice| usize::from(choice)),
        &mut text,
    );
    text
}

fn fill(template: &str, depth: usize, choices: &mut dyn Iterator<Item = usize>, text: &mut String) {
    for character in template.chars() {
        if !character.is_ascii_uppercase() {
            text.push(character);
            continue;
        }
        let (leaves, branches) = templates(character);
        let (shape, choice) = (choices.next().unwrap_or(0), choices.next().unwrap_or(0));
        let among = if shape % DEEPEST >= depth.max(1) { branches } else { leaves };
        fill(among[choice % among.len()], depth + 1, choices, text);
    }
}
