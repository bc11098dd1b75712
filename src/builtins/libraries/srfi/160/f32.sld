(define-library (srfi 160 f32)
  (%include-for "shared.scm" f32)
  (%include-for "procedures.scm" f32))
