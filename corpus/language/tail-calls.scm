;; Long loops through each kind of tail position, and a deep recursion that is not a loop.
;; value: (ping done 50005000)

(import (scheme base))

(define (ping n) (cond ((zero? n) 'ping) (else (pong (- n 1)))))
(define (pong n) (case n ((0) 'pong) (else (and #t (or #f (ping (- n 1)))))))

(define (by-apply n)
  (if (zero? n) 'done (apply by-values (list (- n 1)))))

(define (by-values n)
  (call-with-values (lambda () n) by-continuation))

(define (by-continuation n)
  (call/cc (lambda (k) (by-apply n))))

(define (sum-to n)
  (if (zero? n) 0 (+ n (sum-to (- n 1)))))

(list (ping 20000) (by-apply 3000) (sum-to 10000))
