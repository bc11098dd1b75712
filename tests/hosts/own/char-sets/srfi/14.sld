(define-library (srfi 14)
  (export char-set char-set? char-set-contains?)
  (import (scheme base))
  (begin
    (define-record-type set (listed members) char-set? (members members))
    (define (char-set . characters) (listed characters))
    (define (char-set-contains? set c) (and (memv c (members set)) #t))))
