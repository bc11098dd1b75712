;;; The base64 encoding.

(define-library (chibi base64)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare-alike (base64-encode-string base64-decode-string) (string) string)
    (declare-alike (base64-encode-bytevector base64-decode-bytevector) (bytevector) bytevector)
    (declare (base64-encode-header string string datum ...) string)

    ;; Their value is that of their last output operation.
    (declare-alike (base64-encode base64-decode)
      ((optional port) (optional port) datum ...) (or unspecified number boolean))))
