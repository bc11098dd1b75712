;;; What (chibi) accepts and R7RS does not.

(import (chibi) (only (chibi ast) procedure-arity procedure-variadic?))

(define (show . items) (write items) (newline))

(show (assq 'b '("text" (a 1) (b 2))) (assq 'b 'none))
(show (memq 'c '(a b . c)) (member "b" '("a" "b")) (memv 2 #f))
(show (any (lambda (x) (and (> x 1) (* x x))) '(1 2 . 3)) (any < '(3 1) '(2 2)) (any odd? 7))
(show (every values '(1 2)) (every + '(1 2) '(3 4)) (every < '(1) '(2) '(0)))
(show (find even? '(1 2 3)) (find-tail even? '(1 3 . 4)))
(show (length* '(1 2 . 3)) (reverse '(1 2 . 3)) (append '(1 . 2) #f '(3)))
(show (exact? 'a) (inexact? 1.5) (ratio? 1/2) (bignum? (expt 10 30)) (exact-sqrt 17))

(define items (list 1 2 3))
(define reversed (reverse! items))
(show reversed items)

(define (range . operands)
  (let-optionals* operands (end (start 0) (step (+ start 1)) . others)
    (list end start step others)))

(show (range 9) (range 9 2) (range 9 2 5 'more))

(define (keep-first a b) a)
(define (keep-others a . b) b)

(show (keep-first 1 2) (keep-others 1 2))
(show (map (lambda (f) (list (procedure-arity f) (procedure-variadic? f)))
           (list range keep-first keep-others)))

(define terminal (current-output-port))
(define sink (open-output-string))
(current-output-port sink)
(%write-string "caught it" 6)
(current-output-port terminal)
(show (get-output-string sink) (port-open? sink))
