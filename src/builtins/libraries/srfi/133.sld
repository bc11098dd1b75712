;;; SRFI 133: vectors.

(define-library (srfi 133)
  (export make-vector vector vector-unfold vector-unfold-right vector-copy vector-reverse-copy
          vector-append vector-concatenate vector-append-subvectors
          vector? vector-empty? vector= vector-ref vector-length
          vector-fold vector-fold-right vector-map vector-map! vector-for-each vector-count
          vector-cumulate vector-index vector-index-right vector-skip vector-skip-right
          vector-binary-search vector-any vector-every vector-partition
          vector-set! vector-swap! vector-fill! vector-reverse! vector-copy! vector-reverse-copy!
          vector-unfold! vector-unfold-right!
          vector->list reverse-vector->list list->vector reverse-list->vector
          vector->string string->vector)
  (import (scheme base) (scheme case-lambda) (sscfa internals) (srfi private loops)
          (srfi private optional))
  (%include-for "160/shared.scm" ||)
  (begin
    (define-syntax blank (syntax-rules () ((_ size) (%make-vector size))))

    (define (vector-concatenate vectors)
      (%append-vectors vectors 0))

    (define (vector-append-subvectors . operands)
      (let next ((operands operands) (at 0))
        (if (null? operands)
            (%make-vector at)
            (let* ((start (cadr operands))
                   (end (car (cddr operands)))
                   (whole (next (cdr (cddr operands)) (+ at (- end start)))))
              (%copy-upward! whole at (car operands) start end)
              whole))))

    (define vector=
      (case-lambda
        ((same?) #t)
        ((same? v w)
         (and (= (vector-length v) (vector-length w))
              (let next ((i 0))
                (or (= i (vector-length v))
                    (and (same? (vector-ref v i) (vector-ref w i)) (next (+ i 1)))))))
        ((same? v . others)
         (let next ((v v) (others others))
           (or (null? others)
               (and (vector= same? v (car others)) (next (car others) (cdr others))))))))

    (define-optional (vector-binary-search v value compare) ((start 0) (end (vector-length v)))
      (and (< start end)
           (let* ((middle (quotient (+ start end) 2))
                  (order (compare (vector-ref v middle) value)))
             (cond ((zero? order) middle)
                   ((negative? order) (vector-binary-search v value compare (+ middle 1) end))
                   (else (vector-binary-search v value compare start middle))))))))
