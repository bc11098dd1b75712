;;; The names of the R6RS that take more operands in (chezscheme), which also has the R6RS's own
;;; with the prefix `r6rs:`.

(define-library (chezscheme private extended)
  (export-all)
  (export r6rs:< r6rs:<= r6rs:= r6rs:> r6rs:>= r6rs:call-with-input-file r6rs:call-with-output-file
          r6rs:case r6rs:char-ci<=? r6rs:char-ci<? r6rs:char-ci=? r6rs:char-ci>=? r6rs:char-ci>?
          r6rs:char<=? r6rs:char<? r6rs:char=? r6rs:char>=? r6rs:char>? r6rs:command-line
          r6rs:current-error-port r6rs:current-input-port r6rs:current-output-port r6rs:delete-file
          r6rs:dynamic-wind r6rs:eval r6rs:exit r6rs:file-exists? r6rs:flush-output-port r6rs:fx*
          r6rs:fx+ r6rs:fx- r6rs:hashtable-entries r6rs:hashtable-keys r6rs:number->string
          r6rs:open-input-file r6rs:open-output-file r6rs:record-constructor r6rs:record?
          r6rs:standard-error-port r6rs:standard-input-port r6rs:standard-output-port
          r6rs:string->number r6rs:string-ci<=? r6rs:string-ci<? r6rs:string-ci=? r6rs:string-ci>=?
          r6rs:string-ci>? r6rs:string<=? r6rs:string<? r6rs:string=? r6rs:string>=? r6rs:string>?
          r6rs:syntax-rules r6rs:utf-16-codec r6rs:with-input-from-file r6rs:with-output-to-file)
  ;; These reach the top level as `eval` and `load` do, and so get the same notes.
  (export load (rename eval compile) (rename eval interpret) (rename eval top-level-value))
  (import (rename (sscfa internals) (interaction-environment top-level)) (sscfa signatures)
          (prefix (rnrs) r6rs:) (prefix (rnrs eval) r6rs:)
          (only (rnrs private transcoders) transcode))
  (begin
    ;; The first of four operands says whether to hold off interrupts.
    (define dynamic-wind
      (case-lambda
        ((before thunk after) (r6rs:dynamic-wind before thunk after))
        ((critical? before thunk after) (r6rs:dynamic-wind before thunk after))))

    (define exit
      (case-lambda
        (() (r6rs:exit))
        ((code . others) (r6rs:exit code))))

    (define interaction-environment
      (case-lambda
        (() (top-level))
        ((new) (%unknown-call new))))

    (define record?
      (case-lambda
        ((x) (r6rs:record? x))
        ((x type) ((r6rs:record-predicate type) x))))

    (define (%at-most count items)
      (vector-copy items 0 (min count (vector-length items))))

    (define hashtable-keys
      (case-lambda
        ((table) (r6rs:hashtable-keys table))
        ((table count) (%at-most count (r6rs:hashtable-keys table)))))

    (define hashtable-entries
      (case-lambda
        ((table) (r6rs:hashtable-entries table))
        ((table count)
         (let-values (((keys items) (r6rs:hashtable-entries table)))
           (values (%at-most count keys) (%at-most count items))))))

    (define file-exists?
      (case-lambda
        ((name) (r6rs:file-exists? name))
        ((name follow?) (if follow? (r6rs:file-exists? name) (%link-exists? name)))))

    (declare (%link-exists? string) boolean)

    ;; Unless it is asked to raise an error, it says whether the file was deleted.
    (define delete-file
      (case-lambda
        ((name) (and (r6rs:file-exists? name) (begin (r6rs:delete-file name) #t)))
        ((name error?) (if error? (r6rs:delete-file name) (delete-file name)))))

    (declare (%open-with-options string datum) port)

    (define open-input-file
      (case-lambda
        ((name) (r6rs:open-input-file name))
        ((name options) (%open-with-options name options))))

    (define open-output-file
      (case-lambda
        ((name) (r6rs:open-output-file name))
        ((name options)
         (case options
           ((replace truncate) (r6rs:open-output-file name))
           (else (%open-with-options name options))))))

    (define-syntax %lending
      (syntax-rules ()
        ((_ plain open)
         (case-lambda
           ((name receiver) (plain name receiver))
           ((name receiver options) (call-with-port (open name options) receiver))))))

    (define call-with-input-file (%lending r6rs:call-with-input-file open-input-file))
    (define call-with-output-file (%lending r6rs:call-with-output-file open-output-file))

    (define-syntax %redirecting
      (syntax-rules ()
        ((_ plain open current)
         (case-lambda
           ((name thunk) (plain name thunk))
           ((name thunk options)
            (call-with-port (open name options)
                            (lambda (port) (parameterize ((current port)) (thunk)))))))))

    (define with-input-from-file
      (%redirecting r6rs:with-input-from-file open-input-file current-input-port))

    (define with-output-to-file
      (%redirecting r6rs:with-output-to-file open-output-file current-output-port))

    (define-syntax %standard
      (syntax-rules ()
        ((_ plain)
         (case-lambda
           (() (plain))
           ((mode) (plain))
           ((mode transcoder) (transcode (plain) transcoder))))))

    (define standard-input-port (%standard r6rs:standard-input-port))
    (define standard-output-port (%standard r6rs:standard-output-port))
    (define standard-error-port (%standard r6rs:standard-error-port))

    (define utf-16-codec
      (case-lambda
        (() (r6rs:utf-16-codec))
        ((order) (if (eq? order 'big) (r6rs:utf-16-codec) (%unknown)))))))
