;;; The native part of (chibi emscripten). A script can call back into the program.

(define-library (chibi emscripten shared)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare-alike (eval-script! integer-eval-script string-eval-script) (string) unknown)))
