(define-library (srfi 160 c64)
  (%include-for "shared.scm" c64)
  (%include-for "procedures.scm" c64))
