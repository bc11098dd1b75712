;;; (chibi ast), for a project that does not have chibi-scheme's own.

(define-library (chibi ast)
  (%export-all (chibi ast shared))
  (export ast->sexp macroexpand identifier-syntax procedure? procedure-name procedure-name-set!
          type-parent flatten-dot safe-setenv atomically thread-interrupt!
          exception? exception-kind exception-irritants opcode? env-parent make-immutable!)
  (import (sscfa signatures) (chibi private core-exceptions) (chibi private core-records)
          (chibi private core-system))
  (begin
    (declare-alike (ast->sexp macroexpand thread-interrupt!) (any) unknown)
    (declare (procedure-name datum) (or symbol string #f))
    (declare (procedure-name-set! datum datum) unspecified)
    (declare (safe-setenv string string) boolean)

    (define (flatten-dot x)
      (if (pair? x) (cons (car x) (flatten-dot (cdr x))) (if (null? x) '() (list x))))

    (define-syntax atomically
      (syntax-rules () ((_ . body) (begin . body))))))
