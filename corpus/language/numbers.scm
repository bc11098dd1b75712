;; Big integers, rationals, floating point and the conversions between them.
;; value: (265252859812191058636308480000000 7381/2520 577/408 (2.0 4.0 -2.0) 1/8 255 (6 36) 1.5)

(import (scheme base))

(define (accumulate combine unit term n)
  (if (zero? n) unit (combine (term n) (accumulate combine unit term (- n 1)))))

(define (newton-root n guess steps)
  (if (zero? steps) guess (newton-root n (/ (+ guess (/ n guess)) 2) (- steps 1))))

(list (accumulate * 1 values 30)
      (accumulate + 0 / 10)
      (newton-root 2 1 3)
      (map round '(2.5 3.5 -1.5))
      (exact 0.125)
      (string->number "ff" 16)
      (list (gcd 12 18) (lcm 12 18))
      (inexact (/ (expt 6 40) (* 4 (expt 6 39)))))
