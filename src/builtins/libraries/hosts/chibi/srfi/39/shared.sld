;;; The native part of chibi's SRFI 39. Its parameters are bound in the machine, out of sight.

(define-library (srfi 39 shared)
  (export %make-parameter parameter-converter)
  (import (sscfa signatures))
  (begin
    (declare (%make-parameter any any))
    (declare (parameter-converter any))))
