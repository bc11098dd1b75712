;;; In Chez a parameter is any procedure that gives a value, and takes a new one.

(define-library (chezscheme private parameters)
  (export (rename swapping parameterize) make-parameter
          (rename make-parameter make-thread-parameter)
          (rename input current-input-port) (rename output current-output-port)
          (rename errors current-error-port))
  (import (sscfa internals))
  (begin
    ;; The last clause is for the `parameterize` of R7RS.
    (define-syntax settable-port
      (syntax-rules ()
        ((_ register)
         (case-lambda
           (() (%current-port register))
           ((port) (set! %port port) (%set-current-port! register port))
           ((request port) (%port-swapper register request port))))))

    (define input (settable-port 0))
    (define output (settable-port 1))
    (define errors (settable-port 2))

    ;; Every operand is computed before any parameter is set.
    (define-syntax swapping
      (syntax-rules ()
        ((_ bindings . body) (with-binders bindings () (let () . body)))))

    (define-syntax with-binders
      (syntax-rules ()
        ((_ ((parameter value) . rest) done inner)
         (let ((next (binder parameter value))) (with-binders rest (next . done) inner)))
        ((_ () (last . done) inner) (with-binders () done (%outer-swap last (lambda () inner))))
        ((_ () () inner) inner)))

    ;; A port that is bound as in R7RS shows on the stack.
    (define-syntax binder
      (syntax-rules (input output errors)
        ((_ input port) (input '%bind port))
        ((_ output port) (output '%bind port))
        ((_ errors port) (errors '%bind port))
        ((_ parameter value) (swapper parameter value))))

    (define (swapper parameter other)
      (define (swap)
        (let ((old (parameter)))
          (parameter other)
          (set! other old)))
      (lambda (thunk) (dynamic-wind swap thunk swap)))))
