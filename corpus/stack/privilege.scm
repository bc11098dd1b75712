;; Stack inspection. `erase-disk` only ever runs with `privileged` as the innermost mark. It is
;; called through `audited`, which unprivileged code calls too, so a context-insensitive call graph
;; has a path to it from `guest`. Under ssgcfa the first binding of `action` is dead by the time
;; that the guest runs, and the privilege summary inside `erase-disk` is `privileged` alone.
;; value: (erased noon)

(cond-expand
  (sscfa)
  (else (define-syntax with-mark
          (syntax-rules ()
            ((_ name body ...) (begin body ...))))))

(define (erase-disk)
  (display "erasing the disk\n")
  'erased)

(define (read-clock)
  (display "reading the clock\n")
  'noon)

(define (audited action)
  (display "audit: ")
  (let ((outcome (action)))
    (display "audit: done\n")
    outcome))

(define (administrator)
  (with-mark privileged (audited erase-disk)))

(define (guest)
  (with-mark unprivileged (audited read-clock)))

(let* ((first (administrator))
       (second (guest)))
  (list first second))
