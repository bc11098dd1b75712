;;; The native part of (chibi pty).

(define-library (chibi pty shared)
  (export-all)
  (import (sscfa signatures) (only (chibi private core-system) %fileno)
          (only (chibi stty shared) %attributes %window))
  (begin
    (declare (openpty (or %attributes #f) (optional (or %window #f)))
      (or (list %fileno %fileno string) #f))
    (declare (forkpty (or %attributes #f) (optional (or %window #f)))
      (list number (or %fileno #f) string))
    (declare (login-tty (or %fileno number)) number)))
