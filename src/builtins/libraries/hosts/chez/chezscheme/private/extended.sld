(define-library (chezscheme private extended)
  (export))
