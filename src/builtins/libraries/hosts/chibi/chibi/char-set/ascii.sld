;;; The classes of ASCII's characters.

(define-library (chibi char-set ascii)
  (export-all)
  (import (scheme base) (prefix (srfi 14) all-))
  (begin
    (define (%ascii set) (all-char-set-intersection set all-char-set:ascii))

    (define char-set:lower-case (%ascii all-char-set:lower-case))
    (define char-set:upper-case (%ascii all-char-set:upper-case))
    (define char-set:title-case (%ascii all-char-set:title-case))
    (define char-set:letter (%ascii all-char-set:letter))
    (define char-set:digit (%ascii all-char-set:digit))
    (define char-set:letter+digit (%ascii all-char-set:letter+digit))
    (define char-set:graphic (%ascii all-char-set:graphic))
    (define char-set:printing (%ascii all-char-set:printing))
    (define char-set:whitespace (%ascii all-char-set:whitespace))
    (define char-set:iso-control (%ascii all-char-set:iso-control))
    (define char-set:punctuation (%ascii all-char-set:punctuation))
    (define char-set:symbol (%ascii all-char-set:symbol))
    (define char-set:hex-digit (%ascii all-char-set:hex-digit))
    (define char-set:blank (%ascii all-char-set:blank))))
