;;; Terminal settings.

(define-library (chibi stty)
  (export stty with-stty with-raw-io get-terminal-width get-terminal-dimensions
          TCSANOW TCSADRAIN TCSAFLUSH termios term-attrs? make-term-attrs
          winsize winsize? make-winsize winsize-row winsize-col)
  (import (scheme base) (sscfa signatures) (chibi stty shared)
          (only (chibi private core-system) %fileno))
  (begin
    (declare (stty datum ...) boolean)
    (declare (get-terminal-width (or port %fileno number)) (or number #f))
    (declare (get-terminal-dimensions (or port %fileno number)) (or (list number number) #f))

    (define (with-stty settings thunk . port)
      (stty settings)
      (thunk))

    (define (with-raw-io port thunk)
      (with-stty '() thunk port))))
