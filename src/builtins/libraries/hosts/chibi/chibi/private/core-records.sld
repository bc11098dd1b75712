;;; Types that are made as a program runs, on which chibi-scheme builds its records.
;;;
;;; Any other type is only a symbol, as the name of a `define-record-type` is. Nothing is known of
;;; its layout, so the slots of its instances are left to unknown code. So are its subtypes, whose
;;; instances must pass its predicate.

(define-library (chibi private core-records)
  (export register-simple-type make-type-predicate make-constructor make-getter make-setter
          type-slot-offset slot-ref slot-set! is-a? lookup-type
          type? type-of type-name type-cpl type-parent type-slots type-num-slots)
  (import (sscfa internals) (sscfa signatures))
  (begin
    ;; `inherited` counts the slots of its ancestors, which come first.
    (define-record-type %type
      (%make-type name parent slots inherited)
      %type?
      (name %type-name)
      (parent %type-parent)
      (slots %type-slots)
      (inherited %type-inherited))

    (define-record-type %instance
      (%make-instance type slots)
      %instance?
      (type %instance-type)
      (slots %instance-slots))

    (define-syntax %define-on-type
      (syntax-rules ()
        ((_ (name operand ...) type body)
         (define (name operand ...) (if (%type? type) body (%unknown-call operand ...))))))

    (define (%size type) (+ (%type-inherited type) (length (%type-slots type))))

    (define (register-simple-type name parent slots)
      (cond ((%type? parent) (%make-type name parent slots (%size parent)))
            ((symbol? parent) (%unknown-call name parent slots))
            (else (%make-type name #f slots 0))))

    (define (%has-type? x type)
      (and (%instance? x)
           (let next ((own (%instance-type x)))
             (and own (or (eq? own type) (next (%type-parent own)))))))

    (define (is-a? x type)
      (cond ((%type? type) (%has-type? x type))
            ((and (eq? type 'Object) (%instance? x)) #t)
            (else (%is-a? x type))))

    (declare (%is-a? datum datum) boolean)

    (define (%slots-of type x)
      (if (%has-type? x type) (%instance-slots x) (error "not of the type" (%type-name type) x)))

    (define (make-type-predicate name type) (%record-procedure (lambda (x) (is-a? x type))))

    (%define-on-type (make-constructor name type) type
      (%record-procedure (lambda () (%make-instance type (make-vector (%size type) (void))))))

    (%define-on-type (make-getter name type index) type
      (%record-procedure (lambda (x) (vector-ref (%slots-of type x) index))))

    (%define-on-type (make-setter name type index) type
      (%record-procedure (lambda (x new) (vector-set! (%slots-of type x) index new))))

    (define (%own-offset type slot) (list-index (lambda (own) (eq? own slot)) (%type-slots type)))

    (%define-on-type (type-slot-offset type slot) type
      (let next ((type type))
        (and type
             (let ((offset (%own-offset type slot)))
               (if offset (+ (%type-inherited type) offset) (next (%type-parent type)))))))

    ;; As in chibi-scheme, a slot that is given by name is counted without the inherited ones.
    (define (%index type slot) (if (number? slot) slot (%own-offset type slot)))

    (%define-on-type (slot-ref type x slot) type
      (vector-ref (%slots-of type x) (%index type slot)))

    (%define-on-type (slot-set! type x slot new) type
      (vector-set! (%slots-of type x) (%index type slot) new))

    (declare (lookup-type string datum))

    (define (type? x) (or (%type? x) (and (symbol? x) (%analysed?))))

    (define (type-of x) (if (%instance? x) (%instance-type x) (%type-of x)))

    (declare (%type-of datum) symbol)

    (define (type-name type) (if (%type? type) (%type-name type) (symbol->string type)))

    (%define-on-type (type-parent type) type (%type-parent type))
    (%define-on-type (type-slots type) type (%type-slots type))
    (define (type-num-slots type) (length (type-slots type)))

    (%define-on-type (type-cpl type) type
      (let next ((type type) (line '()))
        (if type (next (%type-parent type) (cons type line)) (list->vector line))))))
