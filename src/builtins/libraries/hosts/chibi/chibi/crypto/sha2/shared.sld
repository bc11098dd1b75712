;;; The native part of (chibi crypto sha2).

(define-library (chibi crypto sha2 shared)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare-type %digest)
    (declare sha_context any)
    (declare-alike (type-sha-224 type-sha-256) number)
    (declare (start-sha number) %digest)
    (declare (add-sha-data! %digest (or string bytevector)) unspecified)
    (declare (get-sha %digest) string)))
