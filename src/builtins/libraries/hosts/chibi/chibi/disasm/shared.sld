;;; The native part of (chibi disasm).

(define-library (chibi disasm shared)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare (disasm datum (optional port)) unspecified)))
