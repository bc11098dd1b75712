(define-library (srfi 160 u64)
  (%include-for "shared.scm" u64)
  (%include-for "procedures.scm" u64))
