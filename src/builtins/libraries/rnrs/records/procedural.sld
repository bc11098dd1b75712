;;; Record types that are made as the program runs. Their parts keep the fields in a vector.

(define-library (rnrs records procedural)
  (export make-record-type-descriptor (rename type? record-type-descriptor?)
          make-record-constructor-descriptor
          record-constructor record-predicate record-accessor record-mutator)
  (import (sscfa internals) (rnrs private records)
          (prefix (only (rnrs records syntactic) define-record-type) r6rs:))
  (begin
    (define-record-type %record
      (make-part %rtd %extension %key fields)
      part?
      (%rtd)
      (%extension part-extension)
      (%key part-key)
      (fields part-fields))

    (define (make-record-type-descriptor name parent uid sealed? opaque? specs)
      (cond-expand (%expanding (set! %rebuilder rebuilder)) (else))
      (let ((type (computed-type name parent uid sealed? opaque? specs))
            (known (if uid (registered uid) '())))
        (cond ((not uid) type)
              ((null? known) (register! type #t) type)
              ((alike? (%car known) type) (%car known))
              (else (clash type)))))

    (define (alike? a b)
      (and (eq? (type-parent a) (type-parent b))
           (eq? (type-sealed? a) (type-sealed? b))
           (eq? (type-opaque? a) (type-opaque? b))
           (equal? (type-field-names a) (type-field-names b))
           (let next ((index (- (vector-length (type-field-names a)) 1)))
             (or (< index 0)
                 (and (eq? (field-mutable? a index) (field-mutable? b index))
                      (next (- index 1)))))))

    (define-syntax gathering
      (syntax-rules ()
        ((_ receiver (operand ...) ...)
         (case-lambda
           ((operand ...) (receiver (vector operand ...)))
           ...
           (operands (receiver (list->vector operands)))))))

    (define (computed-type name parent uid sealed? opaque? specs)
      (let ((key (list name)) (up (if parent (type-extension parent) itself)))
        (define-syntax with-part
          (syntax-rules ()
            ((_ x then otherwise) (if (and (part? x) (eq? (part-key x) key)) then otherwise))))
        (define (foreign x)
          (violation name "expected a record of this type, but got" x))
        (define (procedures index)
          (cons (lambda (x) (with-part x (vector-ref (part-fields x) index) (foreign x)))
                (if (eq? (car (vector-ref specs index)) 'mutable)
                    (list (lambda (x new)
                            (with-part x (%slot-set! (part-fields x) index new) (foreign x))))
                    '())))
        (define (maker seal extension)
          (define (finish fields)
            (if (= (vector-length fields) (vector-length specs))
                (seal (lambda (leaf) (make-part leaf extension key fields)))
                (violation name "wrong number of fields" fields)))
          (gathering finish
            () (a) (a b) (a b c) (a b c d) (a b c d e) (a b c d e f) (a b c d e f g)
            (a b c d e f g h) (a b c d e f g h i) (a b c d e f g h i j)))
        (make-type name parent uid (and sealed? #t) (and opaque? #t) (vector-map field-name specs)
                   up
                   (lambda (x) (with-part x #t #f))
                   (lambda (x) (let ((part (up x))) (with-part part (part-extension part) #f)))
                   procedures
                   maker)))

    (define (field-name spec)
      (if (and (pair? spec) (memq (car spec) '(mutable immutable)) (pair? (cdr spec)))
          (%car (%cdr spec))
          (violation 'make-record-type-descriptor "not the specification of a field" spec)))

    (define (make-record-constructor-descriptor type parent protocol)
      (if (and parent (not (eq? (descriptor-type parent) (type-parent type))))
          (violation 'make-record-constructor-descriptor "not a descriptor of the parent" parent)
          (make-descriptor type
                           (either-builder (type-maker type)
                                           (parent-builder (type-parent type) parent)
                                           (or protocol (default-protocol type)))
                           (and (not protocol) (or (not parent) (descriptor-plain? parent))))))

    ;; Code that gives the program a descriptor which a macro has made, or #f. A uid finds the type.
    (define (rebuilder x first!)
      (cond ((descriptor? x)
             (let ((type (and (descriptor-plain? x) (rebuilder (descriptor-type x) first!))))
               (and type #`(make-record-constructor-descriptor #,type #f #f))))
            ((and (type? x) (type-uid x))
             (let ((parent (and (type-parent x) (rebuilder (type-parent x) first!)))
                   (found #`(registered '#,(datum->syntax #'here (type-uid x)))))
               (and (or parent (not (type-parent x)))
                    (begin (first! x (lambda () #`(when (null? #,found) #,(definition x parent))))
                           #`(%car #,found)))))
            (else #f)))

    ;; With `define-record-type` each field has a cell, and an analysis decides the predicate.
    (define (definition type parent)
      (define (spec name index)
        (list (if (field-mutable? type index) 'mutable 'immutable) name))
      (let ((names (vector->list (type-field-names type))))
        (with-syntax (((name uid spec ...)
                       (datum->syntax #'here (cons* (type-name type) (type-uid type)
                                                    (map spec names (iota (length names)))))))
          #`(let ()
              (r6rs:define-record-type name
                (nongenerative uid) (sealed #,(type-sealed? type)) (opaque #,(type-opaque? type))
                (fields spec ...)
                #,@(if parent #`((parent-rtd #,parent #f)) '()))
              #t))))

    (define (record-constructor descriptor)
      (let ((type (descriptor-type descriptor)))
        ((descriptor-builder descriptor) (lambda (root) (root type)) #f)))

    (define (record-predicate type)
      (let ((up (type-up type)) (holds? (type-part? type)))
        (lambda (x) (holds? (up x)))))

    (define (record-accessor type index)
      (let ((up (type-up type)) (get (car ((type-procedures type) index))))
        (lambda (x) (get (or (up x) x)))))

    (define (record-mutator type index)
      (let ((up (type-up type)) (others (cdr ((type-procedures type) index))))
        (if (pair? others)
            (let ((put! (car others)))
              (lambda (x new) (put! (or (up x) x) new)))
            (violation 'record-mutator "the field is immutable" index))))))
