;;; The exceptions of (chibi), which are the error objects of R7RS.

(define-library (chibi private core-exceptions)
  (export make-exception (rename error-object? exception?) exception-kind
          (rename error-object-irritants exception-irritants) protect protect-aux
          with-exception-protect exception-protect print-exception print-stack-trace
          current-exception-handler %with-exception-handler)
  (import (sscfa internals) (sscfa signatures) (srfi private optional))
  (begin
    (define (make-exception kind message irritants procedure source)
      (%make-error kind message irritants))

    ;; The kinds of a primitive's failures are not quite those of chibi-scheme.
    (define (exception-kind exception)
      (let ((kind (%error-kind exception)))
        (cond ((%analysed?) (%any-symbol))
              ((file-error? exception) 'file)
              ((memq kind '(other assertion non-continuable)) 'user)
              (else kind))))

    ;; Unlike those of `guard`, its clauses run before the body is left.
    (define-syntax protect
      (syntax-rules ()
        ((_ (name clause ...) body ...)
         (%protect (lambda () body ...)
                   (lambda (name decline) (protect-aux (decline) clause ...))))))

    (define (%protect body clauses)
      (call/cc
       (lambda (leave)
         (with-exception-handler
          (lambda (raised) (leave (clauses raised (lambda () (raise-continuable raised)))))
          body))))

    (define-syntax protect-aux
      (syntax-rules (else)
        ((_ otherwise clause ... (else last ...)) (cond clause ... (else last ...)))
        ((_ otherwise clause ...) (cond clause ... (else otherwise)))))

    (define (with-exception-protect body finish)
      (define pending? #t)
      (define (finish-once)
        (when pending? (set! pending? #f) (finish)))
      (with-exception-handler
       (lambda (raised) (finish-once) (raise raised))
       (lambda () (let ((result (body))) (finish-once) result))))

    (define-syntax exception-protect
      (syntax-rules ()
        ((_ body finish) (with-exception-protect (lambda () body) (lambda () finish)))))

    (define (%port-for-errors x) (if (port? x) x (current-error-port)))

    (define-optional (print-exception raised) ((where #f))
      (define port (%port-for-errors where))
      (write-string "ERROR: " port)
      (if (error-object? raised)
          (let ((irritants (error-object-irritants raised)))
            (display (error-object-message raised) port)
            (let next ((rest irritants))
              (when (pair? rest)
                (write-string (if (null? (cdr irritants)) ": " "\n    ") port)
                (write (car rest) port)
                (next (cdr rest)))))
          (display raised port))
      (newline port))

    (define-optional (print-stack-trace) ((where #f))
      (write-string "" (%port-for-errors where)))

    (declare current-exception-handler)
    (declare (%with-exception-handler any any))))
