;;; SRFI 144 as chibi has it: many of its procedures are the generic ones, and take any number.

(define-library (srfi 144)
  (export fl-e fl-1/e fl-e-2 fl-e-pi/4 fl-log2-e fl-log10-e fl-log-2 fl-1/log-2 fl-log-3 fl-log-pi
          fl-log-10 fl-1/log-10 fl-pi fl-1/pi fl-2pi fl-pi/2 fl-pi/4 fl-pi-squared fl-degree
          fl-2/pi fl-2/sqrt-pi fl-sqrt-pi fl-sqrt-2 fl-sqrt-3 fl-sqrt-5 fl-sqrt-10 fl-1/sqrt-2
          fl-cbrt-2 fl-cbrt-3 fl-4thrt-2 fl-phi fl-log-phi fl-1/log-phi fl-euler fl-e-euler
          fl-sin-1 fl-cos-1 fl-gamma-1/2 fl-gamma-1/3 fl-gamma-2/3 fl-greatest fl-least
          fl-integer-exponent-zero fl-integer-exponent-nan fl-epsilon fl-fast-+* fl+*
          flnormalized? flexponent flinteger-exponent sign-bit flabs flfloor flceiling fltruncate
          flexp flexp2 flexp-1 flsqrt flcbrt fllog fllog1+ fllog2 fllog10 flsin flcos fltan flasin
          flacos flsinh flcosh fltanh flasinh flacosh flatanh flgamma flerf flerfc fladjacent
          flcopysign make-flonum flposdiff flhypot flexpt flfirst-bessel flsecond-bessel flfinite?
          flinfinite? flnan? flonum? flmax flmin flsgn flunordered? fldenormalized?
          flinteger-fraction flnormalized-fraction-exponent flloggamma flceiling-quotient
          flceiling-remainder flround-quotient flround-remainder fleuclidean-quotient
          fleuclidean-remainder flbalanced-quotient flbalanced-remainder flabsdiff flceiling/
          flround/ fleuclidean/ flbalanced/ flremquo (rename = fl=?) (rename < fl<?)
          (rename > fl>?) (rename <= fl<=?) (rename >= fl>=?) (rename odd? flodd?)
          (rename even? fleven?) (rename integer? flinteger?) (rename zero? flzero?)
          (rename positive? flpositive?) (rename negative? flnegative?) (rename inexact flonum)
          (rename + fl+) (rename - fl-) (rename * fl*) (rename / fl/)
          (rename numerator flnumerator) (rename denominator fldenominator) (rename round flround)
          (rename square flsquare) (rename atan flatan) (rename floor/ flfloor/)
          (rename floor-quotient flfloor-quotient) (rename floor-remainder flfloor-remainder)
          (rename truncate/ fltruncate/) (rename truncate-quotient fltruncate-quotient)
          (rename truncate-remainder fltruncate-remainder))
  (import (sscfa internals) (sscfa signatures) (srfi 144 shared))
  (begin
    (declare-alike (flmax flmin) (number ...) number)
    (declare (flsgn number) number)
    (declare (fldenormalized? number) boolean)
    (declare (flunordered? number datum) boolean)
    (declare-alike (flceiling-quotient flceiling-remainder flround-quotient flround-remainder
                    fleuclidean-quotient fleuclidean-remainder flbalanced-quotient
                    flbalanced-remainder flabsdiff)
      (number number) number)
    (declare-alike (flceiling/ flround/ fleuclidean/ flbalanced/ flremquo)
      (number number) (values number number))
    (declare-alike (flinteger-fraction flnormalized-fraction-exponent flloggamma)
      (number) (values number number))))
