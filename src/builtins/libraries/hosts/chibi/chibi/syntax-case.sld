;;; (chibi syntax-case). chibi-scheme's own is written on its compiler's objects, which macros
;;; cannot use here.

(define-library (chibi syntax-case)
  (export syntax-case syntax quasisyntax unsyntax unsyntax-splicing with-syntax _ ... identifier?
          free-identifier=? bound-identifier=? datum->syntax syntax->datum generate-temporaries
          syntax-violation define-syntax let-syntax letrec-syntax
          with-ellipsis ellipsis-identifier?)
  (%supersedes)
  (import (sscfa signatures))
  (begin
    (declare-syntax with-ellipsis)

    (define (ellipsis-identifier? name) (free-identifier=? name #'(... ...)))))
