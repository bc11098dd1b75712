;; Multiple values through returns, continuations and the binding forms.
;; value: (((1 3 5) (2 4)) (-4 1) (4 1) (1 (2 3)) () (b a))

(import (scheme base))

(define (split keep? items)
  (if (null? items)
      (values '() '())
      (let-values (((yes no) (split keep? (cdr items))))
        (if (keep? (car items))
            (values (cons (car items) yes) no)
            (values yes (cons (car items) no))))))

(define-values (head . tail) (values 1 2 3))

(list (call-with-values (lambda () (split odd? '(1 2 3 4 5))) list)
      (let-values (((q r) (floor/ -7 2))) (list q r))
      (let*-values (((n) (+ 8 9)) ((root rest) (exact-integer-sqrt n))) (list root rest))
      (list head tail)
      (call-with-values values list)
      (call-with-values (lambda () (call/cc (lambda (k) (k 'a 'b))))
        (lambda (x y) (list y x))))
