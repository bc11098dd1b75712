;;; MD5 digests.

(define-library (chibi crypto md5)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare (md5 (or string bytevector port)) string)))
