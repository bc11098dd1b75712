(define-library (chezscheme private untyped)
  (export))
