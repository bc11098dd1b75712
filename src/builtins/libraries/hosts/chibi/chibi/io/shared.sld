;;; The native part of (chibi io). A custom port is unknown code, which has its procedures.

(define-library (chibi io shared)
  (export-all)
  (export open-input-bytevector open-output-bytevector get-output-bytevector read-u8 peek-u8
          write-u8 (rename string->utf8 %string->utf8) %%read-line %send-file
          %make-custom-input-port %make-custom-output-port
          %make-custom-binary-input-port %make-custom-binary-output-port)
  (import (scheme base) (sscfa signatures) (only (chibi private core-system) %fileno))
  (begin
    (declare-alike (seek/set seek/cur seek/end) number)
    (declare (file-position (or port %fileno)) number)
    (declare (set-file-position! (or port %fileno) number number) number)
    (declare (is-a-socket? (or %fileno number)) boolean)
    (declare (%send-file (or %fileno number) (or %fileno number) number (optional number))
      (or number #f))
    (declare (%%read-line number (optional port)) (or string #f))

    (declare-alike (%make-custom-input-port %make-custom-output-port
                    %make-custom-binary-input-port %make-custom-binary-output-port)
      (any any any) unknown)

    (declare (string-count-chars char string number (optional (or number #f))) number)
    (declare (string-offset string) number)
    (declare (string->utf8! string) bytevector)
    (declare (utf8->string! bytevector number number) string)
    (declare (utf8-ref bytevector number) char)
    (declare-alike (utf8-next utf8-prev) (bytevector number number) (or number #f))))
