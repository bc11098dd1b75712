;;; R6RS's bytevectors, with the further optional operands that chibi gives them.

(define-library (scheme bytevector)
  (export endianness native-endianness bytevector? make-bytevector bytevector-length bytevector=?
          bytevector-fill! bytevector-u8-ref bytevector-u8-set! bytevector-uint-ref
          bytevector-uint-set! bytevector-sint-ref bytevector-sint-set! bytevector->u8-list
          bytevector->uint-list bytevector->sint-list u8-list->bytevector uint-list->bytevector
          sint-list->bytevector bytevector-s8-ref bytevector-s8-set! bytevector-u16-ref
          bytevector-u16-set! bytevector-u16-native-ref bytevector-u16-native-set!
          bytevector-s16-ref bytevector-s16-set! bytevector-s16-native-ref
          bytevector-s16-native-set! bytevector-u32-ref bytevector-u32-set!
          bytevector-u32-native-ref bytevector-u32-native-set! bytevector-s32-ref
          bytevector-s32-set! bytevector-s32-native-ref bytevector-s32-native-set!
          bytevector-u64-ref bytevector-u64-set! bytevector-u64-native-ref
          bytevector-u64-native-set! bytevector-s64-ref bytevector-s64-set!
          bytevector-s64-native-ref bytevector-s64-native-set! bytevector-ieee-single-ref
          bytevector-ieee-single-set! bytevector-ieee-single-native-ref
          bytevector-ieee-single-native-set! bytevector-ieee-double-ref
          bytevector-ieee-double-set! bytevector-ieee-double-native-ref
          bytevector-ieee-double-native-set! string->utf8 string->utf16 string->utf32 utf8->string
          (rename copy! bytevector-copy!) (rename from-utf16 utf16->string)
          (rename from-utf32 utf32->string))
  (import (except (scheme base) bytevector-copy!) (except (rnrs bytevectors) utf8->string)
          (chibi private optional))
  (begin
    (define-lenient (copy! source start target) ((at 0) (count (- (bytevector-length target) at)))
      (bytevector-copy! source start target at count))

    (define-lenient (from-utf16 bytes) ((order 'big) (mandatory? #f))
      (utf16->string bytes order mandatory?))

    (define-lenient (from-utf32 bytes) ((order 'big) (mandatory? #f))
      (utf32->string bytes order mandatory?))))
