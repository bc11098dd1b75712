;; Rest parameters, `case-lambda`, `apply` with long lists, and built-in procedures as values.
;; value: ((0 1 2) (2 3 4) (9 6 3) 36 ((1 4) (2 5) (3 6)) b (1 2 (3 4 5 6)))

(import (scheme base) (scheme case-lambda))

(define range
  (case-lambda
    ((end) (range 0 end))
    ((start end) (range start end 1))
    ((start end step)
     (if (if (positive? step) (< start end) (> start end))
         (cons start (range (+ start step) end step))
         '()))))

(define (pipeline . stages)
  (lambda (x)
    (let next ((x x) (stages stages))
      (if (null? stages) x (next ((car stages) x) (cdr stages))))))

(define (transpose rows) (apply map list rows))

(list (range 3)
      (range 2 5)
      (range 9 0 -3)
      (apply + 1 2 (range 3 9))
      (transpose '((1 2 3) (4 5 6)))
      ((pipeline reverse cdr car) '(a b c))
      (apply (lambda (a b . rest) (list a b rest)) (range 1 7)))
