;;; The classes of Unicode's characters.

(define-library (chibi char-set full)
  (export char-set:lower-case char-set:upper-case char-set:title-case char-set:letter char-set:digit
          char-set:letter+digit char-set:graphic char-set:printing char-set:whitespace
          char-set:iso-control char-set:punctuation char-set:symbol char-set:hex-digit
          char-set:blank)
  (import (srfi 14)))
