;;; The macros of (chibi), and what it gives to those who write macros.

(define-library (chibi private core-syntax)
  (export let-optionals* define-auxiliary-syntax syntax-quote identifier? datum->syntax
          (rename datum->syntax symbol->identifier) make-renamer cons-source pair-source
          pair-source-set! syntactic-closure-rename syntactic-closure-set-rename!
          sc-macro-transformer syntax-rules-transformer square-brackets-symbol)
  (import (rename (sscfa internals)
                  (datum->syntax %datum->syntax) (sc-macro-transformer %sc-macro-transformer))
          (sscfa signatures))
  (begin
    ;; A bare name is a required operand, and one after a dot takes a copy of the rest.
    (define-syntax let-optionals*
      (syntax-rules ()
        ((_ operands () body ...) (begin body ...))
        ((_ operands formals body ...)
         (let ((given operands)) (%optionals given formals body ...)))))

    (define-syntax %optionals
      (syntax-rules ()
        ((_ given () body ...) (let () body ...))
        ((_ given ((name default) . formals) body ...)
         (let ((name (if (pair? given) (car given) default))
               (later (if (pair? given) (cdr given) '())))
           (%optionals later formals body ...)))
        ((_ given (name . formals) body ...)
         (let ((name (car given)) (later (cdr given))) (%optionals later formals body ...)))
        ((_ given name body ...) (let ((name (list-copy given))) body ...))))

    (define-syntax define-auxiliary-syntax
      (syntax-rules ()
        ((_ name) (define-syntax name (syntax-rules ())))))

    ;; Only the code of a macro can tell a renamed symbol from a plain one.
    (define-syntax syntax-quote
      (syntax-rules ()
        ((_ datum) (cond-expand (%expanding (%quote-renamed datum)) (else 'datum)))))

    (define-syntax %quote-renamed
      (er-macro-transformer
       (lambda (form rename compare)
         (let build ((x (cadr form)))
           (cond ((pair? x) (list (rename 'cons) (build (car x)) (build (cdr x))))
                 ((vector? x) (list (rename 'list->vector) (build (vector->list x))))
                 ((and (symbol? x) (not (eq? x (strip-syntax x))))
                  (list (rename '%as-symbol) (list (rename 'syntax) (list (rename '...) x))))
                 (else (list (rename 'quote) x)))))))

    (define (%as-symbol x) (if (%identifier? x) (%ask 'rename x) x))

    ;; A transformer that only evaluates a form would put the value in the code. The form gives the
    ;; same when the program runs, and needs no `eval`.
    (define-syntax sc-macro-transformer
      (lambda (use)
        (syntax-case use (lambda eval)
          ((_ (lambda (form environment) (eval code where)))
           (and (%identifier? #'where) (bound-identifier=? #'environment #'where))
           #'(%sc-macro-transformer
              (lambda (form environment) (list #'%evaluated (close-syntax code environment)))))
          ((_ . operands) #'(%sc-macro-transformer . operands))
          (_ #'%sc-macro-transformer))))

    ;; These values would have been taken for code.
    (define (%evaluated x) (if (or (pair? x) (symbol? x)) (%unknown-call x) x))

    (define (identifier? x) (or (symbol? x) (%identifier? x)))
    (define (datum->syntax like datum) (if (%identifier? like) (%datum->syntax like datum) datum))
    (define (make-renamer environment) (%closer environment))

    ;; A run records no positions, as chibi-scheme records none for most pairs.
    (define (cons-source head tail source) (cons head tail))

    (define (pair-source pair)
      (car pair)
      (and (%analysed?) (if (%analysed?) (cons (%any-string) (%any-number)) %source)))

    (define %source #f)

    (define (pair-source-set! pair source)
      (car pair)
      (when (%analysed?) (set! %source source)))

    (declare (syntactic-closure-rename any))
    (declare (syntactic-closure-set-rename! any any))
    (declare (syntax-rules-transformer any any any))

    (define (square-brackets-symbol) (and (%analysed?) (%any-symbol)))))
