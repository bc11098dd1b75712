(define-library (srfi 160 u8)
  (%include-for "shared.scm" u8)
  (%include-for "procedures.scm" u8))
