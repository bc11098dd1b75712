;;; The procedures of Chez that have real definitions, so that runs and macros can call them.

(define-library (chezscheme private procedures)
  (export box box? unbox set-box! void (rename call/cc call/1cc) vector-copy
          (rename %signed-bytevector bytevector)
          open-input-string open-output-string with-input-from-string with-output-to-string
          (rename %take-output-string get-output-string) (rename %copy-string! string-copy!)
          (rename syntax->datum syntax-object->datum) (rename datum->syntax datum->syntax-object)
          (rename free-identifier=? literal-identifier=?) (rename %syntax-error syntax-error)
          (rename %compile-time-value make-compile-time-value)
          gensym gensym? gensym->unique-string gensym-prefix gensym-count print-gensym
          getprop putprop remprop property-list)
  (export-all)
  (%export-all (chezscheme private lists) (chezscheme private tables) (chezscheme private format)
               (chezscheme private numbers) (chezscheme private parameters)
               (chezscheme private system))
  (import (except (sscfa internals) gensym) (chezscheme private symbols))
  (begin
    (define (%signed-bytevector . fills)
      (apply bytevector (map (lambda (n) (if (< -129 n 0) (+ n 256) n)) fills)))

    ;;; Text

    (define (char- a b) (- (char->integer a) (char->integer b)))
    (define (substring-fill! text start end c) (string-fill! text c start end))

    (define (%copy-string! from start to at count)
      (string-copy! to at from start (+ start count)))

    (define (%take-output-string port) (utf8->string (%take-output! port)))

    (define display-string
      (case-lambda
        ((text) (write-string text))
        ((text port) (write-string text port))))

    ;;; Syntax objects, which are plain data around identifiers

    (define (syntax->list form) (map values form))
    (define (syntax->vector form) (vector-copy form))

    (define (%syntax-error form . texts)
      (syntax-violation #f (if (null? texts) "invalid syntax" (apply string-append texts)) form))

    ;; Macros see no annotations, as they must expect to. A run has none to give.
    (define (syntax->annotation form)
      (cond-expand (%expanding #f) (else (%native 'syntax->annotation) (%unknown))))))
