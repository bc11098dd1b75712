;;; SRFI 143: fixnums, which are those of R6RS. Bits are as in SRFI 151, where the two differ.

(define-library (srfi 143)
  (export fx-width fx-greatest fx-least fixnum? fx=? fx<? fx>? fx<=? fx>=?
          fxzero? fxpositive? fxnegative? fxodd? fxeven? fxmax fxmin
          fx+ fx- fxneg fx* fxquotient fxremainder fxabs fxsquare fxsqrt
          fx+/carry fx-/carry fx*/carry
          fxnot fxand fxior fxxor fxif fxlength (rename fxfirst-bit-set fxfirst-set-bit)
          fxarithmetic-shift fxarithmetic-shift-left fxarithmetic-shift-right
          fxbit-count fxbit-set? fxcopy-bit fxbit-field fxbit-field-rotate
          (rename fxreverse-bit-field fxbit-field-reverse))
  (import (sscfa internals) (srfi 151)
          (except (rnrs arithmetic fixnums) fxbit-count fxbit-set? fxcopy-bit))
  (begin
    (define fx-width 64)
    (define fx-greatest 9223372036854775807)
    (define fx-least -9223372036854775808)

    (define (fxneg i) (fx- i))
    (define (fxsquare i) (fx* i i))

    ;; `fxior` of one operand is that operand, which must be a fixnum.
    (define (fxsqrt i) (exact-integer-sqrt (fxior i)))
    (define (fxbit-count i) (bit-count (fxior i)))
    (define (fxbit-set? index i) (bit-set? index (fxior i)))
    (define (fxcopy-bit index i set?) (fxior (copy-bit index (fxior i) set?)))
    (define (fxbit-field-rotate i count start end) (fxrotate-bit-field i start end count))))
