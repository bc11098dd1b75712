;; Where collection cannot help and context can. Both closures are alive at once, so at k = 0 they
;; share the address of `x` under every analysis. At k = 1 the result is 'left alone.
;; value: left

(define (constantly x) (lambda () x))

(let* ((left (constantly 'left))
       (right (constantly 'right)))
  (right)
  (left))
