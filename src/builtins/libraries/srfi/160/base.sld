;;; SRFI 160: the types of SRFI 4, and two of complex numbers.

(define-library (srfi 160 base)
  (import (sscfa internals) (srfi private layout) (srfi private loops) (srfi private optional))
  (cond-expand
    ((%own (srfi 4))
     (%export-all (%own (srfi 4)))
     (%include-for "list.scm" u8 s8 u16 s16 u32 s32 u64 s64 f32 f64))
    (else (%export-all (srfi 4))))
  (%include-for "type.scm" c64 c128)
  (%include-for "list.scm" c64 c128)
  (%include-for "element.scm" u8 s8 u16 s16 u32 s32 u64 s64 f32 f64 c64 c128))
