;;; The native part of (chibi heap-stats).

(define-library (chibi heap-stats shared)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare (heap-stats) (list-of (pair symbol number)))
    (declare-alike (heap-sizes free-sizes) () (list-of (pair number number)))
    (declare (heap-dump (optional number))
      (pair (list-of (pair symbol number)) (list-of (pair number number))))))
