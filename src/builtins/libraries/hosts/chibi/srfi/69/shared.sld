;;; The native part of chibi's SRFI 69. It changes a record that is defined in Scheme, and calls the
;;; procedures in it, as only unknown code can.

(define-library (srfi 69 shared)
  (export hash hash-by-identity string-hash string-ci-hash hash-table-cell hash-table-delete!)
  (import (sscfa signatures) (srfi private hash))
  (begin
    (declare (hash-table-cell any any any))
    (declare (hash-table-delete! any any))))
