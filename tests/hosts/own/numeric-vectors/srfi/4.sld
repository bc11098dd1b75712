;;; One of the types, as plain vectors.

(define-library (srfi 4)
  (export (rename make-vector make-s16vector) (rename vector s16vector) (rename vector? s16vector?)
          (rename vector-length s16vector-length) (rename vector-ref s16vector-ref)
          (rename vector-set! s16vector-set!) (rename list->vector list->s16vector) s16vector->list)
  (import (scheme base))
  (begin
    (define (s16vector->list v) (vector->list v))))
