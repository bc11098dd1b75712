(define-library (srfi 160 s64)
  (%include-for "shared.scm" s64)
  (%include-for "procedures.scm" s64))
