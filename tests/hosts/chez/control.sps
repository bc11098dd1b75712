;;; Chez's syntax for control and binding.
#!chezscheme
(import (chezscheme))

(define (show . items) (write items) (newline))

(define (kind x)
  (case x
    (1 'one)
    (("a" (b)) 'equal)
    ((c d) 'letter)
    (else 'other)))
(show (map kind (list 1 (string #\a) (list 'b) 'd 2)))

(define (value e)
  (record-case e
    (const (n) n)
    ((plus sum) (a . more) (apply + (value a) (map value more)))
    (else 0)))
(show (value '(sum (const 1 ignored) (const 2) (what))))

(define depth 0)
(define (now) depth)
(show (fluid-let ((depth (+ depth 1))) (now)) (now))
(show (call/1cc (lambda (k) (fluid-let ((depth 5)) (k (now))))) (now))

;; The converter also sees the value that is put back.
(define doubled (make-parameter 1 (lambda (n) (* 2 n))))
(let* ((inside (parameterize ((doubled 5)) (doubled))) (after (doubled)))
  (show inside after))

(define level (case-lambda (() depth) ((new) (set! depth new))))
(define port (open-output-string))
(parameterize ((level 7) (current-output-port port))
  (display (now)))
(let ((old (current-output-port)))
  (current-output-port port)
  (display (now))
  (current-output-port old))
(let* ((first (get-output-string port)) (second (get-output-string port)))
  (show first second))

(define-values (q . r) (values 1 2 3))
(show q r ((rec count (lambda (n) (if (= n 0) 'done (count (- n 1))))) 3))
(show (exclusive-cond ((= q 2) 'two) ((= q 1) 'one)) (critical-section (define x 1) x))
(show (let ((car cdr)) (#%car (#3%list 1 2))))
