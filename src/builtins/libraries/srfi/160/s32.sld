(define-library (srfi 160 s32)
  (%include-for "shared.scm" s32)
  (%include-for "procedures.scm" s32))
