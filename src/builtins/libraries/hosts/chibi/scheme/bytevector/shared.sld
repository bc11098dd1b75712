;;; The native part of chibi's (scheme bytevector), which R6RS has too.

(define-library (scheme bytevector shared)
  (export bytevector-s8-ref bytevector-s8-set! bytevector-u16-ref bytevector-u16-set!
          bytevector-u16-native-ref bytevector-u16-native-set! bytevector-s16-ref
          bytevector-s16-set! bytevector-s16-native-ref bytevector-s16-native-set!
          bytevector-u32-ref bytevector-u32-set! bytevector-u32-native-ref
          bytevector-u32-native-set! bytevector-s32-ref bytevector-s32-set!
          bytevector-s32-native-ref bytevector-s32-native-set! bytevector-u64-ref
          bytevector-u64-set! bytevector-u64-native-ref bytevector-u64-native-set!
          bytevector-s64-ref bytevector-s64-set! bytevector-s64-native-ref
          bytevector-s64-native-set! bytevector-ieee-single-ref bytevector-ieee-single-set!
          bytevector-ieee-single-native-ref bytevector-ieee-single-native-set!
          bytevector-ieee-double-ref bytevector-ieee-double-set! bytevector-ieee-double-native-ref
          bytevector-ieee-double-native-set!
          (rename string->utf16 %string->utf16) (rename string->utf32 %string->utf32)
          (rename utf16->string %utf16->string) (rename utf32->string %utf32->string))
  (import (rnrs bytevectors)))
