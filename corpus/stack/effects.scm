;; Material for escape and dependence analysis. `sum-of-squares` is pure and its closure dies with
;; the call. The closure of `make-counter` outlives its call, and `tick-twice` writes `count`
;; through it, the second time in a tail call.
;; value: (25 2)

(define (sum-of-squares a b)
  (let ((square (lambda (n) (* n n))))
    (+ (square a) (square b))))

(define (make-counter)
  (let ((count 0))
    (lambda ()
      (set! count (+ count 1))
      count)))

(define (tick-twice counter)
  (counter)
  (counter))

(list (sum-of-squares 3 4) (tick-twice (make-counter)))
