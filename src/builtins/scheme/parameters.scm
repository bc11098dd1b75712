;;; Parameter objects and `parameterize`.
;;;
;;; `(parameter '%bind value)` gives a procedure that calls a thunk with the parameter so bound. It
;;; swaps the parameter's value with the new one on every entry and exit.
;;;
;;; A variable that is assigned in this way, around a call, is a *fluid*. Three primitives mean nothing
;;; to a run, and let an analysis find a fluid's value from the stack:
;;;
;;;   (%unbind variable value)      straight after a call: during that call, it had the value
;;;   (%unsettled)                  the same place: during that call, the stack did not tell of parameters
;;;   (%innermost variable value)   reads it; it has this value where no call binds it

(define-syntax %swapper
  (syntax-rules ()
    ((_ request new current (next) assign unbind ...)
     (if (eq? request '%bind)
         (let ((bound new))
           (lambda (thunk)
             (let ((other bound))
               (define (swap)
                 (let ((next other))
                   (set! other current)
                   assign))
               (dynamic-wind swap
                             (lambda () (let ((result (thunk))) (unbind current bound) ... result))
                             swap))))
         (error "a parameter takes no operands")))))

;; As in SRFI 39, `(parameter value)` changes the binding that is in force. From then on the stack
;; does not tell what it holds.
(define-syntax %parameter
  (syntax-rules ()
    ((_ initial (new converted))
     (let* ((outermost (let ((new initial)) converted)) (value outermost) (changed? #f))
       (%labelled parameter
         (case-lambda
           (() (if changed? value (%innermost value outermost)))
           ((new) (set! value converted) (set! changed? #t))
           ((request new) (%swapper request converted value (next) (set! value next) %unbind))))))))

(define make-parameter
  (case-lambda
    ((initial) (%parameter initial (new new)))
    ((initial convert) (%parameter initial (new (convert new))))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((parameter value)) body ...) (%with-swap (parameter '%bind value) (lambda () body ...)))
    ((_ ((parameter value) ...) body ...)
     (%parameterize ((parameter value) ...) () (lambda () body ...)))))

;; Every value is computed and converted before any is bound. Then each is bound by a call of its own,
;; so that it has a context of its own. The innermost call lists them all, for `anf` to print.
(define-syntax %parameterize
  (syntax-rules ()
    ((_ ((parameter value) binding ...) (binder ...) thunk)
     (let ((next (parameter '%bind value)))
       (%parameterize (binding ...) (binder ... next) thunk)))
    ((_ () (first binder ...) thunk)
     (%outer-swaps (binder ...) (%with-swaps (list first binder ...) thunk)))))

(define-syntax %outer-swaps
  (syntax-rules ()
    ((_ () inner) inner)
    ((_ (binder . others) inner) (%outer-swaps others (%outer-swap binder (lambda () inner))))))

(define (%with-swap binder thunk)
  (binder thunk))

(define (%outer-swap binder thunk)
  (binder thunk))

(define (%with-swaps binders thunk)
  ((%car binders) thunk))
