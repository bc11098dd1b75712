;;; The foreign interface. A run stops at any use of it.
;;;
;;; Each C type has a *sort*, which says what its values are in Scheme. The name of an ftype stands
;;; for its description while macros run. Memory holds no Scheme objects but as `scheme-object`s,
;;; which unknown code gets.

(define-library (chezscheme private foreign)
  (export-all)
  (import (sscfa internals))
  (begin
    (define-record-type %ftype-pointer
      (%make-pointer address)
      %pointer?
      (address ftype-pointer-address))

    (define (ftype-pointer-null? pointer) (= (ftype-pointer-address pointer) 0))
    (define (ftype-pointer=? a b) (= (ftype-pointer-address a) (ftype-pointer-address b)))

    ;;; Sorts

    (define (%base-sort name)
      (case name
        ((short unsigned-short int unsigned unsigned-int long unsigned-long long-long
          unsigned-long-long integer-8 unsigned-8 integer-16 unsigned-16 integer-24 unsigned-24
          integer-32 unsigned-32 integer-40 unsigned-40 integer-48 unsigned-48 integer-56
          unsigned-56 integer-64 unsigned-64 size_t ssize_t ptrdiff_t iptr uptr void* fixnum
          float double single-float double-float)
         'number)
        ((char wchar wchar_t) 'char)
        ((boolean) 'boolean)
        ((string wstring utf-8 utf-16 utf-16le utf-16be utf-32 utf-32le utf-32be) 'string)
        ((u8* u16* u32*) 'bytevector)
        ((void) 'void)
        (else 'any)))

    ;; A value from C.
    (define (%from-c sort)
      (case sort
        ((number) (%any-number))
        ((char) (%any-char))
        ((boolean) (%analysed?))
        ((string) (and (%analysed?) (%any-string)))
        ((bytevector) (and (%analysed?) (%any-bytevector)))
        ((pointer) (%make-pointer (%any-number)))
        ((void) (void))
        (else (%unknown))))

    (define (%to-c sort x)
      (case sort
        ((number) (+ x))
        ((char) (char->integer x))
        ((string) (when x (string-length x)))
        ((bytevector) (when x (bytevector-length x)))
        ((pointer) (ftype-pointer-address x))
        ((boolean void) #t)
        (else (%unknown-call x))))

    (define (foreign-ref type address offset)
      (%native 'foreign-ref (+ address offset))
      (%from-c (%base-sort type)))

    (define (foreign-set! type address offset x)
      (%native 'foreign-set! (+ address offset))
      (%to-c (%base-sort type) x)
      (void))

    ;;; Descriptions, for macros

    (define (%tag type) (and (pair? type) (syntax->datum (car type))))

    ;; The type without its names and layout.
    (define (%bare type lookup)
      (let ((named (and (identifier? type) (lookup type))))
        (cond ((and (pair? named) (eq? (car named) 'ftype)) (%bare (cdr named) lookup))
              ((memq (%tag type) '(packed unpacked)) (%bare (cadr type) lookup))
              ((eq? (%tag type) 'endian) (%bare (caddr type) lookup))
              (else type))))

    (define (%sort-of type lookup)
      (let ((bare (%bare type lookup)))
        (datum->syntax #'here (if (pair? bare) 'pointer (%base-sort (syntax->datum bare))))))

    ;; The type at the end of a path, and then the path's expressions.
    (define (%follow type path lookup)
      (let ((bare (%bare type lookup)))
        (define (field rest)
          (cond ((null? rest) (syntax-violation #f "the ftype has no such field" (car path)))
                ((eq? (%tag (car rest)) (syntax->datum (car path))) (cadar rest))
                (else (field (cdr rest)))))
        (define (element inner)
          (let ((end (%follow inner (cdr path) lookup)))
            (if (eq? (%tag path) '*) end (cons* (car end) (car path) (cdr end)))))
        (case (if (null? path) 'end (%tag bare))
          ((end) (list bare))
          ((struct union) (%follow (field (cdr bare)) (cdr path) lookup))
          ((bits) (field (cdr bare)) (list #'int))
          ((array) (element (caddr bare)))
          ((*) (element (cadr bare)))
          (else (field '())))))

    ;;; Calls. Once the program has made a callable, C can call back at any time.

    (define %calls-back? #f)

    (define (%call-c)
      (%native 'foreign-procedure)
      (when %calls-back? (%unknown-call)))

    (define (%callable procedure)
      (set! %calls-back? #t)
      (%unknown-call procedure))

    ;; A result of the type (& name) is written through a further operand.
    (define (%caller operands result lookup)
      (let* ((filled? (eq? (%tag result) '&)) (types (if filled? (cons result operands) operands)))
        (with-syntax (((x ...) (generate-temporaries types))
                      ((sort ...) (map (lambda (type) (%sort-of type lookup)) types))
                      (out (if filled? #'void (%sort-of result lookup))))
          #'(%record-procedure (lambda (x ...) (%to-c 'sort x) ... (%call-c) (%from-c 'out))))))

    (define (%callee procedure operands result lookup)
      (let* ((filled? (eq? (%tag result) '&)) (types (if filled? (cons result operands) operands)))
        (with-syntax (((sort ...) (map (lambda (type) (%sort-of type lookup)) types))
                      (out (if filled? #'void (%sort-of result lookup))))
          #`(%callable (lambda () (%to-c 'out (#,procedure (%from-c 'sort) ...)) #t)))))

    (define-syntax foreign-procedure
      (lambda (form)
        (syntax-case form ()
          ((_ convention ... entry (operand ...) result)
           (lambda (lookup) #`(begin entry #,(%caller #'(operand ...) #'result lookup)))))))

    (define-syntax foreign-callable
      (lambda (form)
        (syntax-case form ()
          ((_ convention ... procedure (operand ...) result)
           (lambda (lookup)
             #`(let ((f procedure)) #,(%callee #'f #'(operand ...) #'result lookup)))))))

    ;;; Ftypes

    (define-syntax define-ftype
      (lambda (form)
        (syntax-case form ()
          ((_ name type)
           (identifier? #'name)
           #'(define-syntax name (%compile-time-value (cons 'ftype #'type))))
          ((_ (name type) ...) #'(begin (define-ftype name type) ...)))))

    (define-syntax ftype-sizeof
      (syntax-rules () ((_ name) (begin (%native 'ftype-sizeof) (%any-number)))))

    (define-syntax ftype-pointer?
      (syntax-rules ()
        ((_ x) (%pointer? x))
        ((_ name x) (and (%pointer? x) (begin (%native 'ftype-pointer?) (%analysed?))))))

    (define-syntax make-ftype-pointer
      (lambda (form)
        (syntax-case form ()
          ((_ name address)
           (lambda (lookup)
             (syntax-case (%bare #'name lookup) ()
               ((head convention ... (operand ...) result)
                (eq? (syntax->datum #'head) 'function)
                #`(let ((f address))
                    (when (procedure? f) #,(%callee #'f #'(operand ...) #'result lookup))
                    (%native 'make-ftype-pointer)
                    (%from-c 'pointer)))
               (_ #'(%make-pointer (+ address)))))))))

    ;; Computes the operands, and then what `finish` makes of the type that the path leads to.
    (define (%access name path pointer indices finish)
      (lambda (lookup)
        (let ((end (%follow name path lookup)))
          #`(begin
              (%native 'ftype-ref
                       (+ (ftype-pointer-address #,pointer)
                          #,@(filter (lambda (x) (not (eq? (syntax->datum x) '*))) indices)
                          #,@(cdr end)))
              #,(finish (car end) lookup)))))

    (define-syntax ftype-&ref
      (lambda (form)
        (syntax-case form ()
          ((_ name path pointer index ...)
           (%access #'name #'path #'pointer #'(index ...)
                    (lambda (type lookup) #'(%from-c 'pointer)))))))

    (define-syntax ftype-ref
      (lambda (form)
        (syntax-case form ()
          ((_ name path pointer index ...)
           (%access #'name #'path #'pointer #'(index ...)
                    (lambda (type lookup)
                      (syntax-case (and (eq? (%tag type) 'function) type) ()
                        ((_ convention ... operands result) (%caller #'operands #'result lookup))
                        (#f #`(%from-c '#,(%sort-of type lookup))))))))))

    (define-syntax ftype-set!
      (lambda (form)
        (syntax-case form ()
          ((_ name path pointer index ... value)
           (%access #'name #'path #'pointer #'(index ...)
                    (lambda (type lookup)
                      #`(begin (%to-c '#,(%sort-of type lookup) value) (void))))))))

    (define-syntax %locking
      (syntax-rules ()
        ((_ sort) (syntax-rules () ((_ . place) (begin (ftype-&ref . place) (%from-c 'sort)))))))

    (define-syntax ftype-init-lock! (%locking void))
    (define-syntax ftype-lock! (%locking boolean))
    (define-syntax ftype-spin-lock! (%locking void))
    (define-syntax ftype-unlock! (%locking void))
    (define-syntax ftype-locked-incr! (%locking boolean))
    (define-syntax ftype-locked-decr! (%locking boolean))

    (define-syntax ftype-guardian
      (syntax-rules () ((_ name) (%unknown-call))))))
