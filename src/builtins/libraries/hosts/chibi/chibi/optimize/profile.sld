;;; A pass over chibi's syntax trees that counts calls.

(define-library (chibi optimize profile)
  (export optimize-profile profile-reset profile-report increment-cdr!)
  (import (sscfa signatures) (chibi optimize profile shared))
  (begin
    (declare (optimize-profile any))
    (declare-alike (profile-reset profile-report) () unknown)))
