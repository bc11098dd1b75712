;;; These are the procedures of R7RS, but for those that must know of custom ports, and those that
;;; open a file, whose port has a position here.

(define-library (rnrs io simple)
  (export eof-object eof-object? input-port? output-port?
          current-input-port current-output-port current-error-port
          call-with-input-file call-with-output-file with-input-from-file with-output-to-file
          (rename %open-input-file open-input-file) (rename %open-output-file open-output-file)
          (rename close-port close-input-port) (rename close-port close-output-port)
          read-char peek-char read write-char newline display write)
  (%export-all (rnrs private io-conditions))
  (import (sscfa internals) (only (rnrs private custom-ports) close-port) (rnrs private transfer))
  (begin
    (define (call-with-input-file name receiver)
      (call-with-port (%open-input-file name) receiver))

    (define (call-with-output-file name receiver)
      (call-with-port (%open-output-file name) receiver))

    (define-syntax with-current
      (syntax-rules ()
        ((_ current opening thunk)
         (let* ((port opening) (result (%with-swap (current '%bind port) thunk)))
           (close-port port)
           result))))

    (define (with-input-from-file name thunk)
      (with-current current-input-port (%open-input-file name) thunk))

    (define (with-output-to-file name thunk)
      (with-current current-output-port (%open-output-file name) thunk))

    (define read-char
      (case-lambda
        (() (get-char (current-input-port)))
        ((port) (get-char port))))

    (define peek-char
      (case-lambda
        (() (lookahead-char (current-input-port)))
        ((port) (lookahead-char port))))

    (define read
      (case-lambda
        (() (get-datum (current-input-port)))
        ((port) (get-datum port))))))
