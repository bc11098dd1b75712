;; The nest of captured-4.scm, eight deep, from a macro. Each level has call sites of its own, so
;; at k = 1 the innermost closure has 2^8 environments.
;; value: (low low low low low low low low)

(define-syntax nest
  (syntax-rules ()
    ((_ () body) body)
    ((_ (parameter inner ...) body)
     (let ((enter (lambda (parameter) (nest (inner ...) body))))
       (enter 'high)
       (enter 'low)))))

(nest (a b c d e f g h)
  ((lambda (use) (use list))
   (lambda (combine) (combine a b c d e f g h))))
