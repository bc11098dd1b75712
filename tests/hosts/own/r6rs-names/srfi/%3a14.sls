(library (srfi :14)
  (export (rename (list char-set) (list? char-set?)) char-set-contains?)
  (import (rnrs))
  (define (char-set-contains? set c) (and (memv c set) #t)))
