;;; The native part of (chibi ast). What the compiler makes is unknown data.

(define-library (chibi ast shared)
  (export-all)
  (export %set-atomic! %thread-interrupt!
          (rename error-object-message exception-message)
          (rename fileno? file-descriptor?)
          type? type-of type-name type-cpl type-slots type-num-slots)
  (import (sscfa internals) (sscfa signatures) (srfi private optional)
          (chibi private core-cursors) (chibi private core-records) (chibi private core-system))
  (%evaluators env-cell env-define! env-push!)
  (begin
    ;;; Types. `(chibi private core-records)` says why these are symbols.

    (define-syntax %define-types
      (syntax-rules ()
        ((_ name ...) (begin (define name 'name) ...))))

    (%defining (Object Input-Port Output-Port Opcode Procedure Bytecode Macro Env Number Bignum
                Flonum Integer Complex Char Boolean Symbol String Byte-Vector Vector Pair
                File-Descriptor Context Lam Cnd Set Set-Syn Ref Seq Lit Sc Exception Core)
      (%define-types Object Input-Port Output-Port Opcode Procedure Bytecode Macro Env Number Bignum
                     Flonum Integer Complex Char Boolean Symbol String Byte-Vector Vector Pair
                     File-Descriptor Context Lam Cnd Set Set-Syn Ref Seq Lit Sc Exception Core))

    ;; Only unknown code makes these, so no other value passes.
    (declare-type %lambda lambda?)
    (declare-type %cnd cnd?)
    (declare-type %set set?)
    (declare-type %ref ref?)
    (declare-type %seq seq?)
    (declare-type %lit lit?)
    (declare-type %core core?)
    (declare-type %bytecode bytecode?)
    (declare-type %macro macro?)
    (declare-type %environment environment?)

    ;; A thread is a context. A renamed symbol is a closure, which a run cannot tell.
    (declare (context? datum) boolean)
    (define (syntactic-closure? x) (and (symbol? x) (%analysed?)))

    ;;; The compiler's objects.

    (declare-alike (optimize copy-lambda make-seq make-lit update-free-vars!
                    syntactic-closure-expr syntactic-closure-env syntactic-closure-vars
                    lambda-name lambda-params lambda-body lambda-defs lambda-locals lambda-flags
                    lambda-free-vars lambda-set-vars lambda-return-type lambda-param-types
                    lambda-source cnd-test cnd-pass cnd-fail set-var set-value set-source
                    ref-name ref-cell seq-ls lit-value opcode-return-type opcode-data
                    macro-procedure macro-env macro-source macro-aux procedure-code procedure-vars
                    bytecode-name bytecode-literals bytecode-source env-lambda type-printer)
      (any) unknown)
    (declare-alike (make-ref make-set make-macro opcode-param-type
                    lambda-name-set! lambda-params-set! lambda-body-set! lambda-defs-set!
                    lambda-locals-set! lambda-flags-set! lambda-free-vars-set! lambda-set-vars-set!
                    lambda-return-type-set! lambda-param-types-set! lambda-source-set!
                    cnd-test-set! cnd-pass-set! cnd-fail-set! set-var-set! set-value-set!
                    set-source-set! ref-name-set! ref-cell-set! seq-ls-set! lit-value-set!
                    macro-aux-set! bytecode-name-set! env-parent-set! env-lambda-set!
                    env-syntactic?-set! type-printer-set!)
      (any any) unknown)
    (declare-alike (extend-env env-define! env-push!) (any any any) unknown)
    (declare-alike (make-cnd env-cell) (any any (optional any)) unknown)
    (declare (analyze any (optional any)))
    (declare (make-lambda any any any (optional any)))
    (declare (make-procedure any any any any))

    (declare-alike (procedure-flags opcode-class opcode-code opcode-num-params core-code
                    object-size)
      (datum) number)
    (declare-alike (procedure-variable-transformer? opcode-variadic? env-syntactic? immutable?
                    %thread-interrupt!)
      (datum) boolean)
    (declare (opcode-name datum) (or string #f))

    (define (procedure-arity procedure)
      (unless (procedure? procedure) (error "not a procedure" procedure))
      (let next ((mask (%arity-mask procedure)) (count 0))
        (if (or (odd? mask) (zero? mask)) count (next (arithmetic-shift mask -1) (+ count 1)))))

    (define (procedure-variadic? procedure)
      (not (= (expt 2 (procedure-arity procedure)) (%arity-mask procedure))))

    (define (exception-source exception)
      (and (error-object-message exception) (%analysed?) (cons (%any-string) (%any-number))))

    ;; The expander gives a variable transformer the identifiers of `syntax-case`. A transformer of
    ;; another style needs symbols, and a bare one stands for a name beside the keyword.
    (define (make-variable-transformer transformer)
      (define (symbol x)
        (cond ((not (%identifier? x)) x)
              ((%ask 'binds x (%identifier-name x)) (%identifier-name x))
              (else (%ask 'rename x))))
      (%make-transformer
       'variable
       (if (%transformer? transformer)
           (lambda (form)
             (let ((output ((%transformer-procedure transformer) (%map-leaves symbol form))))
               (if (eq? (%transformer-style transformer) 'closing)
                   (close-syntax output 'rename)
                   output)))
           transformer)))

    ;;; Strings and ports.

    (define-optional (string-contains text pattern) ((start (%cursor 0)))
      (let ((size (string-length pattern)))
        (let next ((at (string-cursor-offset start)))
          (cond ((> (+ at size) (string-length text)) #f)
                ((string=? pattern (string-copy text at (+ at size))) (%cursor at))
                (else (next (+ at 1)))))))

    (define (immutable-string text) (string-copy text))

    (declare (string-cursor-copy! string number string number number) number)
    (declare (port-line port) number)
    (declare (port-line-set! port number) unspecified)
    (declare (port-source? port) boolean)
    (declare (port-source?-set! port datum) unspecified)

    ;;; The process.

    ;; A run has one thread.
    (define (%set-atomic! atomic?) (%analysed?))

    (define chibi-version (if (%analysed?) (%any-string) "0.12.0"))

    (declare-alike (gc gc-count gc-usecs errno) () number)
    (declare (object->integer (optional datum)) number)
    (declare (integer->immediate number (optional any)))
    (declare (integer->error-string (optional (or number #f))) string)
    (declare (setenv string string) boolean)
    (declare (unsetenv string) boolean)
    (declare (set-vm-trace! datum) unspecified)
    (declare (thread-list))
    (declare (abort datum) never)))
