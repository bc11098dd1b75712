;;; `protect` runs its clauses where the exception was raised.

(import (chibi) (only (chibi ast) exception-message))

(define (show . items) (write items) (newline))

(define (attempt thunk)
  (protect (raised ((symbol? raised) (list 'symbol raised))
                   ((and (exception? raised) raised)
                    => (lambda (e) (list (exception-kind e) (exception-irritants e)))))
    (thunk)))

(define (fail-unless ok? raised) (if (odd? ok?) 'fine (raise raised)))

(for-each (lambda (n)
            (show (attempt (lambda () (fail-unless n 'oops)))
                  (attempt (lambda () (fail-unless n (make-exception 'mine "text" '(1) #f #f))))))
          '(1 2))

(show (protect (e (else (exception-message e))) (error "message" 1)))
(show (protect (e ((number? e) (+ e 1))) (attempt (lambda () (raise 41)))))

(protect (e (else (show 'clause)))
  (dynamic-wind (lambda () #f) (lambda () (raise 'out)) (lambda () (show 'after))))

(show (exception-protect 'value (show 'finished)))
(show (attempt (lambda () (exception-protect (raise 'late) (show 'finished)))))

(print-exception (make-exception 'user "one" '("a") #f #f) (current-output-port))
(print-exception (make-exception 'user "two" '(1 2) #f #f) (current-output-port))
