;; `guard` with re-raising, continuable raises, error objects and a failing primitive.
;; value: ((overdrawn 30) ("no such account" (carol)) 107 not-a-pair (closed outer) 42)

(import (scheme base))

(define accounts '((alice . 100) (bob . 20)))

(define (withdraw name amount)
  (let ((entry (assq name accounts)))
    (cond ((not entry) (error "no such account" name))
          ((> amount (cdr entry)) (raise (list 'overdrawn (- amount (cdr entry)))))
          (else (- (cdr entry) amount)))))

(define (attempt thunk)
  (guard (e ((error-object? e) (list (error-object-message e) (error-object-irritants e))))
    (guard (e ((pair? e) e))
      (thunk))))

(define (first-or-excuse x)
  (guard (e (else 'not-a-pair))
    (car x)))

(define (cleans-up)
  (let ((state 'open))
    (guard (e ((symbol? e) (list state e)))
      (dynamic-wind (lambda () #f)
                    (lambda () (raise 'outer))
                    (lambda () (set! state 'closed))))))

(first-or-excuse '(fine))

(list (attempt (lambda () (withdraw 'bob 50)))
      (attempt (lambda () (withdraw 'carol 1)))
      (with-exception-handler
       (lambda (request) 7)
       (lambda () (+ 100 (raise-continuable 'need-a-number))))
      (first-or-excuse 5)
      (cleans-up)
      (guard (e ((assq 'code e) => cdr))
        (raise '((code . 42)))))
