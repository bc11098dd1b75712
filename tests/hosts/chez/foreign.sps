;;; What the foreign interface gives, to an analysis. A run reaches none of it but the pointers.
(import (chezscheme))

(define-ftype count unsigned)
(define-ftype
  (node (struct (size count) (name (array 4 char)) (next (* node)) (flags (bits (on unsigned 8)))))
  (action (function ((* node)) boolean)))

(define (use p i)
  (let ((strlen (foreign-procedure "strlen" (string) count))
        (home (foreign-procedure "getenv" (string) string)))
    (ftype-set! node (size) p (+ (strlen (or (home "HOME") "")) (ftype-sizeof node)))
    (list (char-upcase (ftype-ref node (next * name i) p))
          (char-upcase (foreign-ref 'char (ftype-pointer-address (ftype-&ref node (name 0) p)) 0))
          (+ (ftype-ref node (flags on) p 0) (ftype-ref node (size) (ftype-ref node (next) p)))
          ((ftype-ref action () (make-ftype-pointer action "puts")) p))))

(define p (make-ftype-pointer node 0))
(write (if (ftype-pointer-null? p) (list (ftype-pointer? p) (ftype-pointer? 0)) (use p 1)))
(newline)
