;;; A pass over chibi's syntax trees that removes rest lists.

(define-library (chibi optimize rest)
  (export optimize-rest rest-parameter-cdrs num-parameters local-ref)
  (import (sscfa signatures) (chibi optimize rest shared))
  (begin
    (declare-alike (optimize-rest rest-parameter-cdrs) (any) unknown)))
