;;; JSON. A reader of records sets their fields by name, so it is unknown code.

(define-library (chibi json)
  (export json-read json-write string->json json->string make-json-reader)
  (import (sscfa signatures) (chibi json shared))
  (begin
    (declare (string->json string) datum)
    (declare (json->string datum) string)
    (declare (make-json-reader any datum ...))))
