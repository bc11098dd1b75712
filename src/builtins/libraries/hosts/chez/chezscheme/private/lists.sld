;;; Chez's procedures on lists. As in SRFI 1, one that ends in `!` changes its operand only if
;;; programs commonly call it for that effect alone.

(define-library (chezscheme private lists)
  (export iota last-pair list-copy make-list append! (rename reverse reverse!) (rename cons* list*)
          (rename take list-head) (rename for-all andmap) (rename exists ormap)
          (rename list-sort sort) (rename list-sort sort!)
          (rename list-merge merge) (rename list-merge merge!)
          atom? enumerate remq! remv! (rename remove-equal! remove!) subst substq substv
          (rename subst subst!) (rename substq substq!) (rename substv substv!))
  (import (sscfa internals) (only (srfi 1) take append! remove!)
          (only (srfi 132) list-sort list-merge) (only (rnrs lists) for-all exists))
  (begin
    (define (atom? x) (not (pair? x)))
    (define (enumerate items) (iota (length items)))

    (define (remq! x items) (remove! (lambda (item) (eq? x item)) items))
    (define (remv! x items) (remove! (lambda (item) (eqv? x item)) items))
    (define (remove-equal! x items) (remove! (lambda (item) (equal? x item)) items))

    ;; What holds no `old` is shared with the tree.
    (define (substitute same? new old tree)
      (cond ((same? tree old) new)
            ((pair? tree)
             (let ((head (substitute same? new old (car tree)))
                   (tail (substitute same? new old (cdr tree))))
               (if (and (eq? head (car tree)) (eq? tail (cdr tree))) tree (cons head tail))))
            (else tree)))

    (define (subst new old tree) (substitute equal? new old tree))
    (define (substq new old tree) (substitute eq? new old tree))
    (define (substv new old tree) (substitute eqv? new old tree))))
