;;; How the elements of each type of numeric vector lie in a bytevector.

(define-library (srfi private layout)
  (export define-storage with-layout element-size element? element-ref element-set!)
  (import (sscfa internals))
  (begin
    ;; A vector of bytes is its bytevector. Any other is a record, which an analysis tells apart.
    (define-syntax define-storage
      (syntax-rules (u8)
        ((_ u8 type wrap is? unwrap)
         (begin (define-syntax wrap (syntax-rules () ((_ bytes) bytes)))
                (define-syntax unwrap (syntax-rules () ((_ v) v)))
                (define (is? x) (bytevector? x))))
        ((_ tag type wrap is? unwrap) (define-record-type type (wrap bytes) is? (bytes unwrap)))))

    ;; Gives one of the macros below the sort of the elements and their size, before its operands.
    (define-syntax with-layout
      (syntax-rules (u8 s8 u16 s16 u32 s32 u64 s64 f32 f64 c64 c128)
        ((_ u8 (use . operands)) (use #f 1 . operands))
        ((_ s8 (use . operands)) (use #t 1 . operands))
        ((_ u16 (use . operands)) (use #f 2 . operands))
        ((_ s16 (use . operands)) (use #t 2 . operands))
        ((_ u32 (use . operands)) (use #f 4 . operands))
        ((_ s32 (use . operands)) (use #t 4 . operands))
        ((_ u64 (use . operands)) (use #f 8 . operands))
        ((_ s64 (use . operands)) (use #t 8 . operands))
        ((_ f32 (use . operands)) (use "real" 4 . operands))
        ((_ f64 (use . operands)) (use "real" 8 . operands))
        ((_ c64 (use . operands)) (use "complex" 8 . operands))
        ((_ c128 (use . operands)) (use "complex" 16 . operands))))

    (define-syntax element-size
      (syntax-rules () ((_ sort size) size)))

    (define-syntax element?
      (syntax-rules ()
        ((_ "real" size x) (and (real? x) (inexact? x)))
        ((_ "complex" size x) (and (number? x) (inexact? x)))
        ((_ #f size x) (and (exact-integer? x) (< -1 x (expt 256 size))))
        ((_ #t size x) (and (exact-integer? x) (< (%integer-length x) (* 8 size))))))

    ;; The primitives would tell of the offset, and not of the index.
    (define-syntax offset
      (syntax-rules ()
        ((_ bytes index size)
         (let ((at (* index size)))
           (if (and (exact-integer? index) (< -1 at (bytevector-length bytes)))
               at
               (error "the vector has no element at" index))))))

    (define-syntax element-ref
      (syntax-rules ()
        ((_ #f 1 bytes i) (bytevector-u8-ref bytes i))
        ((_ "real" size bytes i) (%bytevector-ieee-ref bytes (offset bytes i size) size))
        ((_ "complex" size bytes i)
         (let ((at (offset bytes i size)) (half (/ size 2)))
           (make-rectangular (%bytevector-ieee-ref bytes at half)
                             (%bytevector-ieee-ref bytes (+ at half) half))))
        ((_ signed? size bytes i) (%bytevector-int-ref bytes (offset bytes i size) size signed?))))

    (define-syntax element-set!
      (syntax-rules ()
        ((_ #f 1 bytes i x) (bytevector-u8-set! bytes i x))
        ((_ sort size bytes i x)
         ;; Its type is tested first, so that a wrong one fails whatever the index is.
         (begin (exact? x) (store! sort size bytes (offset bytes i size) x)))))

    (define-syntax store!
      (syntax-rules ()
        ((_ "real" size bytes at x) (%bytevector-ieee-set! bytes at x size))
        ((_ "complex" size bytes at x)
         (let ((start at) (half (/ size 2)))
           (%bytevector-ieee-set! bytes start (real-part x) half)
           (%bytevector-ieee-set! bytes (+ start half) (imag-part x) half)))
        ((_ signed? size bytes at x) (%bytevector-int-set! bytes at x size signed?))))))
