;;; Chez's older records, on those of R6RS, and its structures, which are vectors.

(define-library (chezscheme private records)
  (export define-record define-structure (rename record-type-descriptor type-descriptor))
  (import (except (sscfa internals) define-record-type) (rnrs records syntactic)
          (only (srfi 1) take drop last))
  (begin
    (define (derived like . parts)
      (define (text part) (if (string? part) part (symbol->string (syntax->datum part))))
      (datum->syntax like (string->symbol (apply string-append (map text parts)))))

    (define-syntax define-record
      (lambda (form)
        ;; A field is a name, or ([class] [type] name). Foreign types are not enforced.
        (define (field-name field) (if (pair? field) (last field) field))

        (define (definition name parents given computed inits options)
          (define (option word default)
            (let next ((rest options))
              (cond ((null? rest) default)
                    ((eq? (syntax->datum (caar rest)) word) (cadar rest))
                    (else (next (cdr rest))))))
          (define (spec field)
            (let* ((id (field-name field))
                   (get (derived name (option 'prefix (derived name name "-")) id)))
              (if (and (pair? field) (eq? (syntax->datum (car field)) 'immutable))
                  #`(immutable #,id #,get)
                  #`(mutable #,id #,get #,(derived name "set-" get "!")))))
          (with-syntax (((x ...) (map field-name given))
                        ((y ...) (map field-name computed))
                        ((init ...) inits))
            #`(define-record-type (#,name
                                   #,(option 'constructor (derived name "make-" name))
                                   #,(option 'predicate (derived name name "?")))
                #,@(map (lambda (id) #`(parent #,id)) parents)
                (fields #,@(map spec (append given computed)))
                (protocol
                 #,(cond ((null? computed) #f)
                         ((null? parents)
                          #'(lambda (new) (lambda (x ...) (let* ((y init) ...) (new x ... y ...)))))
                         (else
                          #`(after-inherited
                             #,(length given)
                             (lambda (new x ...) (let* ((y init) ...) (new x ... y ...))))))))))

        (define (parse name parents rest)
          (syntax-case rest ()
            ((given) (parse name parents #'(given () ())))
            ((given computed) (parse name parents #'(given computed ())))
            (((field ...) ((computed init) ...) ((word value) ...))
             (definition name parents #'(field ...) #'(computed ...) #'(init ...)
               #'((word value) ...)))
            (_ (syntax-violation #f "expected (field ...) ((field init) ...) (option ...)" form))))

        (syntax-case form ()
          ((_ name base . rest) (identifier? #'base) (parse #'name #'(base) #'rest))
          ((_ name . rest) (parse #'name '() #'rest)))))

    ;; The protocol of a child whose own fields come from the last `count` operands.
    (define (after-inherited count finish)
      (lambda (parent)
        (lambda operands
          (let ((inherited (- (length operands) count)))
            (apply finish (apply parent (take operands inherited)) (drop operands inherited))))))

    (define-syntax define-structure
      (lambda (form)
        (syntax-case form ()
          ((_ header) #'(define-structure header ()))
          ((_ (name x ...) ((y init) ...))
           (let* ((ids #'(x ... y ...))
                  (gets (map (lambda (id) (derived #'name #'name "-" id)) ids)))
             (with-syntax ((make (derived #'name "make-" #'name))
                           (holds? (derived #'name #'name "?"))
                           (size (+ (length ids) 1))
                           ((index ...) (iota (length ids) 1))
                           ((get ...) gets)
                           ((put! ...) (map (lambda (get) (derived #'name "set-" get "!")) gets)))
               #'(begin
                   (define (make x ...) (let* ((y init) ...) (vector 'name x ... y ...)))
                   (define holds?
                     (%record-procedure
                      (lambda (v)
                        (and (vector? v) (= (vector-length v) size) (eq? (vector-ref v 0) 'name)))))
                   (define get (%record-procedure (lambda (v) (vector-ref v index))))
                   ...
                   (define put! (%record-procedure (lambda (v new) (vector-set! v index new))))
                   ...)))))))))
