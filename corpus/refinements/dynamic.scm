;; Nested handlers and a parameter. With `dynamic`, `shown` is only "> ". Without it, every read sees
;; every binding. `inner` is only 7 and `outer` only 'late in either case.
;; value: (late 2 0)

(import (scheme base))

(define prompt (make-parameter 0))

(list (guard (outer (#t outer))
        (guard (inner (#t (+ inner 1))) (raise 7))
        (raise 'late))
      (parameterize ((prompt "> "))
        (let ((shown (prompt))) (string-length shown)))
      (prompt))
