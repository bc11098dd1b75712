;;; Its comparators are procedures, and it imports SRFI 69 before the program imports SRFI 125.

(define-library (srfi 128)
  (export make-comparator make-equal-comparator comparator? comparator-equality-predicate
          comparator-hash-function <?)
  (import (scheme base) (only (srfi 69) hash))
  (begin
    (define made '())

    (define (make-comparator accepts? same? less? hash)
      (let ((self (lambda (receive) (receive same? less? hash))))
        (set! made (cons self made))
        self))

    (define (make-equal-comparator) (make-comparator #t equal? #f hash))
    (define (comparator? x) (and (memq x made) #t))
    (define (comparator-equality-predicate c) (c (lambda (same? less? hash) same?)))
    (define (comparator-hash-function c) (c (lambda (same? less? hash) hash)))
    (define (<? c a b) (c (lambda (same? less? hash) (less? a b))))))
