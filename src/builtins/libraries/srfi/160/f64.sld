(define-library (srfi 160 f64)
  (%include-for "shared.scm" f64)
  (%include-for "procedures.scm" f64))
