;;; What (chibi) shows of its machine: ports, environments, promises and continuations.

(define-library (chibi private core-system)
  (export-all)
  (export %fileno %write-string %load %import %meta-env %dk %call/cc
          (rename %list->values %values) (rename vector %make-point)
          %point-depth %point-in %point-out %point-parent)
  (import (sscfa internals) (sscfa signatures) (srfi private optional))
  (%evaluators compile generate %load load-module-file)
  (begin
    ;;; Ports.

    (define (port-open? x) (and (port? x) (or (input-port-open? x) (output-port-open? x))))

    ;; The count is of bytes, and #t means all.
    (define-optional (%write-string text count) ((port (current-output-port)))
      (let ((bytes (if (string? text) (string->utf8 text) text)))
        (if (binary-port? port)
            (write-bytevector bytes port 0 (if (number? count) count (bytevector-length bytes)))
            (write-string (if (number? count) (utf8->string bytes 0 count) (utf8->string bytes))
                          port))))

    (declare-type %fileno fileno?)
    (declare-alike (open-input-file-descriptor open-output-file-descriptor)
      ((or %fileno number) (optional datum)) port)
    (declare (port-fileno port) (or %fileno number #f))
    (declare-alike (stream-port? port-fold-case?) (port) boolean)
    (declare (set-port-fold-case! port datum) unspecified)
    (declare (set-port-line! port number) unspecified)

    ;;; Uniform vectors. The first operand is the code of the elements' type.

    (declare (make-uvector number number) any)
    (declare (list->uvector number datum) any)

    ;;; Environments and the compiler.

    (define *features* (%features))
    (define *shared-object-extension* (if (%analysed?) (%any-string) ".so"))

    ;; To forbid changes adds only failures.
    (define (make-immutable! x)
      (if (%analysed?) (%analysed?) (or (pair? x) (vector? x) (string? x) (bytevector? x))))

    (declare interaction-environment)
    (declare-alike (make-environment current-environment %meta-env) () unknown)
    (declare-alike (env-parent primitive-environment set-current-environment!) (any) unknown)
    (declare (env-exports datum) (list-of any))
    (declare-alike (compile generate %load register-optimization!) (any (optional any)) unknown)
    (declare (%import any any any any))
    (declare (warn-undefs datum datum (optional datum)) unspecified)
    (declare (current-module-path (optional any)) (list-of string))
    (declare (find-module-file string) (or string #f))
    (declare (load-module-file string any))
    (declare (add-module-directory string datum) unspecified)

    ;; A primitive is no closure, but which procedures are primitives is the host's choice.
    (define (closure? x) (and (procedure? x) (not (%analysed?))))
    (define (opcode? x) (and (procedure? x) (%analysed?)))

    ;;; Promises.

    (define (promise done? x)
      (if done? (%make-promise (cons #t (lambda (promise) x))) (%delay-force x)))

    (define (promise-done? promise) (car (%promise-state promise)))
    (declare (promise-value any))
    (declare (promise-update! any any))

    ;;; Values, continuations and threads.

    (define (%list->values items) (apply values items))
    (define (%point-depth point) (vector-ref point 0))
    (define (%point-in point) (vector-ref point 1))
    (define (%point-out point) (vector-ref point 2))
    (define (%point-parent point) (vector-ref point 3))

    (declare-alike (*values-tag* *promise-tag* root-point) any)
    (declare-alike (%call/cc thread-parameters-set!) (any) unknown)
    (declare-alike (travel-to-point! continuation->procedure) (any any) unknown)
    (declare-alike (yield! thread-parameters) () unknown)
    (declare (%dk (optional any)))))
