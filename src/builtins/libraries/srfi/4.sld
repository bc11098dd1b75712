;;; SRFI 4: numeric vectors.

(define-library (srfi 4)
  (import (sscfa internals) (srfi private layout) (srfi private loops) (srfi private optional))
  (%include-for "160/type.scm" u8 s8 u16 s16 u32 s32 u64 s64 f32 f64)
  (%include-for "160/list.scm" u8 s8 u16 s16 u32 s32 u64 s64 f32 f64))
