;; Templates with splicing, dotted tails, vectors, nesting, and procedures inside.
;; value: ((let ((x 1) (y 2)) (+ x y)) (0 1 2 . end) #(a 1 2 z) #t called)

(import (scheme base))

(define (make-let names inits . body)
  `(let ,(map (lambda (name init) `(,name ,init)) names inits) ,@body))

(define numbers '(1 2))
(define marker 'end)

(list (make-let '(x y) numbers '(+ x y))
      `(0 ,@numbers . ,marker)
      `#(a ,@numbers z)
      (equal? `(outer `(inner ,(keep ,marker))) '(outer `(inner ,(keep end))))
      ((cadr `(first ,(lambda () 'called)))))
