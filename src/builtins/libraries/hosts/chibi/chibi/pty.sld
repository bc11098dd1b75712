;;; Pseudo-terminals.

(define-library (chibi pty)
  (export open-pty fork-pty login-tty open-pty-process call-with-pty-process-io)
  (import (scheme base) (sscfa signatures) (chibi pty shared)
          (only (chibi private core-system) %fileno))
  (begin
    (declare (open-pty datum ...) (or (list %fileno %fileno string) #f))
    (declare (fork-pty datum ...) (list number (or %fileno #f) string))

    ;; A child that cannot run its command returns a number.
    (declare (open-pty-process datum datum ...) (or (list number %fileno string) number))

    (declare (start datum) (list number port port string))

    (define (call-with-pty-process-io command receiver . settings)
      (apply receiver (start command)))))
