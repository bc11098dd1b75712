;;; The native part of (chibi optimize rest), which reads the stack of chibi's machine.

(define-library (chibi optimize rest shared)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare (num-parameters) number)
    (declare (local-ref datum))))
