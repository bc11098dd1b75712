(define-library (rnrs records inspection)
  (export record? record-rtd record-type-name record-type-parent record-type-uid
          record-type-generative? record-type-sealed? record-type-opaque?
          record-type-field-names record-field-mutable?)
  (import (sscfa internals) (rnrs private records))
  (begin
    (define (record? x)
      (and (%has-rtd? x)
           (let ((type (%rtd-of x)))
             (and (type? type) (not (type-opaque? type))))))

    (define (record-rtd x)
      (let ((type (%rtd-of x)))
        (if (and (type? type) (not (type-opaque? type)))
            type
            (violation 'record-rtd "the record is opaque" x))))

    (define (record-type-name type) (type-name type))
    (define (record-type-parent type) (type-parent type))
    (define (record-type-uid type) (type-uid type))
    (define (record-type-generative? type) (not (type-uid type)))
    (define (record-type-sealed? type) (type-sealed? type))
    (define (record-type-opaque? type) (type-opaque? type))
    (define (record-type-field-names type) (vector-copy (type-field-names type)))
    (define (record-field-mutable? type index) (field-mutable? type index))))
