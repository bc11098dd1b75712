;;; Promises.
;;;
;;; A promise's state is a pair: whether it is settled, and a procedure from the promise to its
;;; value. Values therefore never share a cell with thunks. A chain of `delay-force` shares one
;;; state, and is forced in constant space.

(define-record-type %promise
  (%make-promise state)
  promise?
  (state %promise-state %set-promise-state!))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (%delay (lambda () expression)))))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%delay-force (lambda () expression)))))

(define (make-promise x)
  (if (promise? x) x (%make-promise (cons #t (lambda (promise) x)))))

(define (force x)
  (if (promise? x) ((cdr (%promise-state x)) x) x))

;; The thunk may force its own promise. The value that arrives first then stands.
(define (%delay thunk)
  (%make-promise
   (cons #f
         (lambda (promise)
           (let* ((value (thunk)) (state (%promise-state promise)))
             (cond ((car state) ((cdr state) promise))
                   (else (set-car! state #t)
                         (set-cdr! state (lambda (promise) value))
                         value)))))))

(define (%delay-force thunk)
  (%make-promise
   (cons #f
         (lambda (promise)
           (let* ((next (thunk)) (state (%promise-state promise)))
             (unless (car state)
               (let ((adopted (%promise-state next)))
                 (set-car! state (car adopted))
                 (set-cdr! state (cdr adopted))
                 (%set-promise-state! next state)))
             ((cdr state) promise))))))
