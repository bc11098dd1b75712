;;; Chez Scheme's own library. Where two of these have a name, the earlier one gives it.

(define-library (chezscheme)
  (export $primitive (rename define-library library))
  (import (sscfa internals))
  (%export-all (chezscheme private syntax) (chezscheme private procedures)
               (chezscheme private extended) (chezscheme private typed)
               (chezscheme private untyped)
               (rnrs) (rnrs mutable-pairs) (rnrs mutable-strings) (rnrs r5rs) (rnrs eval))
  (begin
    ;; `#%name`. It is here because this is where every name is in scope.
    (define-syntax $primitive
      (lambda (form)
        (syntax-case form ()
          ;; Those that start with `$` are the system's own.
          ((_ level ... name)
           (if (char=? (string-ref (symbol->string (syntax->datum #'name)) 0) #\$)
               #'(%unknown)
               (datum->syntax #'here (syntax->datum #'name)))))))))
