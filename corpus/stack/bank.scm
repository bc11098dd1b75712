;; A lock discipline. `adjust!` is to run only under `with-lock`. `deposit` and `transfer` keep to
;; that, through the same helper that `pay-interest` calls without the lock.
;; value: (77 44)

(define locked? #f)

(define (with-lock thunk)
  (set! locked? #t)
  (let ((result (thunk)))
    (set! locked? #f)
    result))

(define (adjust! account amount)
  (set-car! account (+ (car account) amount)))

(define (move! from to amount)
  (adjust! from (- amount))
  (adjust! to amount))

(define (credit! account amount)
  (adjust! account amount))

(define (deposit account amount)
  (with-lock (lambda () (credit! account amount))))

(define (transfer from to amount)
  (with-lock (lambda () (move! from to amount))))

(define (pay-interest account)
  (credit! account (quotient (car account) 10)))

(define savings (list 0))
(define current (list 10))
(deposit savings 100)
(transfer savings current 30)
(for-each pay-interest (list savings current))
(list (car savings) (car current))
