;;; The native part of (chibi win32 process-win32).

(define-library (chibi win32 process-win32 shared)
  (export %exit)
  (import (only (chibi process shared) %exit)))
