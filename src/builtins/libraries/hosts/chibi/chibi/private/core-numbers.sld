;;; The numbers of (chibi), by their representation.

(define-library (chibi private core-numbers)
  (export bignum? ratio? %complex? exact-complex? exact-sqrt ln atan1 gcd2 lcm2 %number->string
          (rename numerator ratio-numerator) (rename denominator ratio-denominator)
          (rename real-part complex-real) (rename imag-part complex-imag))
  (begin
    (define (bignum? x) (and (exact-integer? x) (not (fixnum? x))))
    (define (ratio? x) (and (real? x) (exact? x) (not (integer? x))))
    (define (%complex? x) (and (number? x) (not (real? x))))
    (define (exact-complex? x) (and (%complex? x) (exact? x)))

    (define (exact-sqrt n)
      (let-values (((root rest) (exact-integer-sqrt (exact (floor n)))))
        (cons root (- n (* root root)))))

    (define (ln z) (log z))
    (define (atan1 z) (atan z))
    (define (gcd2 a b) (gcd a b))
    (define (lcm2 a b) (lcm a b))
    (define (%number->string z) (call-with-output-string (lambda (port) (write z port))))))
