;;; The native part of (srfi 160 prims). Its vectors hold only numbers, so they are only looked at.

(define-library (srfi 160 prims shared)
  (export-all)
  (import (sscfa signatures))
  (begin
    (declare-alike (SEXP_U1 SEXP_S8 SEXP_U8 SEXP_U16 SEXP_S16 SEXP_U32 SEXP_S32 SEXP_U64 SEXP_S64
                    SEXP_F8 SEXP_F16 SEXP_F32 SEXP_F64 SEXP_C64 SEXP_C128)
      number)
    (declare (uvector-length datum) number)
    (declare-alike (u1vector? s8vector? u16vector? s16vector? u32vector? s32vector? u64vector?
                    s64vector? f8vector? f16vector? f32vector? f64vector? c64vector? c128vector?)
      (datum) boolean)
    (declare-alike (u1vector-ref s8vector-ref u16vector-ref s16vector-ref u32vector-ref
                    s32vector-ref u64vector-ref s64vector-ref f8vector-ref f16vector-ref
                    f32vector-ref f64vector-ref c64vector-ref c128vector-ref)
      (datum number) number)
    (declare-alike (u1vector-set! s8vector-set! u16vector-set! s16vector-set! u32vector-set!
                    s32vector-set! u64vector-set! s64vector-set! f8vector-set! f16vector-set!
                    f32vector-set! f64vector-set! c64vector-set! c128vector-set!)
      (datum number number) unspecified)))
