;;; The ways out of a process.

(define-library (chibi win32 process-win32)
  (export exit emergency-exit)
  (import (scheme process-context)))
