;;; The hash table under SRFI 69, SRFI 125 and R6RS.
;;;
;;; Entries lie side by side in a vector of keys and a vector of values. Both start blank and grow
;;; in place, so a table has one cell for its keys and one for its values, which hold only what was
;;; put there. The buckets are in a bytevector that primitives keep. A position of -1 means none.

(define-library (srfi private table)
  (export with-buckets new-table table-like table? table-same table-hash table-mutable? table-size
          look-up for-entries table-ref table-contains? table-set! table-delete! table-update!
          table-clear! table-copy table-fold table-keys table-values)
  (import (scheme base) (sscfa internals))
  (begin
    (define-record-type hash-table
      (assemble same? hash hasher mutable? buckets keys contents)
      table?
      (same? table-same)
      (hash table-hash)
      ;; What is called in place of `hash`, with a key alone.
      (hasher table-hasher)
      (mutable? table-mutable?)
      (buckets table-buckets)
      (keys key-slots)
      (contents value-slots))

    (define (with-buckets same? hash hasher mutable? buckets)
      (let ((room (%table-room buckets)))
        (assemble same? hash hasher mutable? buckets (%make-vector room) (%make-vector room))))

    (define (new-table same? hash hasher mutable?)
      (with-buckets same? hash hasher mutable? (bytevector)))

    ;; An empty table with the same notion of keys.
    (define (table-like table)
      (new-table (table-same table) (table-hash table) (table-hasher table) #t))

    (define (table-size table)
      (%table-size (table-buckets table)))

    (define-syntax probe
      (syntax-rules ()
        ((_ (table key buckets code at) found missing)
         (let* ((buckets (table-buckets table))
                (keys (key-slots table))
                (same? (table-same table))
                (code ((table-hasher table) key)))
           (let next ((at (%table-first buckets code)))
             (cond ((= at -1) missing)
                   ((same? key (%slot-ref keys at)) found)
                   (else (next (%table-next buckets at)))))))))

    ;; `found` is not reached unless some key of the table can be the same as `key`.
    (define-syntax look-up
      (syntax-rules ()
        ((_ (value table key) found missing)
         (probe (table key buckets code at)
           (let ((value (%slot-ref (value-slots table) at))) found)
           missing))))

    ;; A loop from the newest entry to the oldest, whose `step` goes on with `(next state ...)`.
    ;; Removing an entry moves only the newest one, so the step may remove its own.
    (define-syntax for-entries
      (syntax-rules ()
        ((_ next (key value table) ((state initial) ...) step end)
         (let ((buckets (table-buckets table))
               (keys (key-slots table))
               (contents (value-slots table)))
           (let again ((at (%table-before buckets (%table-size buckets))) (state initial) ...)
             (if (= at -1)
                 end
                 (let ((key (%slot-ref keys at)) (value (%slot-ref contents at)))
                   (let-syntax ((next (syntax-rules ::: ()
                                        ((_ new :::) (again (%table-before buckets at) new :::)))))
                     step))))))))

    (define (table-ref table key default)
      (look-up (value table key) value default))

    (define (table-contains? table key)
      (probe (table key buckets code at) #t #f))

    (define (table-set! table key value)
      (let ((contents (value-slots table)))
        (probe (table key buckets code at)
          (%slot-set! contents at value)
          (let* ((keys (key-slots table)) (at (%table-add! buckets keys contents code)))
            (%slot-set! keys at key)
            (%slot-set! contents at value)))))

    ;; Whether there was such an entry.
    (define (table-delete! table key)
      (probe (table key buckets code at)
        (begin (%table-remove! buckets (key-slots table) (value-slots table) at) #t)
        #f))

    (define (table-update! table key f default)
      (table-set! table key (f (table-ref table key default))))

    (define (table-clear! table)
      (%table-clear! (table-buckets table) (key-slots table) (value-slots table)))

    (define (table-copy table mutable?)
      (let* ((buckets (bytevector-copy (table-buckets table)))
             (keys (key-slots table))
             (contents (value-slots table))
             (copy (with-buckets (table-same table) (table-hash table) (table-hasher table)
                                 mutable? buckets)))
        (let next ((at (%table-before buckets (%table-size buckets))))
          (cond ((= at -1) copy)
                (else (%slot-set! (key-slots copy) at (%slot-ref keys at))
                      (%slot-set! (value-slots copy) at (%slot-ref contents at))
                      (next (%table-before buckets at)))))))

    (define (table-fold table f sum)
      (for-entries next (key value table) ((sum sum))
        (let ((sum (f key value sum))) (next sum))
        sum))

    (define (table-keys table)
      (for-entries next (key value table) ((keys '())) (next (cons key keys)) keys))

    (define (table-values table)
      (for-entries next (key value table) ((all '())) (next (cons value all)) all))))
