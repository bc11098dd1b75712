;;; A table is a list of entries, newest first.

(define-library (srfi 69)
  (export make-hash-table hash-table? hash-table-equivalence-function hash-table-hash-function
          hash-table-ref hash-table-set! hash-table-delete! hash-table-exists?
          hash-table-update!/default hash-table-size hash-table-fold hash-table->alist
          hash-table-copy)
  (import (scheme base) (only (srfi 1) fold remove alist-copy))
  (begin
    (define-record-type table
      (assemble same? hash entries)
      hash-table?
      (same? hash-table-equivalence-function)
      (hash hash-table-hash-function)
      (entries entries set-entries!))

    (define (make-hash-table same? hash) (assemble same? hash '()))

    (define (entry table key)
      ((hash-table-hash-function table) key 7)
      (assoc key (entries table) (hash-table-equivalence-function table)))

    (define (hash-table-exists? table key) (and (entry table key) #t))
    (define (hash-table-ref table key) (cdr (entry table key)))
    (define (hash-table-size table) (length (entries table)))
    (define (hash-table->alist table) (alist-copy (entries table)))

    (define (hash-table-delete! table key)
      (let ((old (entry table key)))
        (set-entries! table (remove (lambda (it) (eq? it old)) (entries table)))))

    (define (hash-table-set! table key value)
      (hash-table-delete! table key)
      (set-entries! table (cons (cons key value) (entries table))))

    (define (hash-table-update!/default table key f default)
      (let ((old (entry table key)))
        (hash-table-set! table key (f (if old (cdr old) default)))))

    (define (hash-table-fold table f sum)
      (fold (lambda (it sum) (f (car it) (cdr it) sum)) sum (entries table)))

    (define (hash-table-copy table)
      (assemble (hash-table-equivalence-function table) (hash-table-hash-function table)
                (hash-table->alist table)))))
