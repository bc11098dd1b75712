(import (rnrs) (expect))

(define (abilities port) (list (port-has-port-position? port) (port-has-set-port-position!? port)))
(define (char-at port position) (set-port-position! port position) (get-char port))

;; Over a string, a position counts characters.
(let ((port (open-string-input-port "a\x3BB;c d\x3BB;")))
  (expect (abilities port) (#t #t))
  (expect (begin (get-string-n port 2) (lookahead-char port) (port-position port)) 2)
  (expect (begin (get-datum port) (port-position port)) 3)
  (expect (char-at port 5) #\x3BB)
  (expect (char-at port 1) #\x3BB)
  (expect (char-at port 0) #\a)
  (expect (eof-object? (char-at port 6)) #t)
  (expect-raise (set-port-position! port 7) i/o-invalid-position-error?)
  (close-port port)
  (expect-raise (port-position port) assertion-violation?))

(let-values (((port extract) (open-string-output-port)))
  (put-string port "a\x3BB;cd")
  (expect (port-position port) 4)
  (set-port-position! port 1)
  (put-string port "xy")
  (expect (port-position port) 3)
  (expect (extract) "axyd")
  (expect (port-position port) 0))
(expect (call-with-string-output-port
         (lambda (port) (display 'abc port) (set-port-position! port 2) (display "\x3BB;z" port)))
        "ab\x3BB;z")

;; Output can go on beyond the end, and input cannot.
(expect (bytevector-length
         (call-with-bytevector-output-port
          (lambda (port) (set-port-position! port 3) (put-u8 port 1))))
        4)
(expect (string-length
         (call-with-string-output-port
          (lambda (port) (set-port-position! port 3) (put-char port #\a))))
        4)
(expect-raise (set-port-position! (open-bytevector-input-port #vu8(1)) 2)
              i/o-invalid-position-error?)

;; In a file, it counts bytes.
(define name "positions.tmp")
(call-with-output-file name
  (lambda (port)
    (put-string port "a\x3BB;cd\nxy")
    (expect (port-position port) 8)
    (set-port-position! port 3)
    (put-char port #\C)))
(let ((port (open-input-file name)))
  (expect (begin (get-string-n port 2) (port-position port)) 3)
  (expect (get-line port) "Cd")
  (expect (char-at port 1) #\x3BB)
  (expect (transcoder-error-handling-mode (port-transcoder port)) replace)
  (close-port port))
(expect (call-with-input-file name abilities) (#t #t))
(expect (with-input-from-file name (lambda () (char-at (current-input-port) 6))) #\x)
(delete-file name)
(expect (with-output-to-file name (lambda () (display 'ab) (port-position (current-output-port))))
        2)
(delete-file name)
