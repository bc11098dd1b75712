;;; Parameter objects and `parameterize`.
;;;
;;; `(parameter '%bind value)` gives a thunk that swaps the parameter's value with the new one.
;;; `parameterize` runs that thunk on every entry and exit.

(define-syntax %swapper
  (syntax-rules ()
    ((_ request new current (next) assign)
     (if (eq? request '%bind)
         (let ((other new))
           (lambda ()
             (let ((next other))
               (set! other current)
               assign)))
         (error "a parameter takes no operands")))))

(define make-parameter
  (case-lambda
    ((value)
     (%labelled parameter
       (case-lambda
         (() value)
         ((request new) (%swapper request new value (next) (set! value next))))))
    ((initial convert)
     (let ((value (convert initial)))
       (%labelled parameter
         (case-lambda
           (() value)
           ((request new) (%swapper request (convert new) value (next) (set! value next)))))))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value)) body ...)
     (%with-swap (parameter '%bind value) (lambda () body ...)))
    ((_ ((parameter value) ...) body ...)
     (%with-swaps (list (parameter '%bind value) ...) (lambda () body ...)))))

(define (%with-swap swap thunk)
  (dynamic-wind swap thunk swap))

(define (%with-swaps swaps thunk)
  (if (null? swaps)
      (thunk)
      (%with-swap (car swaps) (lambda () (%with-swaps (cdr swaps) thunk)))))
