;;; The tables that SRFI 125 works on: the built-in ones, or those of a project's own SRFI 69.

(define-library (srfi private table-layer)
  (cond-expand
    ((not (%own (srfi 69))) (%export-all (srfi private table)))
    (else
     (export new-table table-like table-mutable? look-up for-entries table-delete! table-update!
             table-clear! table-copy table-fold table-keys table-values
             (rename hash-table? table?) (rename hash-table-equivalence-function table-same)
             (rename hash-table-hash-function table-hash) (rename hash-table-size table-size)
             (rename hash-table-exists? table-contains?) (rename hash-table-set! table-set!))
     (import (scheme base) (scheme case-lambda) (%own (srfi 69)))
     (begin
       ;; The copy may or may not give the hash function a bound.
       (define (new-table same? hash hasher mutable?)
         (make-hash-table same? (case-lambda
                                  ((key) (hasher key))
                                  ((key bound) (modulo (hasher key) bound)))))

       (define (table-like table)
         (make-hash-table (hash-table-equivalence-function table) (hash-table-hash-function table)))

       (define (table-mutable? table) #t)
       (define (table-copy table mutable?) (hash-table-copy table))
       (define (table-fold table f sum) (hash-table-fold table f sum))

       ;; The copy's own lists of keys and of values need not be in the same order.
       (define (table-keys table) (map car (hash-table->alist table)))
       (define (table-values table) (map cdr (hash-table->alist table)))

       (define-syntax look-up
         (syntax-rules ()
           ((_ (value table key) found missing)
            (if (hash-table-exists? table key)
                (let ((value (hash-table-ref table key))) found)
                missing))))

       ;; It walks a list of the entries, so that the step may change the table.
       (define-syntax for-entries
         (syntax-rules ()
           ((_ next (key value table) ((state initial) ...) step end)
            (let again ((entries (hash-table->alist table)) (state initial) ...)
              (if (null? entries)
                  end
                  (let ((key (caar entries)) (value (cdar entries)))
                    (let-syntax ((next (syntax-rules ::: ()
                                         ((_ new :::) (again (cdr entries) new :::)))))
                      step)))))))

       (define (table-delete! table key)
         (and (hash-table-exists? table key) (begin (hash-table-delete! table key) #t)))

       (define (table-update! table key f default)
         (hash-table-update!/default table key f default))

       (define (table-clear! table)
         (for-each (lambda (key) (hash-table-delete! table key)) (table-keys table)))))))
