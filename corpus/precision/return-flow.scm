;; Return-flow merging alone. With the stack in the store, the second call of `wrap` also returns
;; to the first, so under cfa `early` holds 'late. Under pdcfa it does not.
;; value: early

(define (pass x) x)
(define (wrap y) (let ((result (pass y))) result))

(let* ((early (wrap 'early))
       (late (wrap 'late)))
  early)
