;;; A model of code that the analysis cannot see.
;;;
;;; `(%escape x)` hands `x` to unknown code, and gives any procedure that it holds. A test of
;;; `(%unknown)` goes both ways. Both fail in a concrete run.

;; Unknown code keeps its operands and its continuation. It can catch what the program raises, and
;; run when the program jumps. It can also raise and jump, so it holds the handlers and the winders.
;; An analysis never forgets an assignment, so nothing here needs to be restored.
;;
;; This is straight-line code, since each branch could double the states of the paper's analyses.
(define (%unknown-call . operands)
  (%escape operands)
  (set! %handler (cons %unknown-handler %unknown-call))
  (%escape (%car %handler))
  (%escape (%cdr %handler))
  (set! %winders (cons (cons %unknown-call %unknown-call) %winders))
  (%escape (%car (%car %winders)))
  (%escape (%cdr (%car %winders)))
  (%capture return
    (%escape (lambda () (return (%unknown))))
    (%unknown-code)))

(define (%unknown-handler condition)
  (%escape condition)
  (%unknown-code))

;; Calls whatever is held, for ever. It returns by calling a continuation that it holds.
(define (%unknown-code)
  (let* ((anything (%unknown)) (held (%escape anything)))
    (%escape (if anything (held) (%spread held anything anything)))
    (%unknown-code)))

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
