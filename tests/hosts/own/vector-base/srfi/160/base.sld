;;; One of the types, as plain vectors.

(define-library (srfi 160 base)
  (export (rename make-vector make-u8vector) (rename vector u8vector) (rename vector? u8vector?)
          (rename vector-length u8vector-length) (rename vector-ref u8vector-ref)
          (rename vector-set! u8vector-set!) (rename list->vector list->u8vector)
          (rename vector->list u8vector->list) u8?)
  (import (scheme base))
  (begin
    (define (u8? x) (and (exact-integer? x) (<= 0 x 255)))))
