(import (prefix (rnrs) r:) (rename (only (rnrs) fields parent) (fields parent) (parent fields))
        (only (rnrs) mutable) (expect))

(r:define-record-type base (r:fields (mutable x)) (r:nongenerative base-7f3a) (r:opaque #t)
  (r:protocol (r:lambda (new) (r:lambda (x) (new (r:- x))))))
(r:define-record-type left (r:parent base) (r:sealed #t)
  (r:protocol (r:lambda (up) (r:lambda () ((up 1))))))
(r:define-record-type right
  (r:parent-rtd (r:record-type-descriptor base) (r:record-constructor-descriptor base))
  (r:protocol (r:lambda (up) (r:lambda () ((up 2))))))
(expect (r:map base-x (r:list (make-left) (make-right))) (-1 -2))
(expect (r:record? (make-left)) #f)
(expect (r:record-type-sealed? (r:record-type-descriptor left)) #t)
(expect (r:record-type-uid (r:record-type-descriptor base)) base-7f3a)

;; A keyword's binding counts before its spelling.
(r:define-record-type swapped (parent y))
(r:define-record-type heir (fields swapped))
(expect (swapped-y (make-heir 3)) 3)
