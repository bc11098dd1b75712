;;; The native part of chibi's SRFI 98, which is all of it.

(define-library (srfi 98 shared)
  (%export-all (srfi 98)))
