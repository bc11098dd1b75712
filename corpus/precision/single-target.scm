;; Inlining needs calls with one target. With garbage collection `(f 1)` calls only `double` and
;; `(g 1)` only `negate`. Without it the second has both targets, and under global both do.
;; value: (2 -1)

(define (double n) (* 2 n))
(define (negate n) (- n))
(define (checked procedure) procedure)

(let* ((f (checked double))
       (a (f 1))
       (g (checked negate))
       (b (g 1)))
  (list a b))
