;;; The procedures of (chezscheme) whose types are known. A parameter is one that reads its value
;;; with no operand and sets it with one.

(define-library (chezscheme private typed)
  (export-all)
  (import (sscfa signatures))
  (begin
    ;; Predicates
    (declare-alike (annotation? bignum? bwp-object? cflonum? compile-time-value?
                    continuation-condition? enum-set? environment? ephemeron-pair? format-condition?
                    guardian? immutable-box? immutable-bytevector? immutable-fxvector?
                    immutable-string? immutable-vector? locked-object? mutable-box?
                    mutable-bytevector? mutable-fxvector? mutable-string? mutable-vector? ratnum?
                    record-constructor-descriptor? source-condition? source-table? transcoder?
                    weak-pair? fxvector? eq-hashtable-ephemeron? eq-hashtable-weak?
                    hashtable-ephemeron? hashtable-weak? environment-mutable?)
      (datum) boolean)
    (declare (procedure-arity-mask datum) number)

    ;; Numbers
    (declare-alike (acosh asinh atanh cosh sinh tanh conjugate magnitude-squared cfl-conjugate
                    cfl-imag-part cfl-magnitude-squared cfl-real-part fllp)
      (number) number)
    (declare-alike (fl-make-rectangular fxsrl) (number number) number)
    (declare (expt-mod number number number) number)
    (declare-alike (cfl* cfl+) (number ...) number)
    (declare-alike (cfl- cfl/) (number number ...) number)
    (declare-alike (flnonnegative? flnonpositive?) (number) boolean)
    (declare (cfl= number number ...) boolean)
    (declare (decode-float number) (vector-of number))

    ;; Characters, strings and symbols
    (declare (char-name (or char symbol)) (or char symbol #f)
             (char-name symbol (or char #f)) unspecified)
    (declare (string->immutable-string string) string)
    (declare (string-truncate! string number) string)
    (declare (oblist) (list-of symbol))

    ;; Bytevectors
    (declare-alike (bytevector->immutable-bytevector bytevector-compress bytevector-uncompress)
      (bytevector) bytevector)
    (declare (bytevector-truncate! bytevector number) bytevector)
    (declare (bytevector->s8-list bytevector) (list-of number))
    (declare (s8-list->bytevector (list-of number)) bytevector)
    (declare-alike (bytevector-s24-ref bytevector-s40-ref bytevector-s48-ref bytevector-s56-ref
                    bytevector-u24-ref bytevector-u40-ref bytevector-u48-ref bytevector-u56-ref)
      (bytevector number symbol) number)
    (declare-alike (bytevector-s24-set! bytevector-s40-set! bytevector-s48-set! bytevector-s56-set!
                    bytevector-u24-set! bytevector-u40-set! bytevector-u48-set! bytevector-u56-set!)
      (bytevector number number symbol) unspecified)

    ;; Fxvectors. A literal one is not of this type, so operands are not tested.
    (declare-type %fxvector)
    (declare (fxvector number ...) %fxvector)
    (declare (make-fxvector number (optional number)) %fxvector)
    (declare (list->fxvector (list-of number)) %fxvector)
    (declare-alike (fxvector-copy fxvector->immutable-fxvector) (datum) %fxvector)
    (declare (fxvector->list datum) (list-of number))
    (declare (fxvector-length datum) number)
    (declare (fxvector-ref datum number) number)
    (declare (fxvector-set! datum number number) unspecified)
    (declare (fxvector-fill! datum number) unspecified)

    ;; Times and dates
    (declare-type %time time?)
    (declare (current-time (optional symbol)) %time)
    (declare (make-time symbol number number) %time)
    (declare (copy-time %time) %time)
    (declare (time-type %time) symbol)
    (declare-alike (time-nanosecond time-second) (%time) number)
    (declare (set-time-type! %time symbol) unspecified)
    (declare-alike (set-time-nanosecond! set-time-second!) (%time number) unspecified)
    (declare-alike (time<=? time<? time=? time>=? time>?) (%time %time) boolean)
    (declare-alike (add-duration subtract-duration time-difference) (%time %time) %time)
    (declare-type %date date?)
    (declare (current-date (optional number)) %date)
    (declare (make-date number number number number number number number (optional number)) %date)
    (declare (time-utc->date %time (optional number)) %date)
    (declare (date->time-utc %date) %time)
    (declare (date-and-time (optional %date)) string)
    (declare-alike (date-day date-hour date-minute date-month date-nanosecond date-second
                    date-week-day date-year date-year-day date-zone-offset)
      (%date) number)
    (declare (date-dst? %date) boolean)
    (declare (date-zone-name %date) (or string #f))

    ;; Statistics and memory
    (declare-alike (bytes-deallocated collections cpu-time current-memory-bytes
                    initial-bytes-allocated maximum-memory-bytes real-time)
      () number)
    (declare (bytes-allocated (optional (or number symbol #f)) (optional (or symbol #f))) number)
    (declare (reset-maximum-memory-bytes!) unspecified)
    (declare (collect (optional number) (optional (or number symbol)) (optional (or number symbol)))
      unspecified)
    (declare-type %sstats sstats?)
    (declare (statistics) %sstats)
    (declare (make-sstats %time %time number number %time %time number) %sstats)
    (declare (sstats-difference %sstats %sstats) %sstats)
    (declare-alike (sstats-bytes sstats-gc-bytes sstats-gc-count) (%sstats) number)
    (declare-alike (sstats-cpu sstats-gc-cpu sstats-gc-real sstats-real) (%sstats) %time)
    (declare-alike (set-sstats-bytes! set-sstats-gc-bytes! set-sstats-gc-count!)
      (%sstats number) unspecified)
    (declare-alike (set-sstats-cpu! set-sstats-gc-cpu! set-sstats-gc-real! set-sstats-real!)
      (%sstats %time) unspecified)
    (declare (sstats-print %sstats (optional port)) unspecified)
    (declare (display-statistics (optional port)) unspecified)
    (declare-type %cost-center cost-center?)
    (declare (make-cost-center) %cost-center)
    (declare-alike (cost-center-allocation-count cost-center-instruction-count)
      (%cost-center) number)
    (declare (cost-center-time %cost-center) %time)
    (declare (reset-cost-center! %cost-center) unspecified)

    ;; Threads. Where others get their turn there is no result type, so that unknown code runs.
    (declare (thread? datum) boolean)
    (declare-alike (get-thread-id disable-interrupts enable-interrupts) () number)
    (declare-type %mutex mutex?)
    (declare (make-mutex (optional (or symbol #f))) %mutex)
    (declare (mutex-name %mutex) (or symbol #f))
    (declare (mutex-acquire %mutex (optional datum)))
    (declare (mutex-release %mutex))
    (declare (sleep %time))
    (declare-type %thread-condition thread-condition?)
    (declare (make-condition (optional (or symbol #f))) %thread-condition)
    (declare (condition-name %thread-condition) (or symbol #f))
    (declare-alike (condition-broadcast condition-signal) (%thread-condition) unspecified)

    ;; Files and the system
    (declare-alike (path-extension path-first path-last path-parent path-rest path-root)
      (string) string)
    (declare-alike (path-absolute? file-symbolic-link?) (string) boolean)
    (declare-alike (file-directory? file-regular?) (string (optional datum)) boolean)
    (declare-alike (file-access-time file-change-time file-modification-time)
      ((or string port) (optional datum)) %time)
    (declare (get-mode string (optional datum)) number)
    (declare (chmod string number) unspecified)
    (declare (mkdir string (optional number)) unspecified)
    (declare (delete-directory string (optional datum)) (or boolean unspecified))
    (declare (directory-list string) (list-of string))
    (declare-alike (rename-file putenv) (string string) unspecified)
    (declare (system string) number)
    (declare (process string) (list port port number))
    (declare (open-process-ports string (optional symbol) (optional datum))
      (values port port port number))
    (declare-alike (get-process-id virtual-register-count) () number)
    (declare (interactive?) boolean)
    (declare (library-list) (list-of (list-of symbol)))
    (declare (library-exports datum) (list-of symbol))
    (declare (library-version datum) (list-of number))
    (declare (library-object-filename datum) (or string #f))

    ;; Foreign memory and code
    (declare (load-shared-object (or string #f)) unspecified)
    (declare (foreign-alloc number) number)
    (declare (foreign-free number) unspecified)
    (declare (foreign-sizeof symbol) number)
    (declare (foreign-entry string) number)
    (declare (foreign-entry? string) boolean)
    (declare (foreign-address-name number) (or string #f))

    ;; Ports
    (declare-alike (open-fd-input-port open-fd-input/output-port open-fd-output-port)
      (number (optional symbol) (optional datum)) port)
    (declare (open-input-output-file string (optional datum)) port)
    (declare-alike (file-port? input-port-ready? port-bol? port-closed? port-has-port-length?
                    port-has-port-nonblocking?? port-has-set-port-length!?
                    port-has-set-port-nonblocking!? port-input-empty? port-nonblocking?
                    port-output-full?)
      (port) boolean)
    (declare-alike (binary-port-input-count binary-port-input-index binary-port-input-size
                    binary-port-output-count binary-port-output-index binary-port-output-size
                    file-length port-file-descriptor port-input-count port-input-index
                    port-input-size port-length port-output-count port-output-index port-output-size
                    textual-port-input-count textual-port-input-index textual-port-input-size
                    textual-port-output-count textual-port-output-index textual-port-output-size)
      (port) number)
    (declare-alike (binary-port-input-buffer binary-port-output-buffer) (port) bytevector)
    (declare-alike (textual-port-input-buffer textual-port-output-buffer) (port) string)
    (declare-alike (port-input-buffer port-output-buffer) (port) (or string bytevector))
    (declare-alike (set-port-bol! set-port-eof! set-port-nonblocking!) (port datum) unspecified)
    (declare (set-port-length! port number) unspecified)
    (declare-alike (truncate-file truncate-port) (port (optional number)) unspecified)
    (declare-alike (clear-input-port clear-output-port fresh-line) ((optional port)) unspecified)
    (declare-alike (display-condition pretty-print) (datum (optional port)) unspecified)
    (declare (char-ready? (optional port)) boolean)
    (declare (fasl-write datum port) unspecified)
    (declare (unread-char (or char eof) (optional port)) unspecified)
    (declare (unget-char port (or char eof)) unspecified)
    (declare (unget-u8 port (or number eof)) unspecified)

    ;; Source objects
    (declare-type %source-file source-file-descriptor?)
    (declare (source-file-descriptor string number) %source-file)
    (declare (make-source-file-descriptor string port (optional datum)) %source-file)
    (declare (source-file-descriptor-path %source-file) string)
    (declare (source-file-descriptor-checksum %source-file) number)
    (declare (open-source-file %source-file) (or port #f))
    (declare-type %source source-object?)
    (declare (make-source-object %source-file number number) %source
             (make-source-object %source-file number number number number) %source)
    (declare (source-object-sfd %source) %source-file)
    (declare-alike (source-object-bfp source-object-efp) (%source) number)
    (declare-alike (source-object-column source-object-line) (%source) (or number #f))

    ;; Parameters
    (declare-alike (case-sensitive collect-notify compile-file-message compile-imported-libraries
                    compile-interpret-simple debug-on-exception enable-cross-library-optimization
                    enable-object-counts fasl-compressed generate-allocation-counts
                    generate-covin-files generate-inspector-information generate-instruction-counts
                    generate-interrupt-trap generate-procedure-source-information
                    generate-profile-forms generate-wpo-files import-notify
                    internal-defines-as-letrec* print-brackets print-char-name
                    print-extended-identifiers print-graph print-record print-unicode
                    print-vector-length require-nongenerative-clause self-evaluating-vectors
                    suppress-greeting undefined-variable-warnings)
      () boolean (datum) unspecified)
    (declare-alike (compile-profile) () (or boolean symbol) (datum) unspecified)
    (declare-alike (collect-generation-radix collect-maximum-generation collect-trip-bytes
                    commonization-level cp0-effort-limit cp0-outer-unroll-limit cp0-score-limit
                    custom-port-buffer-size file-buffer-size heap-reserve-ratio
                    pretty-initial-indent pretty-line-length pretty-one-line-limit print-radix
                    random-seed release-minimum-generation)
      () number (number) unspecified)
    (declare-alike (pretty-maximum-lines pretty-standard-indent print-length print-level
                    print-precision)
      () (or number #f) ((or number #f)) unspecified)
    (declare-alike (compress-format compress-level) () symbol (symbol) unspecified)
    (declare-alike (cd current-directory waiter-prompt-string) () string (string) unspecified)
    (declare-alike (library-extensions) () (list-of (pair string string)) (datum) unspecified)
    (declare-alike (console-error-port console-input-port console-output-port trace-output-port)
      () port (port) unspecified)))
