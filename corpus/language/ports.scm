;; String and bytevector ports, `read` and `write`, and a redirected current output port.
;; value: (("one" "" "two") ((a . b) #(1 "s") #\x) "\"quoted\" plain" 6)

(import (scheme base) (scheme read) (scheme write))

(define (drain read-one port)
  (let ((item (read-one port)))
    (if (eof-object? item) '() (cons item (drain read-one port)))))

(define (output-of thunk)
  (let ((port (open-output-string)))
    (parameterize ((current-output-port port))
      (thunk))
    (get-output-string port)))

(define (checksum bytes)
  (call-with-port (open-input-bytevector bytes)
    (lambda (port) (apply + (drain read-u8 port)))))

(write-string "to standard output")
(newline)

(list (drain read-line (open-input-string "one\n\ntwo"))
      (drain read (open-input-string "(a . b) ; a comment\n #(1 \"s\") #\\x"))
      (output-of (lambda () (write "quoted") (write-char #\space) (display "plain")))
      (checksum (bytevector 1 2 3)))
