;;; The lists of (chibi). Most of its walks end quietly at anything that is not a pair, and
;;; programs count on that, so those of SRFI 1 will not do.

(define-library (chibi private core-lists)
  (export any every find find-tail length* reverse! append2 append-helper apply1 equal?/bounded)
  (import (sscfa internals) (chibi private standard))
  (begin
    (define (find-tail found? items)
      (and (pair? items) (if (found? (car items)) items (find-tail found? (cdr items)))))

    (define (find found? items)
      (and (pair? items) (let ((x (car items))) (if (found? x) x (find found? (cdr items))))))

    (define any
      (case-lambda
        ((test xs)
         (and (pair? xs)
              (if (pair? (cdr xs)) (or (test (car xs)) (any test (cdr xs))) (test (car xs)))))
        ((test xs ys)
         (and (pair? xs) (pair? ys) (or (test (car xs) (car ys)) (any test (cdr xs) (cdr ys)))))
        ((test xs . others) (%any-row test (cons xs others)))))

    (define (%any-row test lists)
      (and (not (find-tail (lambda (items) (not (pair? items))) lists))
           (or (apply test (map %car lists)) (%any-row test (map %cdr lists)))))

    ;; Over several lists it gives a boolean, where SRFI 1 gives the last result.
    (define every
      (case-lambda
        ((test xs)
         (or (not (pair? xs))
             (let next ((xs xs))
               (if (null? (cdr xs)) (test (car xs)) (and (test (car xs)) (next (cdr xs)))))))
        ((test xs ys) (not (any (lambda (x y) (not (test x y))) xs ys)))
        ((test xs . others)
         (not (%any-row (lambda row (not (apply test row))) (cons xs others))))))

    (define (length* items)
      (and (not (%circular-list? items))
           (let next ((rest items) (count 0))
             (if (pair? rest) (next (cdr rest) (+ count 1)) count))))

    (define (reverse! items)
      (if (null? items)
          '()
          (let next ((pair items) (done '()))
            (let ((rest (cdr pair)))
              (set-cdr! pair done)
              (if (pair? rest) (next rest pair) pair)))))

    (define (append2 front back) (append front back))
    (define (append-helper lists back) (fold append back lists))
    (define (apply1 procedure operands) (apply procedure operands))

    ;; A result that is not positive means that it gave up, which `equal?` never needs to.
    (define (equal?/bounded a b depth budget)
      (if (%analysed?) (%any-number) (and (equal? a b) (max budget 1))))))
