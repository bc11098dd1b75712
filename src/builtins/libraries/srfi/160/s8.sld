(define-library (srfi 160 s8)
  (%include-for "shared.scm" s8)
  (%include-for "procedures.scm" s8))
