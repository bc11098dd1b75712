(import (scheme base) (scheme write) (srfi 125) (srfi 128) (prefix (srfi 69) own:))

(define mine (own:make-hash-table = modulo))
(hash-table-set! mine 1 10 2 20 3 30)
(hash-table-prune! (lambda (key value) (even? key)) mine)

(define theirs (hash-table (make-default-comparator) 3 5 4 6))
(hash-table-update!/default theirs 4 - 0)

(write (list (own:hash-table->alist mine)
             (own:hash-table-ref theirs 4)
             (hash-table-values mine)
             (hash-table->alist (hash-table-intersection! (hash-table-copy mine #t) theirs))
             (hash-table-fold + 0 (hash-table-map - mine))
             (hash-table-delete! theirs 3 9)
             (hash-table-ref/default theirs 3 'gone)
             (begin (hash-table-clear! mine) (hash-table-empty? mine))))
(newline)
