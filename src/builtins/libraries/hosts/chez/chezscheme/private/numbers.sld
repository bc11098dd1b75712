;;; Chez's further procedures on numbers, and its names for those of R6RS.

(define-library (chezscheme private numbers)
  (export add1 sub1 1+ 1- -1+ random ash logand logior (rename logior logor) logxor lognot
          fx= fx< fx> fx<= fx>= fl= fl< fl> fl<= fl>= fxabs fxremainder fxmodulo
          (rename fxand fxlogand) (rename fxior fxlogior) (rename fxior fxlogor)
          (rename fxxor fxlogxor) (rename fxnot fxlognot) (rename %fx/ fx/) (rename %fx/ fxquotient)
          (rename fxarithmetic-shift-left fxsll) (rename fxarithmetic-shift-right fxsra)
          (rename bitwise-length integer-length))
  (export-all)
  (import (sscfa internals) (rnrs arithmetic bitwise) (rnrs arithmetic fixnums))
  (begin
    ;; They depend on the machine, and to an analysis a sum is any number.
    (define (most-positive-fixnum) (+ (greatest-fixnum) 0))
    (define (most-negative-fixnum) (+ (least-fixnum) 0))

    (define (fx1+ n) (fx+ n 1))
    (define (fx1- n) (fx- n 1))

    (define %fx/
      (case-lambda
        ((n) (fxquotient 1 n))
        ((m n) (fxquotient m n))
        ((n . divisors) (fold-left fxquotient n divisors))))

    (define (nonnegative? x) (>= x 0))
    (define (nonpositive? x) (<= x 0))
    (define (fxnonnegative? n) (fx>= n 0))
    (define (fxnonpositive? n) (fx<= n 0))
    (define (isqrt n) (%exact-integer-sqrt n))
    (define (flonum->fixnum x) (exact (fltruncate x)))

    (define (logtest m n) (not (= (logand m n) 0)))
    (define (logbit? index n) (bitwise-bit-set? n index))
    (define (logbit0 index n) (bitwise-copy-bit n index 0))
    (define (logbit1 index n) (bitwise-copy-bit n index 1))
    (define (fxlogtest m n) (not (= (fxand m n) 0)))
    (define (fxlogbit? index n) (fxbit-set? n index))
    (define (fxlogbit0 index n) (fxcopy-bit n index 0))
    (define (fxlogbit1 index n) (fxcopy-bit n index 1))))
