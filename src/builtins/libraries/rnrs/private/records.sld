;;; What the record layers share: descriptors, constructors, and the macro that defines a type.
;;;
;;; Each type is a plain record type that has the type's own fields, so each field has a cell. An
;;; instance is a record of its root type, whose `%extension` holds the *part* that the next subtype
;;; adds, and so on down. These procedures describe a type:
;;;
;;;   (up x)                    What is where this type's part would be. It takes any object.
;;;   (extension x)             The `up` of the type's children.
;;;   (maker seal extension)    A procedure from the type's own fields to `(seal make)`, where
;;;                             `(make rtd)` allocates the part.
;;;   (builder seal extension)  A constructor, as a protocol returns it. It ends in the root's maker.

(define-library (rnrs private records)
  (export define-layer define-root define-child record-procedure
          make-type type? type-name type-parent type-uid type-sealed? type-opaque? type-field-names
          type-up type-part? type-extension type-procedures type-maker
          make-descriptor descriptor? descriptor-type descriptor-builder descriptor-plain?
          itself either-builder parent-builder default-protocol violation
          field-mutable? register! registered clash)
  (import (sscfa internals))
  (begin
    ;; `(procedures index)` lists the accessor of a field of the part, and its mutator if it has one.
    (define-record-type %record-type
      (new-type name parent uid sealed? opaque? field-names up part? extension procedures maker)
      type?
      (name type-name)
      (parent type-parent)
      (uid type-uid)
      (sealed? type-sealed?)
      (opaque? type-opaque?)
      (field-names type-field-names)
      (up type-up)
      (part? type-part?)
      (extension type-extension)
      (procedures type-procedures)
      (maker type-maker))

    ;; It is plain if neither it nor an ancestor has a protocol.
    (define-record-type %constructor-descriptor
      (make-descriptor type builder plain?)
      descriptor?
      (type descriptor-type)
      (builder descriptor-builder)
      (plain? descriptor-plain?))

    (define (violation who message irritant)
      (raise (%make-error (cons 'assertion who) message (list irritant))))

    (define (make-type name parent uid sealed? opaque? names up part? extension procedures maker)
      (if (and parent (type-sealed? parent))
          (violation name "the parent type is sealed" (type-name parent))
          (new-type name parent uid sealed? (or opaque? (and parent (type-opaque? parent)))
                    names up part? extension procedures maker)))

    (define (field-mutable? type index)
      (pair? (cdr ((type-procedures type) index))))

    ;; The types that have a uid. Each has a procedure that compares with its own, so that an
    ;; analysis finds just that type. They are not in pairs, which it may merge with the program's.
    (define-record-type %registration
      (make-registration finder others)
      registration?
      (finder registration-finder)
      (others other-registrations))

    (define registry #f)

    ;; What is allocated either way leaves an analysis one store after the test, and not two.
    (define (register! type new?)
      (let* ((own (type-uid type))
             (entry (make-registration (lambda (uid) (if (eq? uid own) (list type) '())) registry)))
        (when new? (set! registry entry))))

    ;; A list of the type with this uid, if there is one.
    (define (registered uid)
      (let next ((entry registry))
        (if (registration? entry)
            (let ((found ((registration-finder entry) uid)))
              (if (pair? found) found (next (other-registrations entry))))
            '())))

    (define (clash type)
      (violation (type-name type) "another type has the uid" (type-uid type)))

    ;; `known` is the layout and the descriptor of the first definition that had the uid of `type`.
    (define (earlier known layout type)
      (if (and (eq? (%car known) layout) (eq? (parent-key (%cdr known)) (parent-key type)))
          (%cdr known)
          (clash type)))

    ;; An analysis can tell that two uids are the same, and not that two descriptors are.
    (define (parent-key type)
      (let ((parent (type-parent type)))
        (and parent (or (type-uid parent) parent))))

    (define (itself x) x)

    ;; A clause for each count of operands keeps them apart, which a list of them would not.
    (define-syntax deferring
      (syntax-rules ()
        ((_ (call) body (operand ...) ...)
         (case-lambda
           ((operand ...) (let ((call (lambda (f) (f operand ...)))) body))
           ...
           (operands (let ((call (lambda (f) (apply f operands)))) body))))))

    (define (root-builder maker protocol)
      (lambda (seal extension) (protocol (maker seal extension))))

    (define (child-builder maker parent protocol)
      (lambda (seal extension)
        (define (own-fields call)
          (maker (lambda (make) (call (parent seal (make #f)))) extension))
        (protocol
         (deferring (call) (own-fields call)
           () (a) (a b) (a b c) (a b c d) (a b c d e) (a b c d e f) (a b c d e f g)
           (a b c d e f g h) (a b c d e f g h i) (a b c d e f g h i j)))))

    ;; `(maybe parent)` is for a parent that can turn out to be #f.
    (define-syntax builder
      (syntax-rules ()
        ((_ maker #f protocol) (root-builder maker protocol))
        ((_ maker (maybe parent) protocol) (either-builder maker parent protocol))
        ((_ maker parent protocol) (child-builder maker parent protocol))))

    (define (either-builder maker parent protocol)
      (if parent (child-builder maker parent protocol) (root-builder maker protocol)))

    (define (parent-builder parent descriptor)
      (cond (descriptor (descriptor-builder descriptor))
            (parent (either-builder (type-maker parent)
                                    (parent-builder (type-parent parent) #f)
                                    (default-protocol parent)))
            (else #f)))

    ;; For a type whose parent's fields are not known until it runs.
    (define (default-protocol type)
      (if (type-parent type)
          (lambda (parent)
            (lambda operands
              (let split ((left (- (length operands) (vector-length (type-field-names type))))
                          (rest operands)
                          (inherited '()))
                (if (and (> left 0) (pair? rest))
                    (split (- left 1) (cdr rest) (cons (car rest) inherited))
                    (apply (apply parent (reverse inherited)) rest)))))
          itself))

    ;; Like a built-in procedure, it runs on behalf of its caller.
    (define-syntax record-procedure
      (syntax-rules ()
        ((_ formals body) (%record-procedure (lambda formals body)))))

    ;; Defines `name`, the constructor `make`, and the plain record type of the part.
    ;;
    ;; `(name k . operands)` becomes `(k (rtd extension builder parameters) . operands)`, and `parent`
    ;; has that shape too. `parameters` are those of the default constructor, or #t if the type has a
    ;; protocol, or else #f. `protocol` is #f, or its expression and, if calling it has no effect, the
    ;; parameters of what it returns.
    ;; `identity` is #f, or the uid and the layout of a nongenerative type.
    (define-syntax define-layer
      (syntax-rules ()
        ((_ name make part? (parent-rtd up parent-builder inherited) protocol
            (identity sealed? opaque?) (field value procedure ...) ...)
         (begin
           (define-name name (rtd extension build) protocol inherited (value ...))
           (define-part identity known name make-part part?
             (%rtd)
             (%extension part-extension)
             (field procedure ...) ...)
           (define extension
             (record-procedure (x) (let ((part (up x))) (and (part? part) (part-extension part)))))
           (define maker
             (record-procedure (seal more)
               (record-procedure (value ...)
                 (seal (record-procedure (leaf) (make-part leaf more value ...))))))
           (define rtd
             (type-of identity known 'name parent-rtd sealed? opaque? '#(field ...)
                      up part? extension
                      (record-procedure (index)
                        (vector-ref (vector (list procedure ...) ...) index))
                      maker))
           (define-constructor make build (rtd make-part maker) parent-builder inherited protocol
             (value ...))))))

    ;; All the definitions with one uid have one plain type, and one variable `known`.
    (define-syntax define-part
      (syntax-rules ()
        ((_ #f known . operands) (define-record-type . operands))
        ((_ (uid layout) known . operands) (%define-shared-record-type uid known . operands))))

    (define-syntax type-of
      (syntax-rules ()
        ((_ #f known name parent . operands) (make-type name parent #f . operands))
        ((_ (uid layout) known name parent . operands)
         (let* ((type (make-type name parent 'uid . operands)) (first (cons 'layout type)))
           (register! type (null? known))
           (cond ((pair? known) (earlier known 'layout type))
                 (else (set! known first) type))))))

    (define-syntax define-name
      (syntax-rules ()
        ((_ name (known ...) #f (inherited ...) (own ...))
         (define-syntax name
           (syntax-rules () ((_ k . operands) (k (known ... (inherited ... own ...)) . operands)))))
        ((_ name (known ...) #f inherited own)
         (define-syntax name
           (syntax-rules () ((_ k . operands) (k (known ... #f) . operands)))))
        ((_ name (known ...) protocol inherited own)
         (define-syntax name
           (syntax-rules () ((_ k . operands) (k (known ... #t) . operands)))))))

    (define-syntax define-constructor
      (syntax-rules ()
        ((_ make build (rtd make-part maker) #f () #f (value ...))
         (begin
           (define build (record-procedure (seal more) (maker seal more)))
           (define make (record-procedure (value ...) (make-part rtd #f value ...)))))
        ((_ make build (rtd make-part maker) parent (inherited ...) #f (value ...))
         (begin
           (define build
             (record-procedure (seal more)
               (record-procedure (inherited ... value ...)
                 ((parent seal (make-part #f more value ...)) inherited ...))))
           (define make
             (record-procedure (inherited ... value ...)
               ((parent (record-procedure (root) (root rtd)) (make-part #f #f value ...))
                inherited ...)))))
        ((_ make build known parent #t #f own)
         (begin
           (%remark "this record type needs a protocol, since its parent has one")
           (define-constructor make build known parent #f #f own)))
        ((_ make build (rtd . known) parent #f #f own)
         (define-constructor make build (rtd . known) parent #f ((default-protocol rtd) #f) own))
        ((_ make build (rtd make-part maker) parent inherited (protocol parameters) own)
         (begin
           (define build (builder maker parent protocol))
           (define make (afresh parameters (build (sealer parent rtd) #f)))))))

    ;; A parent's protocol makes the instances of all its children in one place. Allocating from the
    ;; child's own code, which a plain `lambda` is, keeps them apart.
    (define-syntax sealer
      (syntax-rules ()
        ((_ #f rtd) (record-procedure (root) (root rtd)))
        ((_ parent rtd) (lambda (root) (root rtd)))))

    ;; A constructor that stayed alive would mix its protocol's operand with those of its children.
    (define-syntax afresh
      (syntax-rules ()
        ((_ #f constructor) constructor)
        ((_ (parameter ...) constructor)
         (record-procedure (parameter ...) (constructor parameter ...)))))

    (define-syntax define-root
      (syntax-rules ()
        ((_ name make holds? protocol flags (field value (procedure hidden) ...) ...)
         (define-layer name make holds? (#f itself #f ()) protocol flags
           (field value procedure ...) ...))))

    (define-syntax define-child
      (syntax-rules ()
        ((_ (rtd up build inherited) name make holds? protocol flags
            (field value (procedure hidden) ...) ...)
         (begin
           (define-layer name make part? (rtd up build inherited) protocol flags
             (field value hidden ...) ...)
           (define holds? (record-procedure (x) (part? (up x))))
           (define-inheriting up (procedure hidden) ...)
           ...))))

    ;; An object without the part goes on itself, so that the failure names it.
    (define-syntax define-inheriting
      (syntax-rules ()
        ((_ up (accessor get))
         (define accessor (record-procedure (x) (get (or (up x) x)))))
        ((_ up accessor (mutator put!))
         (begin
           (define-inheriting up accessor)
           (define mutator (record-procedure (x new) (put! (or (up x) x) new)))))))))
