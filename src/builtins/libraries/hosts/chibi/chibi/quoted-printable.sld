;;; The quoted-printable encoding. Some decoders give no value for a text that is cut short.

(define-library (chibi quoted-printable)
  (export-all)
  (import (sscfa signatures) (only (scheme base) define write-string apply))
  (begin
    (declare (quoted-printable-encode-string (or string bytevector port) datum ...)
      (or string bytevector))
    (declare (quoted-printable-encode-bytevector (optional (or bytevector port)) datum ...)
      bytevector)
    (declare (quoted-printable-encode-header string (optional (or string port)) datum ...)
      bytevector)
    (declare (quoted-printable-decode-string (or string bytevector port) datum ...)
      (or string bytevector unspecified))
    (declare (quoted-printable-decode-bytevector (optional (or bytevector port)) datum ...)
      (or bytevector unspecified))

    (define (quoted-printable-encode . operands)
      (write-string (apply quoted-printable-encode-string operands)))

    (define (quoted-printable-decode . operands)
      (write-string (apply quoted-printable-decode-string operands)))))
