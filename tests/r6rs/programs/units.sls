;; A second definition of the types in `nongenerative.sps`.
(library (units)
  (export make-unit unit? unit-size unit-size-set! make-brick unit-type)
  (import (rnrs))

  (define-record-type unit (nongenerative unit-7f3a) (fields (mutable size)))
  (define unit-type (record-type-descriptor unit))

  (define (make-brick size colour)
    (define-record-type brick (parent unit) (nongenerative brick-7f3a) (fields colour))
    (make-brick size colour)))
