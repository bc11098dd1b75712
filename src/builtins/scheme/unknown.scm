;;; A model of code that the analysis cannot see.
;;;
;;; `(%escape x)` hands `x` to unknown code, and gives any value that unknown code holds. A test of
;;; `(%unknown)` goes both ways. Both fail in a concrete run.

;; Unknown code keeps its operands and its continuation. It may also catch what the program raises,
;; and run when the program jumps out of it or back in.
(define (%unknown-call . operands)
  (%escape-each operands)
  (call-with-current-continuation
   (lambda (return)
     (%escape return)
     (dynamic-wind %unknown-code
                   (lambda () (with-exception-handler %unknown-handler %unknown-code))
                   %unknown-code))))

(define (%escape-each items)
  (unless (null? items)
    (%escape (car items))
    (%escape-each (cdr items))))

(define (%unknown-handler condition)
  (%escape condition)
  (%unknown-code))

;; Any number of calls and raises, then a return.
(define (%unknown-code)
  (if (%unknown)
      (%unknown)
      (let* ((anything (%unknown)) (held (%escape anything)))
        (%escape (cond ((%unknown) (held))
                       ((%unknown) (%spread held anything anything))
                       ((%unknown) (raise anything))
                       (else (raise-continuable anything))))
        (%unknown-code))))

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
