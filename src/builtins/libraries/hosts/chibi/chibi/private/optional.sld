;;; Optional operands as chibi's libraries take them: any beyond the last are ignored.

(define-library (chibi private optional)
  (export define-lenient)
  (import (scheme base))
  (begin
    ;; (define-lenient (name required ...) ((optional default) ...) body ...)
    (define-syntax define-lenient
      (syntax-rules ()
        ((_ (name required ...) defaults body ...)
         (define (name required ... . given) (unpack given defaults body ...)))))

    (define-syntax unpack
      (syntax-rules ()
        ((_ given () body ...) (let () body ...))
        ((_ given ((optional default) . later) body ...)
         (let ((optional (if (pair? given) (car given) default))
               (rest (if (pair? given) (cdr given) given)))
           (unpack rest later body ...)))))))
