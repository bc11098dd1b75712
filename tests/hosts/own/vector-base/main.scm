(import (scheme base) (scheme write) (prefix (srfi 160 base) own:) (srfi 160 u8))

(define v (own:u8vector 1 2 3))

(write (list (u8vector-filter odd? v) (u8vector-fold + 0 v) (u8vector-reverse-copy v) (u8? 256)))
(newline)
