(define-library (scheme)
  (%export-all (chezscheme)))
