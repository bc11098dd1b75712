;;; SRFI 145: assumptions, which are always tested.

(define-library (srfi 145)
  (export assume)
  (import (scheme base))
  (begin
    (define-syntax assume
      (syntax-rules ()
        ((_ test message ...) (or test (error "invalid assumption" 'test message ...)))))))
