;;; The native part of chibi's SRFI 95.

(define-library (srfi 95 shared)
  (export sort! object-cmp)
  (import (srfi 95)))
