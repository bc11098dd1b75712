;; Precise flows prune branches. With garbage collection the second test sees only #f, so `alarm`
;; is never reached. Without it, the stale #t reaches the test.
;; value: quiet

(define (id x) x)
(define (alarm) 'alarm)

(id #t)
(if (id #f) (alarm) 'quiet)
