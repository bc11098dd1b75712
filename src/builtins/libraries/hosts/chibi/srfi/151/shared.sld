;;; The native part of chibi's SRFI 151.

(define-library (srfi 151 shared)
  (export (rename bitwise-and bit-and) (rename bitwise-ior bit-ior) (rename bitwise-xor bit-xor)
          arithmetic-shift bit-count integer-length bit-set?)
  (import (srfi 151)))
