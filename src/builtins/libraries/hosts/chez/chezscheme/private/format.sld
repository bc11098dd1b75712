;;; Formatted output, and the errors and warnings whose messages are format strings.

(define-library (chezscheme private format)
  (export-all)
  (import (sscfa internals) (chezscheme private directives)
          (only (rnrs conditions) condition make-warning make-who-condition make-message-condition
                make-irritants-condition))
  (begin
    ;; The copy is made on behalf of the caller, so a template that is no string is its fault.
    (define (%text template objects own-line?)
      (formatted (string-copy template) objects own-line?))

    (define (format first . rest)
      (cond ((string? first) (%text first rest #t))
            ((not first) (%text (car rest) (cdr rest) #t))
            ((eq? first #t) (write-string (%text (car rest) (cdr rest) #f)))
            (else (write-string (%text (car rest) (cdr rest) #f) first))))

    (define (printf template . objects)
      (write-string (%text template objects #f)))

    (define (fprintf port template . objects)
      (write-string (%text template objects #f) port))

    ;; The condition has the bare string, as in Chez. What a macro raises is for its user to read.
    (define-syntax %raise-formatted
      (syntax-rules ()
        ((_ kind who template objects)
         (raise (cond-expand
                  (%expanding (%make-error (cons kind who) (formatted template objects) '()))
                  (else (%make-error (cons kind who) template objects)))))))

    (define (errorf who template . objects)
      (%raise-formatted 'error who template objects))

    (define (assertion-violationf who template . objects)
      (%raise-formatted 'assertion who template objects))

    ;; Chez prints a warning that no handler takes, and goes on. So to an analysis it can always.
    (define (%warn who message irritants text)
      (if (and (%innermost %handler #f) (not (%analysed?)))
          (raise-continuable
           (condition (make-warning) (if who (make-who-condition who) (condition))
                      (make-message-condition message) (make-irritants-condition irritants)))
          (fprintf (current-error-port) "Warning~@[ in ~a~]: ~a~%" who (text))))

    (define (warning who message . irritants)
      (%warn who message irritants (lambda () (format "~a~{ ~s~}" message irritants))))

    (define (warningf who template . objects)
      (%warn who template objects (lambda () (%text template objects #t))))))
