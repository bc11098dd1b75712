;; A pattern matcher as a recursive macro, used to simplify sums and products.
;; value: (+ x (* 6 y))

(import (scheme base))

(define-syntax match
  (syntax-rules ()
    ((_ subject) (error "no pattern matches" subject))
    ((_ subject (pattern result) clause ...)
     (let* ((value subject)
            (next (lambda () (match value clause ...))))
       (match-pattern value pattern result (next))))))

(define-syntax match-pattern
  (syntax-rules (quote ?)
    ((_ value () yes no) (if (null? value) yes no))
    ((_ value (quote datum) yes no) (if (equal? value 'datum) yes no))
    ((_ value (? test name) yes no) (if (test value) (let ((name value)) yes) no))
    ((_ value (head . tail) yes no)
     (if (pair? value)
         (let ((first (car value)) (rest (cdr value)))
           (match-pattern first head (match-pattern rest tail yes no) no))
         no))
    ((_ value name yes no) (let ((name value)) yes))))

(define (reduce-step term)
  (match term
    (('+ '0 e) e)
    (('* '1 e) e)
    (('* (? number? a) (? number? b)) (* a b))
    (e e)))

(define (simplify term)
  (match term
    ((operator a b) (reduce-step (list operator (simplify a) (simplify b))))
    (leaf leaf)))

(simplify '(+ (* 1 (+ 0 x)) (* (* 2 3) y)))
