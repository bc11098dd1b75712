;;; The native part of (chibi optimize profile).

(define-library (chibi optimize profile shared)
  (export-all)
  (import (scheme base))
  (begin
    (define (increment-cdr! counter) (set-cdr! counter (+ (cdr counter) 1)))))
