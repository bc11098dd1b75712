;;; SHA-2 digests.

(define-library (chibi crypto sha2)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare-alike (sha-224 sha-256) ((or string bytevector port)) string)))
