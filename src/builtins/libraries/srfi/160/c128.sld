(define-library (srfi 160 c128)
  (%include-for "shared.scm" c128)
  (%include-for "procedures.scm" c128))
