;; Lazy streams, a long chain of `delay-force`, and a promise that runs once.
;; value: ((2 3 5 7 11 13 17 19) 5000 1 ready)

(import (scheme base) (scheme lazy))

(define (integers-from n)
  (delay (cons n (integers-from (+ n 1)))))

(define (stream-filter keep? stream)
  (delay-force
   (let ((cell (force stream)))
     (if (keep? (car cell))
         (delay (cons (car cell) (stream-filter keep? (cdr cell))))
         (stream-filter keep? (cdr cell))))))

(define (sieve stream)
  (delay
    (let* ((cell (force stream)) (prime (car cell)))
      (cons prime
            (sieve (stream-filter (lambda (n) (positive? (remainder n prime))) (cdr cell)))))))

(define (stream-take stream n)
  (if (zero? n)
      '()
      (let ((cell (force stream)))
        (cons (car cell) (stream-take (cdr cell) (- n 1))))))

(define runs 0)
(define once (delay (set! runs (+ runs 1))))
(force once)
(force once)

(list (stream-take (sieve (integers-from 2)) 8)
      (car (force (stream-filter (lambda (n) (= n 5000)) (integers-from 0))))
      runs
      (force (make-promise 'ready)))
