;;; Reading from ports and writing to them.

(define-library (rnrs private transfer)
  (export get-u8 lookahead-u8 get-bytevector-n get-bytevector-n! get-bytevector-some
          get-bytevector-all get-char lookahead-char get-string-n get-string-n! get-string-all
          get-line get-datum port-eof? put-u8 put-bytevector put-char put-string put-datum)
  (import (sscfa internals) (rnrs private custom-ports) (rnrs private datum-text)
          (only (rnrs bytevectors) u8-list->bytevector)
          (only (rnrs arithmetic fixnums) greatest-fixnum))
  (begin
    ;; On a custom port, `plain` does nothing but check the operands.
    (define-syntax reading
      (syntax-rules ()
        ((_ (custom port) plain customary)
         (let ((result plain))
           (if-custom (custom port) (or customary (eof-object)) result)))))

    (define (character code) (and code (integer->char code)))

    ;; Not `map`, whose one context would mix these characters with the codes of `get-datum`.
    (define (characters codes)
      (if (null? codes) '() (cons (integer->char (%car codes)) (characters (%cdr codes)))))

    (define (bytes custom count)
      (and (or (= count 0) (peek custom)) (u8-list->bytevector (gather custom count #f))))

    (define (text custom count stop)
      (and (or (= count 0) (peek custom))
           (list->string (characters (gather custom count stop)))))

    (define (get-u8 port) (reading (custom port) (read-u8 port) (take custom)))
    (define (lookahead-u8 port) (reading (custom port) (peek-u8 port) (peek custom)))
    (define (get-char port) (reading (custom port) (read-char port) (character (take custom))))

    (define (lookahead-char port)
      (reading (custom port) (peek-char port) (character (peek custom))))

    (define (get-bytevector-n port count)
      (reading (custom port) (read-bytevector count port) (bytes custom count)))

    (define (get-bytevector-some port)
      (reading (custom port) (%get-bytevector-some port) (bytes custom 1)))

    (define (get-string-n port count)
      (reading (custom port) (read-string count port) (text custom count #f)))

    (define (get-line port)
      (reading (custom port) (%get-line port) (text custom (greatest-fixnum) 10)))

    (define (get-bytevector-all port) (get-bytevector-n port (greatest-fixnum)))
    (define (get-string-all port) (get-string-n port (greatest-fixnum)))

    (define (get-bytevector-n! port target start count)
      (let ((found (get-bytevector-n port count)))
        (cond ((bytevector? found) (bytevector-copy! target start found) (bytevector-length found))
              (else (eof-object)))))

    (define (get-string-n! port target start count)
      (let ((found (get-string-n port count)))
        (cond ((string? found) (string-copy! target start found) (string-length found))
              (else (eof-object)))))

    (define (get-datum port)
      (let ((result (read port)))
        (if-custom (custom port)
          (let* ((rest (open-input-string (datum-text custom)))
                 (datum (read rest))
                 (left (read-string (greatest-fixnum) rest)))
            (when (string? left) (unread! custom (map char->integer (string->list left))))
            datum)
          result)))

    (define (port-eof? port)
      (eof-object? (if (binary-port? port) (lookahead-u8 port) (lookahead-char port))))

    (define (put-u8 port byte) (write-u8 byte port) (drain port))
    (define (put-char port c) (write-char c port) (drain port))
    (define (put-datum port datum) (write datum port) (drain port))

    (define-syntax range-writer
      (syntax-rules ()
        ((_ put)
         (case-lambda
           ((port items) (put items port) (drain port))
           ((port items start) (put items port start) (drain port))
           ((port items start count) (put items port start (+ start count)) (drain port))))))

    (define put-bytevector (range-writer write-bytevector))
    (define put-string (range-writer write-string))))
