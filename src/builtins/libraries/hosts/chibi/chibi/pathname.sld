;;; Paths, as text.

(define-library (chibi pathname)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare-alike (path-directory path-strip-directory path-strip-extension path-normalize
                    path-strip-leading-parents)
      (string) string)
    (declare-alike (path-absolute? path-relative?) (string) boolean)
    (declare (path-extension string) (or string #f))
    (declare (path-replace-extension string string) string)
    (declare (path-relative-to string string) (or string #f))
    (declare (path-resolve string datum) string)
    (declare (make-path datum ...) string)))
