;;; `define-record-type`, as far as its clauses and names go. `(rnrs private records)` does the rest.

(define-library (rnrs records syntactic)
  (export define-record-type record-type-descriptor record-constructor-descriptor
          fields mutable immutable parent protocol sealed opaque nongenerative parent-rtd)
  (import (rename (sscfa internals) (define-record-type define-plain-record-type))
          (rnrs private records))
  (begin
    (define-syntax fields (syntax-rules ()))
    (define-syntax mutable (syntax-rules ()))
    (define-syntax immutable (syntax-rules ()))
    (define-syntax parent (syntax-rules ()))
    (define-syntax protocol (syntax-rules ()))
    (define-syntax sealed (syntax-rules ()))
    (define-syntax opaque (syntax-rules ()))
    (define-syntax nongenerative (syntax-rules ()))
    (define-syntax parent-rtd (syntax-rules ()))

    (define-syntax record-type-descriptor
      (syntax-rules () ((_ name) (name select-type))))

    (define-syntax select-type
      (syntax-rules () ((_ (rtd extension build parameters)) rtd)))

    (define-syntax record-constructor-descriptor
      (syntax-rules () ((_ name) (name select-descriptor))))

    (define-syntax select-descriptor
      (syntax-rules ()
        ((_ (rtd extension build #f)) (make-descriptor rtd build #f))
        ((_ (rtd extension build #t)) (make-descriptor rtd build #f))
        ((_ (rtd extension build parameters)) (make-descriptor rtd build #t))))

    (define-syntax define-computed-child
      (syntax-rules ()
        ((_ type descriptor . operands)
         (begin
           (define rtd type)
           (define up (if rtd (type-extension rtd) itself))
           (define build (parent-builder rtd descriptor))
           (define-child (rtd up (maybe build) #f) . operands)))))

    (define-syntax define-record-type
      (lambda (form)
        (define (malformed message part)
          (syntax-violation 'define-record-type message form part))

        ;; A head that is bound to none of them counts by its spelling, so it need not be imported.
        (define (keyword clause among)
          (syntax-case clause ()
            ((head . rest)
             (identifier? #'head)
             (let next ((ids among))
               (cond ((null? ids) (syntax->datum #'head))
                     ((free-identifier=? #'head (car ids)) (syntax->datum (car ids)))
                     (else (next (cdr ids))))))
            (_ #f)))

        ;; Each clause, under its keyword.
        (define (classify clauses)
          (define among #'(fields nongenerative parent protocol sealed opaque parent-rtd))
          (define (kind word) (if (eq? word 'parent-rtd) 'parent word))
          (fold (lambda (clause seen)
                  (let ((word (keyword clause among)))
                    (unless (memq word (syntax->datum among))
                      (malformed "expected a clause such as (fields ...)" clause))
                    (when (memq (kind word) (map kind (map car seen)))
                      (malformed "this clause repeats an earlier one" clause))
                    (cons (cons word clause) seen)))
                '()
                clauses))

        (define (find word clauses)
          (cond ((assq word clauses) => cdr) (else #f)))

        (define (derived like . parts)
          (define (text part) (if (symbol? part) part (syntax->datum part)))
          (datum->syntax like (apply symbol-append (map text parts))))

        ;; Each procedure has a hidden twin for the part, whose name shows in messages.
        (define (row field . procedures)
          (cons* field
                 (car (generate-temporaries (list field)))
                 (map (lambda (name) (list name (derived #'here name))) procedures)))

        (define (field-row name spec)
          (define (accessor field) (derived name name '- field))
          (define word (keyword spec #'(mutable immutable)))
          (syntax-case spec ()
            (field (identifier? #'field) (row #'field (accessor #'field)))
            ((_ field)
             (and (eq? word 'immutable) (identifier? #'field))
             (row #'field (accessor #'field)))
            ((_ field get) (eq? word 'immutable) (row #'field #'get))
            ((_ field)
             (and (eq? word 'mutable) (identifier? #'field))
             (row #'field (accessor #'field) (derived name name '- #'field '-set!)))
            ((_ field get put!) (eq? word 'mutable) (row #'field #'get #'put!))
            (_ (malformed "expected a name, (immutable name ...) or (mutable name ...)" spec))))

        (define (field-rows name clause)
          (syntax-case clause ()
            (#f '())
            ((_ spec ...) (map (lambda (spec) (field-row name spec)) #'(spec ...)))
            (_ (malformed "expected (fields field ...)" clause))))

        (define (flag clause)
          (syntax-case clause ()
            (#f #f)
            ((_ #f) #f)
            ((_ #t) #t)
            (_ (malformed "expected #t or #f here" clause))))

        ;; The uid, and one symbol for all else that its definitions must agree on but the parent.
        (define (identity name clause flags rows)
          (define (with-layout uid)
            (let ((port (open-output-string)))
              (write flags port)
              (for-each (lambda (row) (write (list (syntax->datum (car row)) (length row)) port))
                        rows)
              (list uid (datum->syntax name (string->symbol (get-output-string port))))))
          (syntax-case clause ()
            (#f #f)
            ((_ #f) #f)
            ((_) (with-layout (derived name name (gensym '|#|))))
            ((_ given) (identifier? #'given) (with-layout #'given))
            (_ (malformed "expected (nongenerative [name])" clause))))

        (define (protocol-of clause)
          (syntax-case clause ()
            (#f #f)
            ((_ #f) #f)
            ((_ expression)
             (list #'expression
                   (syntax-case #'expression (lambda)
                     ((lambda (new) (lambda (x ...) . body)) (generate-temporaries #'(x ...)))
                     (_ #f))))
            (_ (malformed "expected (protocol expression)" clause))))

        (define (definer clauses)
          (let* ((named (find 'parent clauses)) (clause (or named (find 'parent-rtd clauses))))
            (syntax-case clause ()
              (#f #'(define-root))
              ((_ name) (and named (identifier? #'name)) #'(name define-child))
              ((_ type descriptor) (not named) #'(define-computed-child type descriptor))
              (_ (malformed "expected (parent name) or (parent-rtd type descriptor)" clause)))))

        (define (definition name make holds? given)
          (let* ((clauses (classify given))
                 (flags (list (flag (find 'sealed clauses)) (flag (find 'opaque clauses))))
                 (rows (field-rows name (find 'fields clauses))))
            (with-syntax (((head ...) (definer clauses))
                          ((operand ...)
                           (cons* name make holds? (protocol-of (find 'protocol clauses))
                                  (cons (identity name (find 'nongenerative clauses) flags rows)
                                        flags)
                                  rows)))
              #'(head ... operand ...))))

        (syntax-case form ()
          ;; That of R7RS, for a program that imports both. No clause looks like its predicate.
          ((_ name constructor holds? field ...)
           (not (pair? (syntax->datum #'holds?)))
           #'(define-plain-record-type name constructor holds? field ...))
          ((_ name clause ...)
           (identifier? #'name)
           (definition #'name (derived #'name 'make- #'name) (derived #'name #'name '?)
             #'(clause ...)))
          ((_ (name make holds?) clause ...)
           (identifier? #'name)
           (definition #'name #'make #'holds? #'(clause ...)))
          (_ (malformed "expected a name, or (name constructor predicate)" form)))))))
