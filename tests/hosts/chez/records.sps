;;; `define-record` and `define-structure`.
(import (chezscheme))

(define (show . items) (write items) (newline))

(define-record point (x (immutable y)) ((sum (+ x y)) (twice (* 2 sum))))
(define-record spot point ((mutable double size)) ((area (* size size))))
(define-record mark spot (name) () ((constructor new-mark) (predicate is-mark?) (prefix "m-")))

(define m (new-mark 1 2 3.0 'here))
(set-point-x! m 10)
(set-m-name! m 'there)
(show (point-x m) (point-twice m) (spot-area m) (m-name m))
(show (point? m) (is-mark? (make-spot 1 2 3.0)) (record-type-name (type-descriptor spot)))

(define-structure (range low high) ((size (- high low))))
(define r (make-range 2 5))
(set-range-low! r 0)
(show r (range-size r) (range? r) (range? '#(range 1)))
