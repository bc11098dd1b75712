;;; Sets of characters, which are those of SRFI 14.

(define-library (chibi char-set)
  (export Char-Set immutable-char-set char-set? char-set-contains? char-set char-set-copy
          char-set-size char-set-fold char-set-for-each ucs-range->char-set
          list->char-set char-set->list string->char-set char-set->string
          char-set-adjoin char-set-adjoin! char-set-union char-set-union! char-set-complement
          char-set-intersection char-set-intersection! char-set-difference char-set-difference!
          char-set:empty char-set:ascii char-set:full)
  (import (scheme base) (srfi 14))
  (begin
    (define Char-Set 'Char-Set)

    (define-syntax immutable-char-set
      (syntax-rules () ((_ set) set)))))
