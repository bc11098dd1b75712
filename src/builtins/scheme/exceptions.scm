;;; Handlers, error objects and `guard`.

(define-record-type %error-object
  (%make-error kind message irritants)
  error-object?
  (kind %error-kind)
  (message error-object-message)
  (irritants error-object-irritants))

(define (file-error? x)
  (and (error-object? x) (eq? (%error-kind x) 'file)))

(define (read-error? x)
  (and (error-object? x) (eq? (%error-kind x) 'read)))

;; The current handler, as a pair of what `raise` calls and what `raise-continuable` calls, or #f.
;; Neither of those assigns it, so it is a constant in a program that only signals errors.
(define %handler #f)

(define (with-exception-handler handler thunk)
  (let ((outer %handler))
    (set! %handler
          (cons (lambda (condition)
                  (set! %handler outer)
                  (handler condition)
                  (error "a handler returned from a raise that is not continuable" condition))
                (lambda (condition)
                  (let ((inner %handler))
                    (set! %handler outer)
                    (let ((result (handler condition)))
                      (set! %handler inner)
                      result)))))
    (let ((result (thunk)))
      (set! %handler outer)
      result)))

(define (raise condition)
  (if %handler ((%car %handler) condition) (%uncaught condition)))

(define (raise-continuable condition)
  (if %handler ((%cdr %handler) condition) (%uncaught condition)))

(define (%uncaught condition)
  (if (error-object? condition)
      (%abort (error-object-message condition) (error-object-irritants condition))
      (%abort "uncaught exception" (list condition))))

;; The message can be any object, which admits the older `(error 'who "text")`.
(define (error message . irritants)
  (if %handler
      ((%car %handler) (%make-error 'other message irritants))
      (%abort message irritants)))

;; Takes the place of a primitive or a call that fails.
(define (%fail message irritants)
  (if %handler
      ((%car %handler) (%make-error (%failure-kind) message irritants))
      (%abort message irritants)))

(define-syntax guard
  (syntax-rules (else)
    ((_ (var clause ... (else last ...)) body ...)
     (%guard (lambda () body ...) (lambda (var decline) (cond clause ... (else last ...)))))
    ((_ (var clause ...) body ...)
     (%guard (lambda () body ...) (lambda (var decline) (cond clause ... (else (decline))))))))

;; Both ways out of the capture yield a thunk, so that the clauses run in tail position. If they
;; decline, control goes back to the point of the raise and the next handler has its turn.
(define (%guard body clauses)
  (define outside %winders)
  (define outer %handler)
  ((%capture leave
     (define (catch condition)
       (let ((inside %winders))
         (%capture back
           (%within outside outer
             (leave (lambda () (clauses condition (lambda () (back #f)))))))
         (%within inside outer (raise-continuable condition))))
     (let ((result (with-exception-handler catch body)))
       (lambda () result)))))

(define-syntax assert
  (syntax-rules ()
    ((_ test detail ...) (or test (error "assertion failed" 'test detail ...)))))
