(define-library (srfi 160 s16)
  (%include-for "shared.scm" s16)
  (%include-for "procedures.scm" s16))
