;;; An HTTP client. Headers are lists of pairs of a symbol and a string.

(define-library (chibi net http)
  (export-all)
  (import (scheme base) (sscfa signatures))
  (begin
    (declare-alike (http-get http-delete) (datum datum ...) port)
    (declare-alike (http-post http-put) (datum datum datum ...) port)
    (declare (http-get/headers datum datum ...) (pair (list-of (pair symbol string)) port))
    (declare (http-head datum datum ...) (list-of (pair symbol string)))
    (declare (http-get-to-file datum string) unspecified)
    (declare (http-parse-request (optional port) datum ...) (pair symbol (list-of string)))
    (declare (http-parse-form any any any ...))

    (define (call-with-input-url url receiver)
      (call-with-port (http-get url) receiver))

    (define (call-with-input-url/headers url receiver)
      (let ((response (http-get/headers url)))
        (call-with-port (cdr response) (lambda (in) (receiver (car response) in)))))

    (define (with-input-from-url url thunk)
      (call-with-input-url url (lambda (in) (parameterize ((current-input-port in)) (thunk)))))))
