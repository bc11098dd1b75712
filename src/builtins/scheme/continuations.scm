;;; Continuations and `dynamic-wind`.
;;;
;;; The dynamic environment is two fluids, `%winders` and `%handler`. The winders are taken apart with
;;; `%car` and `%cdr`, which an analysis knows never to raise.
;;;
;;; `(%hook procedure)` marks a procedure that runs on behalf of the call that made it, whoever calls it.

;; The calls of `dynamic-wind` that are under way, innermost first. Each is a pair of the thunks
;; that enter and leave it from afar.
(define %winders '())

;; Such a thunk runs on the stack that is being left, which does not tell what the parameters hold.
(define-syntax %from-afar
  (syntax-rules ()
    ((_ handler winders thunk)
     (%hook (lambda ()
              (set! %handler handler)
              (thunk)
              (%unbind %handler handler)
              (%unbind %winders winders)
              (%unsettled))))))

(define (dynamic-wind before thunk after)
  (before)
  (let* ((outer (%innermost %winders '()))
         (handler (%innermost %handler #f))
         (winders (cons (cons (%from-afar handler outer before) (%from-afar handler outer after))
                        outer)))
    (set! %winders winders)
    (let ((result (thunk)))
      (%unbind %winders winders)
      (set! %winders outer)
      (after)
      result)))

(define (%rewind here target)
  (let ((shared (%common-tail here target here target)))
    (%leave here shared)
    (%enter target shared)))

;; Each walk goes down one list and then the other, so the two fall into step.
(define (%common-tail a b walk-a walk-b)
  (cond ((eq? walk-a walk-b) walk-a)
        ((null? walk-a) (%common-tail a b b (%cdr walk-b)))
        ((null? walk-b) (%common-tail a b (%cdr walk-a) a))
        (else (%common-tail a b (%cdr walk-a) (%cdr walk-b)))))

(define (%leave winders shared)
  (unless (eq? winders shared)
    (let ((outer (%cdr winders)))
      (set! %winders outer)
      ((%cdr (%car winders)))
      (%leave outer shared))))

(define (%enter winders shared)
  (unless (eq? winders shared)
    (%enter (%cdr winders) shared)
    ((%car (%car winders)))
    (set! %winders winders)))

;; An analysis decides the test outside every `dynamic-wind`, and there never enters `%rewind`.
(define-syntax %within
  (syntax-rules ()
    ((_ winders handler jump)
     (let ((here (%innermost %winders '())))
       (cond ((eq? here winders) (set! %handler handler) jump)
             (else (%rewind here winders) (set! %handler handler) jump))))))

(define (call-with-current-continuation receiver)
  (let ((winders (%innermost %winders '())) (handler %handler))
    (%capture k
      (receiver
       (%labelled continuation
         (case-lambda
           ((only) (%within winders handler (k only)))
           (several (%within winders handler (k (%values several))))))))))

(define (call/cc receiver)
  (call-with-current-continuation receiver))
