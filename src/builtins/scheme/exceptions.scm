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

;; What a raise calls, with the condition and whether it is continuable; #f when no handler is
;; installed. Only `with-exception-handler` links the assignments, so in any other program this
;; is a constant and `error` takes one step.
(define %handler #f)

(define (%with-handler inner thunk)
  (let ((outer %handler))
    (dynamic-wind (lambda () (set! %handler inner)) thunk (lambda () (set! %handler outer)))))

(define (with-exception-handler handler thunk)
  (let ((outer %handler))
    (%with-handler
     (lambda (condition continuable?)
       (%with-handler
        outer
        (if continuable?
            (lambda () (handler condition))
            (lambda ()
              (handler condition)
              (error "a handler returned from a raise that is not continuable" condition)))))
     thunk)))

(define (raise condition)
  (if %handler (%handler condition #f) (%uncaught condition)))

(define (raise-continuable condition)
  (if %handler (%handler condition #t) (%uncaught condition)))

(define (%uncaught condition)
  (if (error-object? condition)
      (%abort (error-object-message condition) (error-object-irritants condition))
      (%abort "uncaught exception" (list condition))))

;; The message can be any object, which admits the older `(error 'who "text")`.
(define (error message . irritants)
  (if %handler
      (%handler (%make-error 'other message irritants) #f)
      (%abort message irritants)))

;; Takes the place of a primitive or a call that fails.
(define (%fail message irritants)
  (if %handler
      (%handler (%make-error (%failure-kind) message irritants) #f)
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
  (let* ((outside %winders)
         (finish
          (%capture leave
            (let ((result
                   (with-exception-handler
                    (lambda (condition)
                      (let ((inside %winders))
                        (%capture back
                          (%rewind outside)
                          (leave (lambda () (clauses condition (lambda () (back #f))))))
                        (%rewind inside)
                        (raise-continuable condition)))
                    body)))
              (lambda () result)))))
    (finish)))

(define-syntax assert
  (syntax-rules ()
    ((_ test detail ...) (or test (error "assertion failed" 'test detail ...)))))
