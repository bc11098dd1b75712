;; The `let` family, inner definitions, `do`, `case` and `cond` with `=>`, and shadowed built-ins.
;; value: (#t (2 1) 120 (3 2 1 0) vowel (other #\z) two (1 . 2) mine)

(import (scheme base))

(define (even-number? n)
  (letrec ((even (lambda (n) (or (zero? n) (odd (- n 1)))))
           (odd (lambda (n) (and (positive? n) (even (- n 1))))))
    (even n)))

(define (swapped a b)
  (let ((a b) (b a))
    (list a b)))

(define (factorial n)
  (define start 1)
  (define (next i product)
    (if (> i n) product (next (+ i 1) (* product i))))
  (next start start))

;; Each turn of the loop binds a fresh `i`.
(define (countdown n)
  (do ((i 0 (+ i 1))
       (thunks '() (cons (lambda () i) thunks)))
      ((= i n) (map (lambda (thunk) (thunk)) thunks))))

(define (classify c)
  (case c
    ((#\a #\e #\i #\o #\u) 'vowel)
    (else => (lambda (c) (list 'other c)))))

(define (name-of n)
  (cond ((assv n '((1 . one) (2 . two))) => cdr)
        (else 'many)))

(list (even-number? 10)
      (swapped 1 2)
      (factorial 5)
      (countdown 4)
      (classify #\e)
      (classify #\z)
      (name-of 2)
      (letrec* ((a 1) (b (+ a 1))) (cons a b))
      (let ((car (lambda (pair) 'mine))) (car '(1 2))))
