;; Hygiene, nested ellipses, literals, local macros and a macro that defines macros.
;; value: ((2 1) 10 ((a 1 2) (b) (c 3)) (1 4 9) outer 6 (c b a))

(import (scheme base))

(define-syntax swap!
  (syntax-rules ()
    ((_ a b) (let ((held a)) (set! a b) (set! b held)))))

(define-syntax repeat-while
  (syntax-rules ()
    ((_ test body ...) (let again () (when test body ... (again))))))

(define-syntax table
  (syntax-rules ()
    ((_ (key value ...) ...) (list (list 'key value ...) ...))))

(define-syntax collect
  (syntax-rules (for in)
    ((_ element for x in items) (map (lambda (x) element) items))))

(define-syntax define-variadic
  (syntax-rules ()
    ((_ name combine unit)
     (define-syntax name
       (syntax-rules ()
         ((_) unit)
         ((_ first rest (... ...)) (combine first (name rest (... ...)))))))))

(define-variadic total + 0)

(define-syntax quote-backwards
  (syntax-rules ()
    ((_ () done ...) '(done ...))
    ((_ (next rest ...) done ...) (quote-backwards (rest ...) next done ...))))

(list (let ((held 1) (other 2)) (swap! held other) (list held other))
      (let ((again 0)) (repeat-while (< again 10) (set! again (+ again 1))) again)
      (table (a 1 2) (b) (c 3))
      (collect (* n n) for n in '(1 2 3))
      (let ((x 'outer))
        (let-syntax ((get-x (syntax-rules () ((_) x))))
          (let ((x 'inner)) (get-x))))
      (total 1 2 3)
      (quote-backwards (a b c)))
