;;; (meta), the language of chibi-scheme's modules. Its table of them is unknown data.

(define-library (meta)
  (export-all)
  (export %module-exports %resolve-import environment symbol-append define-library import include
          include-ci begin (rename define-library module) (rename import repl-import)
          (rename begin meta-begin) (rename define meta-define))
  (import (sscfa signatures))
  (%evaluators load-module eval-module)
  (begin
    (declare-alike (*this-module* *this-path* *modules* *chibi-env* *auto-env*) any)
    (declare raw-script-file (or string #f))

    (declare-alike (%module-exports module-exports module-env module-meta-data find-module
                    load-module load-module-definition delete-module! %resolve-import
                    resolve-import auto-generate-bindings)
      (any) unknown)
    (declare-alike (module-env-set! module-meta-data-set! add-module! resolve-module-imports
                    module-name->strings id-filter)
      (any any) unknown)
    (declare-alike (make-module define-library-transformer) (any any any) unknown)
    (declare (eval-module any any (optional any)))
    (declare mutable-environment)

    (declare-alike (module-name->file module-name-prefix) ((list-of datum)) string)
    (declare (symbol-drop symbol symbol) symbol)

    (define (to-id id) (if (pair? id) (car id) id))
    (define (from-id id) (if (pair? id) (cdr id) id))

    (define (warn message . irritants)
      (let ((port (current-error-port)))
        (display message port)
        (write-char #\: port)
        (for-each (lambda (x) (write-char #\space port) (write x port)) irritants)
        (newline port)))

    (declare-syntax export export-all import-immutable include-shared include-shared-optionally
                    include-library-declarations body pop-this-path define-meta-primitive)))
