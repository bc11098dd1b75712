(define-library (srfi 160 u32)
  (%include-for "shared.scm" u32)
  (%include-for "procedures.scm" u32))
