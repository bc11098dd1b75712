;;; (chibi), the core of chibi-scheme. The names that it shares with R7RS are the prelude's, except
;;; where chibi-scheme's procedure accepts more.

(define-library (chibi)
  (export define set! lambda if begin quote syntax-quote define-syntax let-syntax letrec-syntax
          current-input-port current-output-port current-error-port current-exception-handler
          interaction-environment command-line car set-car! cdr set-cdr! pair-source
          pair-source-set! syntactic-closure-rename syntactic-closure-set-rename! vector-ref
          vector-set! vector-length bytevector-u8-ref bytevector-u8-set! bytevector-length
          string-cursor-ref string-cursor-next string-cursor-prev string-cursor-end
          string-cursor-offset string-cursor-set! string-length exact->inexact inexact->exact
          char-upcase char-downcase char->integer integer->char + * - / quotient remainder < <= > >=
          = eq? cons make-vector make-exception exception-kind exception-irritants is-a? null?
          eof-object? symbol? char? fixnum? string-cursor? string-cursor<? string-cursor<=?
          string-cursor>? string-cursor>=? pair? string? vector? bytevector? fileno? exception?
          flonum? bignum? ratio? ratio-numerator ratio-denominator %complex? complex-real
          complex-imag closure? opcode? input-port? output-port? binary-port? port-open? apply1
          %call/cc raise write-char %write-string read-char peek-char char-ready? read write
          flush-output equal? equal?/bounded list? identifier? identifier->symbol identifier=?
          length* reverse reverse! append2 list->vector open-input-file open-output-file
          open-binary-input-file open-binary-output-file close-input-port close-output-port
          make-environment env-parent null-environment primitive-environment
          scheme-report-environment make-immutable! compile generate %load %import print-exception
          print-stack-trace warn-undefs make-string make-bytevector string->number string-cmp
          string->symbol symbol->string string-concatenate memq assq make-syntactic-closure
          strip-syntactic-closures open-output-string open-input-string get-output-string
          open-input-file-descriptor open-output-file-descriptor set-port-line!
          register-optimization! exp ln sin cos tan asin acos atan1 sqrt exact-sqrt round truncate
          floor ceiling expt string-index->cursor string-cursor->index string-ref string-set!
          substring-cursor substring subbytes port-fold-case? set-port-fold-case! lookup-type
          register-simple-type make-type-predicate make-constructor make-getter make-setter
          type-slot-offset slot-ref slot-set! port-fileno stream-port? current-environment
          set-current-environment! %meta-env env-exports current-module-path find-module-file
          load-module-file add-module-directory %dk yield! thread-parameters thread-parameters-set!
          list->uvector make-uvector square-brackets-symbol *shared-object-extension* *features*
          caar cadr cdar cddr cons-source not boolean? procedure? length error list list-tail
          list-ref append-helper append apply map every for-each any close-syntax make-renamer
          sc-macro-transformer rsc-macro-transformer er-macro-transformer cond or and vector->list
          quasiquote letrec let let* case do delay-force delay define-auxiliary-syntax _ => ... else
          unquote unquote-splicing eval cond-expand string-copy string-cursor=? string-cursor-start
          string-size char-alphabetic? char-numeric? char-whitespace? char-upper-case?
          char-lower-case? char-cmp char=? char<? char>? char<=? char>=? char-cmp-ci char-ci=?
          char-ci<? char-ci>? char-ci<=? char-ci>=? digit-char %number->string
          call-with-output-string number->string number? string-append negative? real-part imag-part
          inexact? numerator denominator list->string abs string->list string-fill! string
          string-cmp-ls string=? string<? string>? string<=? string>=? string-ci=? string-ci<?
          string-ci>? string-ci<=? string-ci>=? make-list list-copy member memv eqv? assoc assv
          find-tail find vector-copy vector-fill! vector display newline port? textual-port?
          call-with-input-string call-with-input-file call-with-output-file *values-tag* %values
          values call-with-values %make-point %point-depth %point-in %point-out %point-parent
          root-point dynamic-wind travel-to-point! continuation->procedure
          call-with-current-continuation with-input-from-file with-output-to-file
          syntax-rules-transformer syntax-rules symbol->identifier datum->syntax syntax-error
          letrec* let-optionals* raise-continuable %with-exception-handler with-exception-handler
          protect protect-aux with-exception-protect exception-protect load *promise-tag* promise
          promise? promise-done? promise-value promise-update! force exact-complex? exact? integer?
          exact-integer? complex? real? rational? zero? positive? even? odd? modulo gcd2 gcd lcm2
          lcm max min magnitude angle atan make-rectangular make-polar import log)
  (import (chibi private core-syntax) (chibi private core-lists) (chibi private core-cursors)
          (chibi private core-numbers) (chibi private core-exceptions)
          (chibi private core-records) (chibi private core-system) (chibi private standard)))
