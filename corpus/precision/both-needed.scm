;; It takes both techniques. `walk` is recursive, so under gcfa its return point stays alive and
;; the inner walk's return merges with the outer one's. Under pdcfa, `x` keeps its old bindings.
;; Only ssgcfa finds that the result is 'outer alone.
;; value: outer

(define (id x) x)

(define (walk n thunk)
  (if (zero? n)
      (thunk)
      (let ((result (walk (- n 1) thunk)))
        result)))

(walk 2
      (lambda ()
        (walk 2 (lambda () (id 'inner)))
        (id 'outer)))
