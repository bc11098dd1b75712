;; A worst case for the frame-set summary. The recursion can push five frames in any order, so each
;; of their 2^5 subsets is a summary. The frames hold no addresses, so ssgcfa sees one summary.
;; value: zero

(define (wander n)
  (if (zero? n)
      'bottom
      (case (remainder n 5)
        ((0) (wander (- n 1)) 'zero)
        ((1) (wander (- n 1)) 'one)
        ((2) (wander (- n 1)) 'two)
        ((3) (wander (- n 1)) 'three)
        (else (wander (- n 1)) 'four))))

(wander 10)
