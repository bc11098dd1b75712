;;; String cursors, and the other string procedures of (chibi).
;;;
;;; Programs tell a cursor from an index by its type, and compare cursors with `eq?`. So a cursor
;;; is a record, and there is only one for each position. It counts characters, not bytes.

(define-library (chibi private core-cursors)
  (export %cursor string-cursor? string-cursor-offset string-cursor-start string-cursor-end
          string-cursor-next string-cursor-prev string-cursor-ref string-cursor-set!
          string-cursor<? string-cursor<=? string-cursor>? string-cursor>=?
          (rename eq? string-cursor=?) string-index->cursor string-cursor->index substring-cursor
          char-whitespace? string-size string-concatenate string-cmp string-cmp-ls char-cmp
          char-cmp-ci digit-char subbytes)
  (import (sscfa internals) (srfi private optional) (chibi private standard))
  (begin
    (define-record-type %string-cursor
      (%make-cursor index)
      string-cursor?
      (index string-cursor-offset))

    ;; It begins with the cursor before the start.
    (define %cursors (%make-vector 0))

    ;; A hook is analysed once for all its callers, so one abstract record stands for every cursor.
    ;; `values` keeps an analysis from making the hook anew wherever it is named.
    (define %cursor
      (values
       (%hook (lambda (index)
                (let ((slot (+ index 1)) (count (vector-length %cursors)))
                  (when (>= slot count)
                    (let ((more (%make-vector (* 2 (+ slot 1)))))
                      (%for-indices (i (vector-length more))
                        (vector-set! more i
                          (if (< i count) (vector-ref %cursors i) (%make-cursor (- i 1)))))
                      (set! %cursors more)))
                  (vector-ref %cursors slot))))))

    (define (string-cursor-start text) (%cursor 0))
    (define (string-cursor-end text) (%cursor (string-length text)))
    (define (string-cursor-next text cursor) (%step text cursor 1))
    (define (string-cursor-prev text cursor) (%step text cursor -1))
    (define (string-cursor-ref text cursor) (string-ref text (string-cursor-offset cursor)))

    (define (%step text cursor by)
      (string-length text)
      (%cursor (+ (string-cursor-offset cursor) by)))

    (define (string-cursor-set! text cursor char)
      (string-set! text (string-cursor-offset cursor) char))

    (define (string-index->cursor text index) (%cursor (%within-text text index)))
    (define (string-cursor->index text cursor) (%within-text text (string-cursor-offset cursor)))

    (define (%within-text text index)
      (if (<= 0 index (string-length text)) index (error "index out of range" index)))

    (define-syntax %ordering
      (syntax-rules ()
        ((_ before?)
         (case-lambda
           ((a b) (before? (string-cursor-offset a) (string-cursor-offset b)))
           ((a b . others) (apply before? (map string-cursor-offset (cons* a b others))))))))

    (define string-cursor<? (%ordering <))
    (define string-cursor<=? (%ordering <=))
    (define string-cursor>? (%ordering >))
    (define string-cursor>=? (%ordering >=))

    ;; An end of #f is the end of the operand.
    (define-optional (substring-cursor text start) ((end #f))
      (substring text (string-cursor-offset start) (and end (string-cursor-offset end))))

    (define-optional (subbytes bytes start) ((end #f))
      (if end (bytevector-copy bytes start end) (bytevector-copy bytes start)))

    (define (string-size text) (bytevector-length (string->utf8 text)))

    (define-optional (string-concatenate texts) ((separator #f))
      (let ((port (open-output-string)))
        (let next ((rest texts))
          (when (pair? rest)
            (write-string (car rest) port)
            (when (and (string? separator) (pair? (cdr rest))) (write-string separator port))
            (next (cdr rest))))
        (get-output-string port)))

    (define (string-cmp a b fold?)
      (cond ((%analysed?) (%any-number))
            (fold? (%order (string-foldcase a) (string-foldcase b)))
            (else (%order a b))))

    (define (%order a b) (cond ((string<? a b) -1) ((string=? a b) 0) (else 1)))

    (define (%chained? related? first others)
      (or (null? others)
          (and (related? first (car others)) (%chained? related? (car others) (cdr others)))))

    (define (string-cmp-ls test fold? first others)
      (%chained? (lambda (a b) (test (string-cmp a b fold?) 0)) first others))

    (define (char-cmp test first others)
      (%chained? test (char->integer first) (map char->integer others)))

    (define (char-cmp-ci test first others)
      (char-cmp test (char-downcase first) (map char-downcase others)))

    ;; It takes any object, such as the end of a file.
    (define (char-whitespace? x)
      (or (eqv? x #\space) (eqv? x #\tab) (eqv? x #\newline) (eqv? x #\return)))

    (define (digit-char digit) (integer->char (+ digit (if (< digit 10) 48 87))))))
