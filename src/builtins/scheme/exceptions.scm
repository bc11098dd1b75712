;;; Handlers, error objects and `guard`.

(define-record-type %error-object
  (%make-error kind message irritants)
  error-object?
  (kind %error-kind)
  (message error-object-message)
  (irritants error-object-irritants))

(define (file-error? x)
  (and (error-object? x)
       (case (%error-kind x)
         ((file file-missing file-exists file-protected) #t)
         (else #f))))

(define (read-error? x)
  (and (error-object? x) (eq? (%error-kind x) 'read)))

;; The current handler, or #f. It is a fluid: see parameters.scm. `raise` calls it with a condition,
;; and `raise-continuable` with one more operand. A failing primitive or call gives it three.
(define %handler #f)

(define-syntax %under-handler
  (syntax-rules ()
    ((_ handler call)
     (let ((new handler) (old %handler))
       (set! %handler new)
       (let ((result call))
         (%unbind %handler new)
         (set! %handler old)
         result)))))

(define (with-exception-handler handler thunk)
  (let ((outer (%innermost %handler #f)))
    (%under-handler
     (%hook (case-lambda
              ((condition) (%handle condition handler outer))
              ((condition continuable) (%under-handler outer (handler condition)))
              ((kind message irritants) (%handle (%make-error kind message irritants) handler outer))))
     (thunk))))

(define (%handle condition handler outer)
  (%under-handler outer (handler condition))
  (%under-handler
   outer
   (raise (%make-error 'non-continuable
                       "a handler returned from a raise that is not continuable"
                       (list condition)))))

;; For analyses alone. What can fail under very many handlers calls this in their place, and the
;; rules put them in the variable.
(define %handlers #f)
(define %any-handler (%hook (lambda (kind message irritants) (%handlers kind message irritants))))

;; The handler never returns. To end the run after it too lets the text show that.
(define-syntax %raise-or
  (syntax-rules ()
    ((_ condition end)
     (let ((handler (%innermost %handler #f)))
       (cond (handler (handler condition) end)
             (else end))))))

(define (raise condition)
  (%raise-or condition (%uncaught condition)))

(define (raise-continuable condition)
  (let ((handler (%innermost %handler #f)))
    (if handler (handler condition #t) (%initial-handler condition))))

;; The conditions of R6RS replace it, since it must return from those that are not serious.
(define (%initial-handler condition)
  (%uncaught condition))

;; The kind of an R6RS error is a pair whose cdr says who raised it.
(define (%uncaught condition)
  (cond-expand (%expanding (%reject condition)) (else))
  (if (error-object? condition)
      (let ((kind (%error-kind condition))
            (message (error-object-message condition))
            (irritants (error-object-irritants condition)))
        (if (and (pair? kind) (%cdr kind))
            (%abort (%cdr kind) (cons message irritants))
            (%abort message irritants)))
      (%abort "uncaught exception" (list condition))))

;; The message can be any object, which admits the older `(error 'who "text")`.
(define (error message . irritants)
  (%raise-or (%make-error 'other message irritants) (%abort message irritants)))

(define-syntax guard
  (syntax-rules (else)
    ((_ (var clause ... (else last ...)) body ...)
     (%guard (lambda () body ...) (lambda (var decline) (cond clause ... (else last ...)))))
    ((_ (var clause ...) body ...)
     (%guard (lambda () body ...)
             (lambda (raised decline)
               (let ((var raised)) (cond clause ... (else (decline raised)))))))))

;; Both ways out of the capture yield a thunk, so that the clauses run in tail position. If they
;; decline, control goes back to the point of the raise and the next handler has its turn. They hand
;; the condition back, so that an analysis knows it to have failed their tests.
(define (%guard body clauses)
  (define outside (%innermost %winders '()))
  (define outer %handler)
  ((%capture leave
     (define (catch condition)
       (let* ((inside (%innermost %winders '()))
              (declined (%capture back
                          (%within outside outer
                            (leave (lambda () (clauses condition (lambda (it) (back it)))))))))
         (%within inside outer (raise-continuable declined))))
     (let ((result (with-exception-handler catch body)))
       (lambda () result)))))

(define-syntax assert
  (syntax-rules ()
    ((_ test detail ...) (or test (error "assertion failed" 'test detail ...)))))
