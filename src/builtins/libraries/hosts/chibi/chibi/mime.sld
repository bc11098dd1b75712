;;; MIME messages and their headers. The folds are unknown code.

(define-library (chibi mime)
  (export-all)
  (import (scheme base) (sscfa signatures) (chibi private optional))
  (begin
    (define-lenient (assq-ref entries key) ((default #f))
      (let ((entry (and (pair? entries) (pair? (car entries)) (assq key entries))))
        (if entry (cdr entry) default)))

    (declare (mime-headers->list (optional (or string port #f)) (optional (or number #f)))
      (list-of (pair symbol string))
      (mime-headers->list any any any any ...) unknown)
    (declare (mime-parse-content-type string) (or null (pair (or symbol (pair symbol string))
                                                             (list-of (pair symbol string)))))
    (declare (mime-decode-header string) string)
    (declare (mime-type-from-extension datum) (or string #f))
    (declare (mime-write-headers (list-of datum) port) unspecified)
    (declare (mime-header-fold any any any ...))
    (declare (mime-message-fold any any any any ...))
    (declare (mime-message->sxml any ...))))
