;;; A model of code that the analysis cannot see.
;;;
;;; `(%escape x)` hands `x` to unknown code, and gives any procedure that it holds. A test of
;;; `(%unknown)` goes both ways. Both fail in a concrete run.
;;;
;;; This is nearly straight-line code, since each branch could double the states of the paper's analyses.

;; Its operands escape as it is entered. It can raise and jump, so it also holds the handler and the
;; winders that are on its stack, and its continuation.
(define (%unknown-call . operands)
  (%escape (%innermost %handler #f))
  (%hold-winders (%innermost %winders '()))
  (%capture return
    (%escape (%hook (lambda () (return (%unknown)))))
    (%unknown-frames)))

(define (%hold-winders winders)
  (when (pair? winders)
    (%escape (%car (%car winders)))
    (%escape (%cdr (%car winders)))
    (%hold-winders (%cdr winders))))

;; It has a handler, a winder and current ports of its own, which hold under this frame alone.
;; Only an analysis with no stack reads the variables, and that forgets no assignment.
(define (%unknown-frames)
  (let* ((handler (%hook (case-lambda
                           ((condition) (%unknown-catch condition))
                           ((condition continuable) (%unknown-call condition))
                           ((kind message irritants)
                            (%unknown-catch (%make-error kind message irritants))))))
         (winder (%hook (lambda ()
                          (%capture back
                            (%escape (%hook (lambda () (back #f))))
                            (%unknown-frames)))))
         (winders (cons (cons winder winder) (%innermost %winders '())))
         (port (%unknown)))
    (set! %handler handler)
    (set! %winders winders)
    (set! %port port)
    (%capture again (%escape (%hook (lambda () (again #f)))))
    (%unknown-code)
    (%unbind %handler handler)
    (%unbind %winders winders)
    (%unbind %port port)))

;; As any handler, its own returns only to `raise-continuable`.
(define (%unknown-catch condition)
  (%escape condition)
  (%hold-winders (%innermost %winders '()))
  (%unknown-frames))

;; Calls whatever is held, for ever. It returns, and goes back to earlier calls, by what it holds.
(define (%unknown-code)
  (let* ((anything (%unknown)) (held (%escape anything)))
    (%escape (if anything (held) (%spread held anything anything)))
    (%unknown-code)))

;; For a procedure that belongs to a value with no fields, such as a port. Unknown code that is given
;; the value can have it called.
(define (%lend procedure)
  (cond-expand (%open (when (%analysed?) (%escape procedure))) (else #f)))

(define eval
  (case-lambda
    ((expression) (%unknown-call expression))
    ((expression environment) (%unknown-call expression environment))))

(define (environment . import-sets)
  (%unknown))

(define (interaction-environment)
  (%unknown))

(define (scheme-report-environment version)
  (%unknown))

(define (null-environment version)
  (%unknown))
