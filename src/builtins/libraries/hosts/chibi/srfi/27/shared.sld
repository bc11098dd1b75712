;;; The native part of chibi's SRFI 27.

(define-library (srfi 27 shared)
  (export random-integer random-real default-random-source make-random-source random-source?
          random-source-state-ref random-source-state-set! random-source-randomize!
          random-source-pseudo-randomize!
          (rename integer-from %random-integer) (rename real-from %random-real))
  (import (scheme base) (srfi 27))
  (begin
    (define (integer-from source bound) ((random-source-make-integers source) bound))
    (define (real-from source) ((random-source-make-reals source)))))
