;; Nondeterministic choice from continuations: every right triangle with whole sides up to 13.
;; value: ((3 4 5) (5 12 13) (6 8 10))

(import (scheme base))

(define choice-points '())

(define (fail)
  (let ((latest (car choice-points)))
    (set! choice-points (cdr choice-points))
    (latest #f)))

;; Returns #t, and later returns again with #f.
(define (fork)
  (call/cc (lambda (k)
             (set! choice-points (cons k choice-points))
             #t)))

(define (between low high)
  (cond ((> low high) (fail))
        ((fork) low)
        (else (between (+ low 1) high))))

(define (all-results search)
  (let ((found '()))
    (when (fork)
      (let ((result (search)))
        (set! found (cons result found))
        (fail)))
    (reverse found)))

(all-results
 (lambda ()
   (let* ((a (between 1 13)) (b (between a 13)) (c (between b 13)))
     (if (= (+ (square a) (square b)) (square c)) (list a b c) (fail)))))
