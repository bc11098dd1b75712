;;; Whole-port input, positions and custom ports.

(define-library (chibi io)
  (export read-string read-string! read-line %%read-line write-string write-line
          read-u8 peek-u8 write-u8 send-file call-with-input-file call-with-output-file
          port-fold port-fold-right port-map port->list port->string-list port->sexp-list
          port->string port->bytevector file->string file->bytevector
          file-position set-file-position! seek/set seek/cur seek/end is-a-socket?
          open-input-bytevector open-output-bytevector get-output-bytevector
          make-custom-input-port make-custom-output-port make-custom-binary-input-port
          make-custom-binary-output-port make-null-input-port make-null-output-port
          make-broadcast-port make-concatenated-port make-generated-input-port
          make-generated-binary-input-port make-filtered-input-port make-filtered-output-port
          string-count-chars string-offset string->utf8 string->utf8! utf8->string utf8->string!
          utf8-ref utf8-next utf8-prev)
  (import (sscfa signatures) (chibi io shared) (chibi private optional)
          (only (chibi private standard) read-line)
          (only (chibi private core-system) %fileno))
  (begin
    (declare-alike (make-custom-input-port make-custom-output-port make-custom-binary-input-port
                    make-custom-binary-output-port)
      (any any ...) unknown)
    (declare-alike (make-generated-input-port make-generated-binary-input-port) (any) unknown)
    (declare-alike (make-filtered-input-port make-filtered-output-port) (any any) unknown)
    (declare-alike (make-broadcast-port make-concatenated-port) (any ...) unknown)
    (declare (send-file (or string port %fileno number) (optional (or port %fileno number))
                        datum ...)
      unspecified)

    (define (make-null-input-port) (open-input-string ""))
    (define (make-null-output-port) (open-output-string))

    (define-lenient (write-line x) ((out (current-output-port)))
      (display x out)
      (newline out))

    (define-lenient (read-string! buffer count) ((in (current-input-port)))
      (let ((text (read-string count in)))
        (cond ((eof-object? text) 0)
              (else (string-copy! buffer 0 text) (string-length text)))))

    (define-lenient (port-fold f seed) ((reader read) (in (current-input-port)))
      (let next ((seed seed) (item (reader in)))
        (if (eof-object? item) seed (next (f item seed) (reader in)))))

    (define (port-fold-right f seed . source)
      (fold-right f seed (apply port-map values source)))

    (define-lenient (port-map f) ((reader read) (in (current-input-port)))
      (let next ((item (reader in)))
        (if (eof-object? item) '() (cons (f item) (next (reader in))))))

    (define (port->list reader in) (port-map values reader in))
    (define (port->sexp-list in) (port->list read in))
    (define (port->string-list in) (port->list read-line in))

    (define (port->string in)
      (let ((text (read-string 65536 in)))
        (if (eof-object? text) (string) (string-append text (port->string in)))))

    (define (port->bytevector in)
      (let ((bytes (read-bytevector 65536 in)))
        (if (eof-object? bytes) (bytevector) (bytevector-append bytes (port->bytevector in)))))

    (define (file->string path) (call-with-input-file path port->string))
    (define (file->bytevector path)
      (call-with-port (open-binary-input-file path) port->bytevector))))
