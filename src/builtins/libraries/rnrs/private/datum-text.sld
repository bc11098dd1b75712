;;; The reader cannot ask a custom port for more, so the text of a datum is taken first.

(define-library (rnrs private datum-text)
  (export datum-text)
  (import (sscfa internals) (only (rnrs private custom-ports) peek take))
  (begin
    ;; The reader says where the datum ends. It is asked only outside lists, strings and comments,
    ;; which keeps the time linear.
    (define (datum-text custom)
      (define taken (open-output-string))

      (define (coming)
        (let ((code (peek custom))) (and code (integer->char code))))

      (define (next!)
        (let ((c (coming)))
          (when c (take custom) (write-char c taken))
          c))

      (define (next-is! c) (and (eqv? (coming) c) (next!)))

      (define (through! end escapes?)
        (let ((c (next!)))
          (when (and c (not (eqv? c end)))
            (when (and escapes? (eqv? c #\\)) (next!))
            (through! end escapes?))))

      (define (comment!)
        (let ((c (next!)))
          (when (and c (not (and (eqv? c #\|) (next-is! #\#))))
            (when (and (eqv? c #\#) (next-is! #\|)) (comment!))
            (comment!))))

      (define (ends? next) (%ends-datum? (get-output-string taken) next))

      (let scan ((depth 0))
        (let ((c (next!)))
          (case c
            ((#\" #\|) (through! c #t))
            ((#\;) (through! #\newline #f))
            ((#\\) (when (next-is! #\x) (through! #\; #f)))
            ;; This bar comes before the width of a mantissa.
            ((#\0 #\1 #\2 #\3 #\4 #\5 #\6 #\7 #\8 #\9 #\.) (next-is! #\|))
            ((#\#) (cond ((next-is! #\|) (comment!))
                         ((next-is! #\\) (next!))
                         (else (next-is! #\;)))))
          (let ((depth (case c ((#\( #\[) (+ depth 1)) ((#\) #\]) (- depth 1)) (else depth))))
            (if (and c
                     (or (> depth 0)
                         (not (or (and (memv c '(#\) #\] #\")) (ends? #f))
                                  (and (not (char-whitespace? c)) (coming) (ends? (coming)))))))
                (scan depth)
                (get-output-string taken))))))))
