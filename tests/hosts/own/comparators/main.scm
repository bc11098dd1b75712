(import (scheme base) (scheme write) (srfi 128) (srfi 125) (srfi 160 s16))

(define (digit n) (modulo n 10))
(define by-digit (make-comparator number? (lambda (a b) (= (digit a) (digit b))) #f digit))
(define names (alist->hash-table '((1 . one) (11 . eleven)) by-digit))
(define vectors (make-hash-table s16vector-comparator))
(hash-table-set! vectors (s16vector 1 2) 'found)

(write (list (hash-table-ref names 21)
             (hash-table=? (make-equal-comparator) names (hash-table by-digit 31 'one))
             (hash-table-ref vectors (s16vector 1 2))
             (<? s16vector-comparator (s16vector 1 2) (s16vector 1 3))
             (hash-table-size (make-hash-table equal?))))
(newline)
