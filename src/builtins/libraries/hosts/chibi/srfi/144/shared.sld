;;; The native part of chibi's SRFI 144.

(define-library (srfi 144 shared)
  (export-all)
  (export flabs flfloor flceiling fltruncate flexp flsqrt fllog flsin flcos fltan flasin flacos
          flexpt flfinite? flinfinite? flnan?)
  (import (sscfa signatures) (rnrs arithmetic flonums))
  (begin
    (declare-alike (fl-e fl-1/e fl-e-2 fl-e-pi/4 fl-log2-e fl-log10-e fl-log-2 fl-1/log-2 fl-log-3
                    fl-log-pi fl-log-10 fl-1/log-10 fl-pi fl-1/pi fl-2pi fl-pi/2 fl-pi/4
                    fl-pi-squared fl-degree fl-2/pi fl-2/sqrt-pi fl-sqrt-pi fl-sqrt-2 fl-sqrt-3
                    fl-sqrt-5 fl-sqrt-10 fl-1/sqrt-2 fl-cbrt-2 fl-cbrt-3 fl-4thrt-2 fl-phi
                    fl-log-phi fl-1/log-phi fl-euler fl-e-euler fl-sin-1 fl-cos-1 fl-gamma-1/2
                    fl-gamma-1/3 fl-gamma-2/3 fl-greatest fl-least fl-integer-exponent-zero
                    fl-integer-exponent-nan fl-epsilon FP_SUBNORMAL)
      number)
    (declare fl-fast-+* boolean)

    (declare-alike (flexponent flinteger-exponent sign-bit fpclassify flexp2 flexp-1 flcbrt
                    fllog1+ fllog2 fllog10 flatan1 flsinh flcosh fltanh flasinh flacosh flatanh
                    flgamma flerf flerfc)
      (number) number)
    (declare-alike (fladjacent flcopysign make-flonum flposdiff flhypot flatan2 flfirst-bessel
                    flsecond-bessel)
      (number number) number)
    (declare (fl+* number number number) number)
    (declare (flnormalized? number) boolean)
    (declare-alike (modf frexp lgamma_r) (number) (list number number))
    (declare (remquo number number) (list number number))))
