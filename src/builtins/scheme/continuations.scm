;;; Continuations and `dynamic-wind`.

;; The innermost `dynamic-wind` that is under way, or () when there is none.
(define %winders '())

(define-record-type %winder
  (%make-winder before after outer depth)
  %winder?
  (before %winder-before)
  (after %winder-after)
  (outer %winder-outer)
  (depth %winder-depth))

(define-syntax %depth
  (syntax-rules ()
    ((_ winders) (if (null? winders) 0 (%winder-depth winders)))))

(define (dynamic-wind before thunk after)
  (before)
  (let ((outer %winders))
    (set! %winders (%make-winder before after outer (+ (%depth outer) 1)))
    (let ((result (thunk)))
      (set! %winders outer)
      (after)
      result)))

;; Leaves and enters extents until `target` is the innermost. The deeper of the two ends cannot be
;; an ancestor of the other, so the path goes through its parent.
(define (%rewind target)
  (let ((here %winders))
    (cond ((eq? here target) #t)
          ((>= (%depth here) (%depth target))
           (set! %winders (%winder-outer here))
           ((%winder-after here))
           (%rewind target))
          (else
           (%rewind (%winder-outer target))
           ((%winder-before target))
           (set! %winders target)
           #t))))

;; An analysis decides the test while no `dynamic-wind` has run, and so never enters `%rewind`.
(define-syntax %within
  (syntax-rules ()
    ((_ winders jump)
     (if (eq? %winders winders) jump (begin (%rewind winders) jump)))))

(define (call-with-current-continuation receiver)
  (let ((winders %winders))
    (%capture k
      (receiver
       (%labelled continuation
         (case-lambda
           ((only) (%within winders (k only)))
           (several (%within winders (k (%values several))))))))))

(define (call/cc receiver)
  (call-with-current-continuation receiver))
