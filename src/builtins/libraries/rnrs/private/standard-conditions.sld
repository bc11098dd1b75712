(define-library (rnrs private standard-conditions)
  (export &message make-message-condition message-condition? condition-message
          &irritants make-irritants-condition irritants-condition? condition-irritants
          &who make-who-condition who-condition? condition-who
          &warning make-warning warning?
          &serious make-serious-condition serious-condition?
          &error make-error error?
          &violation make-violation violation?
          &assertion make-assertion-violation assertion-violation?
          &non-continuable make-non-continuable-violation non-continuable-violation?
          &implementation-restriction make-implementation-restriction-violation
          implementation-restriction-violation?
          &lexical make-lexical-violation lexical-violation?
          &syntax make-syntax-violation syntax-violation?
          syntax-violation-form syntax-violation-subform
          &undefined make-undefined-violation undefined-violation?)
  (import (sscfa internals) (rnrs private conditions))
  (begin
    (define (has-who? e)
      (and (error-object? e) (who-of e) #t))

    ;; A primitive puts its name at the start of its message.
    (define (who-of e)
      (let ((kind (%error-kind e)))
        (cond ((pair? kind) (%cdr kind))
              ((eq? kind 'other) #f)
              (else (%message-who (error-object-message e))))))

    (define (form-of e)
      (first-irritant e values))

    (define (subform-of e)
      (let ((irritants (error-object-irritants e)))
        (and (pair? irritants) (pair? (%cdr irritants)) (%car (%cdr irritants)))))

    (%defining (&message make-message-condition message-condition? condition-message)
      (define-condition &message &condition make-message-condition message-condition?
        (any-error)
        (message condition-message error-object-message)))

    (%defining (&irritants make-irritants-condition irritants-condition? condition-irritants)
      (define-condition &irritants &condition make-irritants-condition irritants-condition?
        (any-error)
        (irritants condition-irritants error-object-irritants)))

    (%defining (&who make-who-condition who-condition? condition-who)
      (define-condition &who &condition make-who-condition who-condition?
        (has-who?)
        (who condition-who who-of)))

    (%defining (&warning make-warning warning?)
      (define-condition &warning &condition make-warning warning?
        (never)))

    (%defining (&error make-error error?)
      (define-condition &error &serious make-error error?
        (kinds error other read file file-missing file-exists file-protected
               position decoding encoding)))

    (%defining (&violation make-violation violation?)
      (define-condition &violation &serious make-violation violation?
        (kinds assertion non-continuable restriction read syntax)))

    (%defining (&assertion make-assertion-violation assertion-violation?)
      (define-condition &assertion &violation make-assertion-violation assertion-violation?
        (kinds assertion)))

    (%defining (&non-continuable make-non-continuable-violation non-continuable-violation?)
      (define-condition &non-continuable &violation
        make-non-continuable-violation non-continuable-violation?
        (kinds non-continuable)))

    (%defining (&implementation-restriction make-implementation-restriction-violation
                implementation-restriction-violation?)
      (define-condition &implementation-restriction &violation
        make-implementation-restriction-violation implementation-restriction-violation?
        (kinds restriction)))

    (%defining (&lexical make-lexical-violation lexical-violation?)
      (define-condition &lexical &violation make-lexical-violation lexical-violation?
        (kinds read)))

    (%defining (&syntax make-syntax-violation syntax-violation? syntax-violation-form
                syntax-violation-subform)
      (define-condition &syntax &violation make-syntax-violation syntax-violation?
        (kinds syntax)
        (form syntax-violation-form form-of)
        (subform syntax-violation-subform subform-of)))

    (%defining (&undefined make-undefined-violation undefined-violation?)
      (define-condition &undefined &violation make-undefined-violation undefined-violation?
        (never)))))
