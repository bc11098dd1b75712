;;; Chez's syntax for control, modules and macros.

(define-library (chezscheme private syntax)
  (export (rename %module module) (rename %alias alias) import (rename import import-only)
          (rename %case case) (rename %rules syntax-rules)
          (rename cond exclusive-cond) (rename begin pariah)
          (rename %fluid-let-syntax fluid-let-syntax) define-values delay include time rec)
  (export-all)
  (%export-all (chezscheme private records) (chezscheme private foreign))
  (import (sscfa internals) (sscfa signatures) (srfi 31)
          (only (chezscheme private typed) mutex-acquire mutex-release))
  (begin
    ;;; Control

    (define-syntax %case
      (syntax-rules (else)
        ((_ key (keys . body) ... (else . last))
         (let ((value key)) (cond ((%among? value keys) . body) ... (else . last))))
        ((_ key (keys . body) ...)
         (let ((value key)) (cond ((%among? value keys) . body) ...)))))

    (define-syntax %among?
      (syntax-rules ()
        ((_ value (key ...)) (or (equal? value 'key) ...))
        ((_ value key) (equal? value 'key))))

    (define-syntax record-case
      (syntax-rules (else)
        ((_ record (keys formals . body) ... (else . last))
         (let ((items record))
           (%case (car items) (keys (%with-items formals (cdr items) . body)) ... (else . last))))
        ((_ record clause ...) (record-case record clause ... (else (void))))))

    ;; Items beyond the names are ignored.
    (define-syntax %with-items
      (syntax-rules ()
        ((_ () items . body) (let () . body))
        ((_ (name . names) items . body)
         (let* ((all items) (name (car all))) (%with-items names (cdr all) . body)))
        ((_ name items . body) (let ((name items)) . body))))

    (define-syntax fluid-let
      (syntax-rules ()
        ((_ bindings . body) (%fluid-let bindings () . body))))

    (define-syntax %fluid-let
      (syntax-rules ()
        ((_ ((name value) . rest) (done ...) . body)
         (%fluid-let rest (done ... (name value other)) . body))
        ((_ () ((name value other) ...) . body)
         (let ((other value) ...)
           (let ((swap (lambda () (let ((old name)) (set! name other) (set! other old)) ... #t)))
             (dynamic-wind swap (lambda () . body) swap))))))

    (define-syntax critical-section
      (syntax-rules () ((_ . body) (let () . body))))

    (define-syntax with-interrupts-disabled
      (syntax-rules () ((_ . body) (let () . body))))

    (define-syntax with-mutex
      (syntax-rules () ((_ mutex . body) (%holding mutex (lambda () . body)))))

    (define (%holding mutex thunk)
      (dynamic-wind (lambda () (mutex-acquire mutex)) thunk (lambda () (mutex-release mutex))))

    ;;; Tracing, which reports nothing, like `time`

    (define-syntax trace-lambda (syntax-rules () ((_ name . rest) (lambda . rest))))
    (define-syntax trace-case-lambda (syntax-rules () ((_ name . rest) (case-lambda . rest))))
    (define-syntax trace-let (syntax-rules () ((_ . rest) (let . rest))))
    (define-syntax trace-do (syntax-rules () ((_ . rest) (do . rest))))
    (define-syntax trace-define (syntax-rules () ((_ . rest) (define . rest))))
    (define-syntax trace-define-syntax (syntax-rules () ((_ . rest) (define-syntax . rest))))
    (define-syntax trace (syntax-rules () ((_ name ...) (list 'name ...))))
    (define-syntax untrace (syntax-rules () ((_ name ...) (list 'name ...))))
    (define-syntax profile (syntax-rules () ((_ source) (void))))

    ;;; Modules. What an exported macro names is always within its reach.

    (define-syntax indirect-export (syntax-rules () ((_ name hidden ...) (begin))))
    (define-syntax implicit-exports (syntax-rules () ((_ flag) (begin))))

    ;;; Macros

    (define-syntax %rules
      (syntax-rules ()
        ((_ literals (pattern template) ...) (syntax-rules literals (pattern template) ...))
        ((_ literals ((keyword . pattern) fender ... template) ...)
         (lambda (form) (syntax-case form literals ((head . pattern) fender ... #'template) ...)))))

    (define-syntax datum
      (syntax-rules () ((_ template) (syntax->datum #'template))))

    (define-syntax with-implicit
      (syntax-rules ()
        ((_ (like name ...) . body)
         (with-syntax ((name (datum->syntax #'like 'name)) ...) . body))))

    ;; A macro's code can use any top-level definition.
    (define-syntax meta
      (syntax-rules () ((_ . definition) definition)))

    ;; Expands into what the transformer makes of the operands.
    (define-syntax %at-once
      (syntax-rules ()
        ((_ transformer . operands)
         (%splicing-let-syntax ((once transformer)) (once . operands)))))

    (define-syntax meta-cond
      (syntax-rules (else)
        ((_) (void))
        ((_ (else . forms)) (begin . forms))
        ((_ (test . forms) . rest)
         (%at-once (lambda (form) (if test (cadr form) (caddr form)))
                   (begin . forms)
                   (meta-cond . rest)))))

    (define-syntax define-property
      (syntax-rules ()
        ((_ name key value)
         (%at-once (lambda (form) (%property! (cadr form) (caddr form) value) #'(begin))
                   name key))))

    ;; The program is taken to be run from its source.
    (define-syntax eval-when
      (lambda (form)
        (syntax-case form ()
          ((_ situations . forms)
           (if (memq 'eval (syntax->datum #'situations)) #'(begin . forms) #'(begin))))))

    (declare-syntax extend-syntax)))
