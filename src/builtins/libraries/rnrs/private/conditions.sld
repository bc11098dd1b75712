;;; Compound conditions, and the macro that defines a type of condition.
;;;
;;; `error`, `assertion-violation` and failing primitives raise one small error object, which stands
;;; for a compound condition. Its kind is a symbol, or a pair of that symbol and the `who`. Each
;;; standard type says which error objects have it, and where they keep its fields.

(define-library (rnrs private conditions)
  (export &serious make-serious-condition serious-condition?
          &condition condition condition? compound? components
          define-condition any-error kinds never kind-of first-irritant)
  (import (sscfa internals) (rnrs private records))
  (begin
    (%defining (&condition make-root simple?)
      (define-root &condition make-root simple? #f (#f #f #f)))

    ;; The components are conditions of any sort.
    (define-record-type %condition
      (make-compound components)
      compound?
      (components components))

    (define (condition? x)
      (or (simple? x) (compound? x) (error-object? x)))

    (define (condition . parts)
      (let next ((rest parts))
        (cond ((null? rest) (make-compound parts))
              ((condition? (%car rest)) (next (%cdr rest)))
              (else (violation 'condition "not a condition" (%car rest))))))

    ;; The first true value of `pick` on a component of `x`.
    (define (search x pick)
      (if (compound? x)
          (let next ((rest (components x)))
            (and (pair? rest) (or (search (%car rest) pick) (next (%cdr rest)))))
          (pick x)))

    (define (field-of x pick name)
      (let ((found (search x pick)))
        (if found (%car found) (violation name "the condition has no such field" x))))

    (define (kind-of e)
      (let ((kind (%error-kind e)))
        (if (pair? kind) (%car kind) kind)))

    (define (first-irritant e wanted?)
      (let next ((rest (error-object-irritants e)))
        (and (pair? rest) (if (wanted? (%car rest)) (%car rest) (next (%cdr rest))))))

    (define-syntax kinds
      (syntax-rules ()
        ((_ e kind ...) (and (error-object? e) (case (kind-of e) ((kind ...) #t) (else #f))))))

    (define-syntax any-error
      (syntax-rules () ((_ e) (error-object? e))))

    (define-syntax never
      (syntax-rules () ((_ e) #f)))

    ;; `(test e operand ...)` says whether `e` is an error object of this type. The `view` of each
    ;; field is then its value.
    (define-syntax define-condition
      (syntax-rules ()
        ((_ name parent make holds? test field ...)
         (parent name-parts (name make holds? test) (field ...) ()))))

    (define-syntax name-parts
      (syntax-rules ()
        ((_ parent header ((field accessor view) rest ...) (done ...))
         (name-parts parent header (rest ...) (done ... (field accessor view value get))))
        ;; A condition type has no protocol of its own to be asked for.
        ((_ (rtd up build #t) header () fields) (name-parts (rtd up build #f) header () fields))
        ((_ (rtd up build inherited) (name make holds? (test operand ...)) ()
            ((field accessor view value get) ...))
         (begin
           (define-layer name make part? (rtd up build inherited) #f (#f #f #f)
             (field value get) ...)
           (define stands-for? (record-procedure (e) (test e operand ...)))
           (define holds?
             (record-procedure (x)
               (search x (record-procedure (one) (or (part? (up one)) (stands-for? one))))))
           (define accessor
             (record-procedure (x)
               (field-of x
                         (record-procedure (one)
                           (let ((part (up one)))
                             (cond ((part? part) (list (get part)))
                                   ((stands-for? one) (list (view one)))
                                   (else #f))))
                         'accessor)))
           ...))))

    (%defining (&serious make-serious-condition serious-condition?)
      (define-condition &serious &condition make-serious-condition serious-condition?
        (any-error)))

    (set! %initial-handler
          (lambda (raised)
            (when (or (not (condition? raised)) (serious-condition? raised))
              (%uncaught raised))))))
