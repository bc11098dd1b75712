(import (rnrs) (expect))

;; A binary port that gives one byte at a time. `given` is how far the latest has been read.
(define given 0)
(define closings 0)
(define (source bytes)
  (set! given 0)
  (make-custom-binary-input-port
   "source"
   (lambda (buffer start count)
     (cond ((= given (bytevector-length bytes)) 0)
           (else (bytevector-copy! bytes given buffer start 1) (set! given (+ given 1)) 1)))
   (lambda () given)
   (lambda (position) (set! given position))
   (lambda () (set! closings (+ closings 1)))))

(define crlf (make-transcoder (utf-8-codec) (eol-style crlf) (error-handling-mode replace)))
(define (text-source text) (transcoded-port (source (string->utf8 text)) crlf))
(define (and-given value) (values value given))

(let ((port (text-source "\x3BB;x\r\n\x3BB;b\nrest")))
  (expect given 0)
  (expect (and-given (get-char port)) #\x3BB 2)
  (expect (and-given (get-line port)) "x" 4)
  (expect (get-string-n port 2) "\x3BB;b")
  (set-port-position! port 5)
  (expect (and-given (lookahead-char port)) #\x3BB 7)
  (expect (port-position port) 5)
  (expect (transcoder-eol-style (port-transcoder port)) crlf)
  (close-port port)
  (expect closings 1))

;; The binary port is closed, and its lookahead is not lost.
(let* ((binary (source #vu8(97 98))) (first (lookahead-u8 binary))
       (port (transcoded-port binary crlf)))
  (expect-raise (get-u8 binary) assertion-violation?)
  (expect (get-string-all port) "ab"))

(define (decoded bytes codec mode)
  (get-string-all (transcoded-port (source bytes) (make-transcoder codec 'none mode))))
(expect (decoded #vu8(255 254 61 216 0 222 97 0) (utf-16-codec) 'raise) "\x1F600;a")
(expect (decoded #vu8(206 187) (latin-1-codec) 'raise) "\xCE;\xBB;")
(expect (decoded #vu8(97 206 98 206) (utf-8-codec) 'replace) "a\xFFFD;b\xFFFD;")
(expect (decoded #vu8(97 206 98) (utf-8-codec) 'ignore) "ab")
(expect-raise (decoded #vu8(97 206 98) (utf-8-codec) 'raise) i/o-decoding-error?)

;; `get-datum` reads up to a closer, or one character beyond another token.
(define (first-datum text) (and-given (get-datum (text-source text))))
(expect (first-datum "ab cd") ab 3)
(expect (first-datum "\"a\\\")\" b") "a\")" 6)
(expect (first-datum "(#\\( \"(\" ;(\n #|(#|(|#|# a\\x41;) b") (#\( "(" aA) 31)
(expect (first-datum "1.5|53 b") 1.5 7)
(expect (first-datum "#;(a) '#vu8(1) b") '#vu8(1) 14)
(let ((port (text-source "12(a)#t ; end")))
  (expect (let* ((a (get-datum port)) (b (get-datum port)) (c (get-datum port)))
            (list a b c (eof-object? (get-datum port))))
          (12 (a) #t #t)))
(expect-raise (first-datum "(a") lexical-violation?)
