;;; The rest of (chezscheme): unknown code, by the counts of operands that it takes.

(define-library (chezscheme private untyped)
  (export-all)
  (%evaluators current-eval define-top-level-syntax define-top-level-value expand expand/optimize
               load-compiled-from-port load-library load-program new-cafe revisit
               revisit-compiled-from-port sc-expand set-top-level-value! transcript-cafe visit
               visit-compiled-from-port)
  (%concurrent collect-request-handler fork-thread keyboard-interrupt-handler make-engine
               record-type-equal-procedure record-type-hash-procedure record-writer
               register-signal-handler timer-interrupt-handler)
  (import (sscfa signatures))
  (begin
    (declare-alike (collect-rendezvous debug engine-block ieee-environment make-format-condition
                    make-guardian make-source-table object-counts profile-clear
                    profile-clear-database profile-dump profile-release-counters reset
                    scheme-environment transcript-off utf-16be-codec utf-16le-codec)
      () unknown)

    (declare-alike (abort abort-handler base-exception-handler break-handler collect-request-handler
                    compile-library-handler compile-program-handler create-exception-state
                    current-eval current-exception-state current-expand
                    current-locate-source-object-source current-make-source-object
                    current-transcoder debug-condition default-record-equal-procedure
                    default-record-hash-procedure eval-syntax-expanders-when exit-handler
                    expand-output expand/optimize-output keyboard-interrupt-handler
                    library-search-handler new-cafe profile-line-number-color profile-palette
                    reset-handler run-cp0 scheme-program scheme-script scheme-start subset-mode
                    timer-interrupt-handler trace-print waiter-prompt-and-read waiter-write)
      ((optional any)) unknown)

    (declare-alike (profile-dump-html profile-dump-list) ((optional any) (optional any)) unknown)

    (declare-alike (read-token) ((optional any)) unknown (any any any) unknown)

    (declare-alike (break engine-return profile-load-data) (any ...) unknown)

    (declare-alike (annotation-expression annotation-option-set annotation-source
                    annotation-stripped box-immutable compile-time-value-value
                    condition-continuation csv7:record-type-descriptor csv7:record-type-field-decls
                    csv7:record-type-field-names csv7:record-type-name csv7:record-type-symbol
                    default-exception-handler default-prompt-and-read environment-symbols
                    foreign-callable-code-object foreign-callable-entry-point fork-thread
                    ftype-pointer->sexpr ftype-pointer-ftype get-string-some iconv-codec inspect
                    inspect/object invoke-library load-compiled-from-port lock-object
                    make-continuation-condition make-engine make-source-condition mark-port-closed!
                    port-file-compressed! port-handler port-name profile-query-weight
                    record-hash-procedure remove-foreign-entry revisit revisit-compiled-from-port
                    set-timer source-condition-form source-table-dump source-table-size
                    transcript-cafe transcript-on unlock-object unregister-guardian
                    vector->immutable-vector virtual-register visit visit-compiled-from-port)
      (any) unknown)

    (declare-alike (apropos apropos-list compute-composition compute-size expand/optimize fasl-read
                    file-position hashtable-cells library-requirements load-library load-program
                    maybe-compile-file maybe-compile-library maybe-compile-program pretty-format
                    profile-dump-data record-reader record-type-equal-procedure
                    record-type-hash-procedure record-writer top-level-bound? top-level-mutable?
                    top-level-syntax top-level-syntax? with-profile-tracker)
      (any (optional any)) unknown)

    (declare-alike (compile-file compile-library compile-program compile-script copy-environment
                    make-object-finder)
      (any (optional any) (optional any)) unknown)

    (declare-alike (expand sc-expand)
      (any (optional any) (optional any) (optional any) (optional any)) unknown)

    (declare-alike (verify-loadability) (any any ...) unknown)

    (declare-alike (add-duration! compile-whole-library csv7:record-field-accessible?
                    csv7:record-field-accessor csv7:record-field-mutable? csv7:record-field-mutator
                    ephemeron-cons fasl-file make-input-port make-output-port pretty-file
                    put-source-table record-equal-procedure register-signal-handler
                    set-binary-port-input-buffer! set-binary-port-input-index!
                    set-binary-port-input-size! set-binary-port-output-buffer!
                    set-binary-port-output-index! set-binary-port-output-size!
                    set-port-input-buffer! set-port-input-index! set-port-input-size! set-port-name!
                    set-port-output-buffer! set-port-output-index! set-port-output-size!
                    set-textual-port-input-buffer! set-textual-port-input-index!
                    set-textual-port-input-size! set-textual-port-output-buffer!
                    set-textual-port-output-index! set-textual-port-output-size!
                    set-virtual-register! source-table-contains? source-table-delete!
                    subtract-duration! time-difference! weak-cons)
      (any any) unknown)

    (declare-alike (block-read block-write compile-to-file compile-whole-program condition-wait
                    define-top-level-syntax define-top-level-value get-source-table! locate-source
                    make-record-type set-top-level-value! with-cost-center)
      (any any (optional any)) unknown)

    (declare-alike (put-bytevector-some put-string-some)
      (any any (optional any) (optional any)) unknown)

    (declare-alike (compile-port compile-to-port)
      (any any (optional any) (optional any) (optional any) (optional any) (optional any)) unknown)

    (declare-alike (concatenate-object-files make-boot-file make-boot-header)
      (any any any ...) unknown)

    (declare-alike (box-cas! eq-hashtable-cell get-datum/annotations hashtable-cell
                    locate-source-object-source make-input/output-port source-table-cell
                    source-table-ref source-table-set! strip-fasl-file symbol-hashtable-cell
                    vector-set-fixnum! with-source-path)
      (any any any) unknown)

    (declare-alike (make-annotation) (any any any (optional any)) unknown)

    (declare-alike (default-library-search-handler get-bytevector-some! get-string-some!
                    vector-cas!)
      (any any any any) unknown)

    (declare-syntax $system &continuation &format &source add-prefix annotation-options constructor
                    drop-prefix except export expression-editor fasl-strip-options ieee
                    library-requirements-options only predicate prefix r5rs r5rs-syntax rename
                    scheme top-level-program)))
