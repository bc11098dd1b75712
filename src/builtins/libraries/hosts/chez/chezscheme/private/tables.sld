;;; Chez's further names for hashtables. A weak table keeps its entries, as it may.

(define-library (chezscheme private tables)
  (export (rename hashtable-ref eq-hashtable-ref) (rename hashtable-ref symbol-hashtable-ref)
          (rename hashtable-set! eq-hashtable-set!) (rename hashtable-set! symbol-hashtable-set!)
          (rename hashtable-contains? eq-hashtable-contains?)
          (rename hashtable-contains? symbol-hashtable-contains?)
          (rename hashtable-delete! eq-hashtable-delete!)
          (rename hashtable-delete! symbol-hashtable-delete!)
          (rename hashtable-update! eq-hashtable-update!)
          (rename hashtable-update! symbol-hashtable-update!)
          (rename make-eq-hashtable make-weak-eq-hashtable)
          (rename make-eq-hashtable make-ephemeron-eq-hashtable)
          (rename make-eqv-hashtable make-weak-eqv-hashtable)
          (rename make-eqv-hashtable make-ephemeron-eqv-hashtable)
          (rename make-eq-hashtable make-hash-table) (rename eq-hashtable? hash-table?)
          (rename hashtable-ref get-hash-table) (rename hashtable-set! put-hash-table!)
          (rename hashtable-delete! remove-hash-table!))
  (export-all)
  (import (sscfa internals) (srfi private table) (rnrs hashtables) (only (srfi 1) take))
  (begin
    (define (eq-hashtable? x)
      (and (table? x) (eq? (table-same x) eq?) (not (hashtable-hash-function x))))

    (define (symbol-hashtable? x)
      (and (table? x) (eq? (table-hash x) symbol-hash)))

    (define hashtable-values
      (case-lambda
        ((table) (list->vector (table-values table)))
        ((table most) (list->vector (take (table-values table) (min most (table-size table)))))))

    (define (hash-table-map table f)
      (table-fold table (lambda (key value all) (cons (f key value) all)) '()))

    (define (hash-table-for-each table f)
      (for-entries next (key value table) () (begin (f key value) (next)) (void)))))
