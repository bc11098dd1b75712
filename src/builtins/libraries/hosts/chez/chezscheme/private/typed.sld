(define-library (chezscheme private typed)
  (export))
