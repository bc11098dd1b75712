;;; SRFI 139: syntax parameters. chibi-scheme's own changes its compiler's bindings.

(define-library (srfi 139)
  (export (rename define-syntax define-syntax-parameter)
          (rename %fluid-let-syntax syntax-parameterize))
  (%supersedes)
  (import (sscfa internals)))
