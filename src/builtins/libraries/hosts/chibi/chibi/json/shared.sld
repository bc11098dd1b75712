;;; The native part of (chibi json).

(define-library (chibi json shared)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare (json-read port) datum)
    (declare (json-write datum port) unspecified)))
