(import (scheme base) (scheme write) (prefix (srfi 4) own:) (srfi 160 s16)
        (only (srfi 160 base) c64vector c64vector-length))

(define v (own:s16vector 1 2 3))

(write (list (s16vector-map - v) (s16vector->list v 1) (own:s16vector->list (s16vector-append v v))
             (c64vector-length (c64vector 1.0))))
(newline)
