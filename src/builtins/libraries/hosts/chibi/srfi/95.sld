;;; SRFI 95 as chibi has it: lists and vectors, and an order on all objects.

(define-library (srfi 95)
  (export sorted? merge merge! (rename sorted sort) sort! object-cmp)
  (import (sscfa internals) (sscfa signatures) (chibi private optional)
          (only (srfi 132) list-sorted?))
  (begin
    (declare (object-cmp datum datum) number)

    (define (on key less?)
      (if key (lambda (a b) (less? (key a) (key b))) less?))

    ;; Without a key, #f and the numeric comparisons sort objects of any type.
    (define (order less? key)
      (if (and (not key)
               (or (not less?) (eq? less? <) (eq? less? >) (eq? less? <=) (eq? less? >=)))
          (lambda (a b)
            (if (and (real? a) (real? b)) ((or less? <) a b) (< (object-cmp a b) 0)))
          (on key less?)))

    (define-lenient (sorted items) ((less? #f) (key #f))
      (sort items (order less? key)))

    (define sort!
      (case-lambda
        ((items less?) (sort! items less? #f))
        ((items less? key)
         (let ((new (sort items (order less? key))))
           (if (vector? items) (vector-copy! items 0 new) (refill! items new))
           items))))

    (define (refill! items new)
      (when (and (pair? items) (pair? new))
        (set-car! items (car new))
        (refill! (cdr items) (cdr new))))

    (define-lenient (sorted? items less?) ((key #f))
      (list-sorted? (on key less?) (if (vector? items) (vector->list items) items)))

    (define-lenient (merge left right less?) ((key #f))
      (merge! (list-copy left) (list-copy right) less? key))

    (define-lenient (merge! left right less?) ((key #f))
      (let ((before? (on key less?)))
        (let next ((left left) (right right))
          (cond ((null? left) right)
                ((null? right) left)
                ((before? (car left) (car right)) (set-cdr! left (next (cdr left) right)) left)
                (else (set-cdr! right (next left (cdr right))) right)))))))
