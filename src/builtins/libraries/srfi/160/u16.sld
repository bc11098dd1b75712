(define-library (srfi 160 u16)
  (%include-for "shared.scm" u16)
  (%include-for "procedures.scm" u16))
