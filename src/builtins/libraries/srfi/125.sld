;;; SRFI 125: hash tables. A table says whether it is mutable, but nothing enforces that.

(define-library (srfi 125)
  (export make-hash-table hash-table hash-table-unfold alist->hash-table
          hash-table? (rename hash-table-exists? hash-table-contains?) hash-table-exists?
          hash-table-empty? hash-table=? hash-table-mutable? hash-table-ref hash-table-ref/default
          hash-table-set! hash-table-delete! hash-table-intern! hash-table-update!
          hash-table-update!/default hash-table-pop! hash-table-clear!
          hash-table-size hash-table-keys hash-table-values hash-table-entries hash-table-find
          hash-table-count hash-table-map (rename hash-table-walk hash-table-for-each)
          hash-table-walk hash-table-map! hash-table-map->list hash-table-fold hash-table-prune!
          hash-table-copy hash-table-empty-copy hash-table->alist
          (rename hash-table-merge! hash-table-union!) hash-table-merge!
          hash-table-intersection! hash-table-difference! hash-table-xor!
          hash string-hash string-ci-hash hash-by-identity
          hash-table-equivalence-function hash-table-hash-function)
  (import (scheme base) (scheme case-lambda) (srfi private comparator) (srfi private hash)
          (srfi private optional) (srfi private table-layer) (srfi private table-procedures))
  ;; `(adopt rule)` is an equivalence or a built-in comparator.
  (cond-expand
    ((%own (srfi 128))
     (import (prefix (%own (srfi 128)) own:) (prefix (srfi private table-procedures) shared:))
     (begin
       (define (adopt rule)
         (if (own:comparator? rule)
             (assemble-comparator #f (own:comparator-equality-predicate rule)
                                  #f (own:comparator-hash-function rule) #f #t)
             rule))

       (define make-hash-table
         (case-lambda
           (() (shared:make-hash-table))
           ((rule . options) (table-for (adopt rule) options #t))))

       (define alist->hash-table
         (case-lambda
           ((entries) (shared:alist->hash-table entries))
           ((entries rule . options)
            (apply shared:alist->hash-table entries (adopt rule) options))))))
    (else (begin (define-syntax adopt (syntax-rules () ((_ rule) rule))))))
  (begin
    (define (hash-table comparator . operands)
      (let ((table (table-for (adopt comparator) '() #f)))
        (set-each! table operands)
        table))

    (define (hash-table-unfold stop? entry successor seed rule . options)
      (let ((table (table-for (adopt rule) options #t)))
        (let next ((seed seed))
          (if (stop? seed)
              table
              (let-values (((key value) (entry seed)))
                (table-set! table key value)
                (next (successor seed)))))))

    (define (hash-table-empty? table) (= (table-size table) 0))
    (define (hash-table-mutable? table) (table-mutable? table))
    (define (hash-table-clear! table) (table-clear! table))
    (define (hash-table-empty-copy table) (table-like table))
    (define (hash-table-entries table) (values (table-keys table) (table-values table)))

    (define-optional (hash-table-copy table) ((mutable? #f))
      (table-copy table (and mutable? #t)))

    (define (hash-table=? comparator table other)
      (let ((same? (comparator-equality-predicate (adopt comparator))))
        (and (= (table-size table) (table-size other))
             (for-entries next (key value table) ()
               (look-up (match other key) (and (same? value match) (next)) #f)
               #t))))

    (define (hash-table-intern! table key make)
      (look-up (value table key)
        value
        (let ((value (make)))
          (table-set! table key value)
          value)))

    (define (hash-table-pop! table)
      (for-entries next (key value table) ()
        (begin (table-delete! table key) (values key value))
        (error "hash-table-pop!: the table is empty")))

    (define (hash-table-find test table fail)
      (for-entries next (key value table) () (or (test key value) (next)) (fail)))

    (define (hash-table-count counts? table)
      (for-entries next (key value table) ((count 0))
        (if (counts? key value) (next (+ count 1)) (next count))
        count))

    ;; Several Schemes keep a draft's form, which has a comparator.
    (define hash-table-map
      (case-lambda
        ((f table) (map-into! (table-like table) f table))
        ((f comparator table) (map-into! (table-for (adopt comparator) '() #t) f table))))

    (define (map-into! image f table)
      (for-entries next (key value table) ()
        (begin (table-set! image key (f value)) (next))
        image))

    (define (hash-table-map! f table)
      (for-entries next (key value table) ()
        (begin (table-set! table key (f key value)) (next))
        (if #f #f)))

    (define (hash-table-map->list f table)
      (for-entries next (key value table) ((results '()))
        (let ((y (f key value))) (next (cons y results)))
        results))

    (define-syntax remove-where!
      (syntax-rules ()
        ((_ (key value table) test result)
         (for-entries next (key value table) ()
           (begin (when test (table-delete! table key)) (next))
           result))))

    (define (hash-table-prune! drop? table)
      (remove-where! (key value table) (drop? key value) (if #f #f)))

    (define (hash-table-intersection! table other)
      (remove-where! (key value table) (not (table-contains? other key)) table))

    (define (hash-table-difference! table other)
      (remove-where! (key value table) (table-contains? other key) table))

    (define (hash-table-xor! table other)
      (for-entries next (key value other) ()
        (begin (unless (table-delete! table key) (table-set! table key value)) (next))
        table))))
