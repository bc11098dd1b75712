;;; The procedures that SRFI 69 and SRFI 125 have in common, which take the operands of either.

(define-library (srfi private table-procedures)
  (export make-hash-table hash-table? alist->hash-table hash-table-equivalence-function
          hash-table-hash-function hash-table-ref hash-table-ref/default hash-table-set!
          hash-table-delete! hash-table-exists? hash-table-update! hash-table-update!/default
          hash-table-size hash-table-keys hash-table-values hash-table-walk hash-table-fold
          hash-table->alist hash-table-merge! table-for set-each!)
  (import (scheme base) (scheme case-lambda) (scheme char) (sscfa internals)
          (srfi private comparator) (srfi private hash) (srfi private table-layer))
  (begin
    ;; `rule` is a comparator, or an equivalence that `options` may have the hash function for.
    (define (table-for rule options mutable?)
      (cond ((not (procedure? rule))
             (let ((given (comparator-hash-function rule)))
               (make-table (comparator-equality-predicate rule) given given mutable?)))
            ((and (pair? options) (procedure? (car options)))
             (make-table rule (car options) (of-one-operand (car options)) mutable?))
            (else (let ((usual (usual-hash rule)))
                    (make-table rule usual usual mutable?)))))

    ;; A key that is compared by identity may change while it is in the table.
    (define (make-table same? given hasher mutable?)
      (let ((hasher (if (or (eq? same? eq?) (eq? same? eqv?)) hash-by-identity hasher)))
        (new-table same? given hasher mutable?)))

    (define (equal-table)
      (new-table equal? hash hash #t))

    ;; Schemes differ on whether a hash function is given a bound, so one that needs it is.
    (define (of-one-operand given)
      (if (zero? (bitwise-and (%arity-mask given) 2)) (lambda (key) (given key 1073741789)) given))

    (define (usual-hash same?)
      (cond ((or (eq? same? eq?) (eq? same? eqv?)) hash-by-identity)
            ((eq? same? string-ci=?) string-ci-hash)
            ((eq? same? char-ci=?) char-ci-hash)
            (else hash)))

    (define make-hash-table
      (case-lambda
        (() (equal-table))
        ((rule . options) (table-for rule options #t))))

    (define alist->hash-table
      (case-lambda
        ((entries) (add-entries! (equal-table) entries))
        ((entries rule . options) (add-entries! (table-for rule options #t) entries))))

    (define (add-entries! table entries)
      (if (null? entries)
          table
          (let ((entry (car entries)))
            (unless (table-contains? table (car entry))
              (table-set! table (car entry) (cdr entry)))
            (add-entries! table (cdr entries)))))

    (define (hash-table? x) (table? x))
    (define (hash-table-equivalence-function table) (table-same table))
    (define (hash-table-hash-function table) (table-hash table))
    (define (hash-table-size table) (table-size table))
    (define (hash-table-keys table) (table-keys table))
    (define (hash-table-values table) (table-values table))
    (define (hash-table-exists? table key) (table-contains? table key))

    (define hash-table-ref
      (case-lambda
        ((table key)
         (look-up (value table key) value (error "hash-table-ref: no entry has the key" key)))
        ((table key fail) (look-up (value table key) value (fail)))
        ((table key fail succeed) (look-up (value table key) (succeed value) (fail)))))

    (define (hash-table-ref/default table key default)
      (look-up (value table key) value default))

    (define hash-table-set!
      (case-lambda
        ((table key value) (table-set! table key value))
        ((table . operands) (set-each! table operands))))

    (define (set-each! table operands)
      (unless (null? operands)
        (table-set! table (car operands) (cadr operands))
        (set-each! table (cddr operands))))

    (define hash-table-delete!
      (case-lambda
        ((table key) (if (table-delete! table key) 1 0))
        ((table . keys)
         (let next ((keys keys) (count 0))
           (if (null? keys)
               count
               (next (cdr keys) (+ count (hash-table-delete! table (car keys)))))))))

    (define hash-table-update!
      (case-lambda
        ((table key f) (table-set! table key (f (hash-table-ref table key))))
        ((table key f fail) (table-set! table key (f (hash-table-ref table key fail))))
        ((table key f fail succeed)
         (table-set! table key (f (hash-table-ref table key fail succeed))))))

    (define (hash-table-update!/default table key f default)
      (table-update! table key f default))

    (define (hash-table-walk one other)
      (if (procedure? one) (walk other one) (walk one other)))

    (define (walk table f)
      (for-entries next (key value table) () (begin (f key value) (next)) (if #f #f)))

    (define (hash-table-fold first second third)
      (if (procedure? first) (table-fold third first second) (table-fold first second third)))

    (define (hash-table->alist table)
      (for-entries next (key value table) ((entries '()))
        (next (cons (cons key value) entries))
        entries))

    (define (hash-table-merge! table other)
      (for-entries next (key value other) ()
        (begin (unless (table-contains? table key) (table-set! table key value)) (next))
        table))))
