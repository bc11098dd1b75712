;; Re-entrant continuations turn a tree walk into a generator, to compare the leaves of two trees.
;; value: (#t #f)

(import (scheme base))

(define (make-generator produce)
  (define return #f)
  (define (yield x)
    (call/cc (lambda (k)
               (set! resume k)
               (return x))))
  (define (resume ignored)
    (produce yield)
    (let finished ()
      (yield (eof-object))
      (finished)))
  (lambda ()
    (call/cc (lambda (k)
               (set! return k)
               (resume #f)))))

(define (leaves tree)
  (make-generator
   (lambda (yield)
     (let walk ((tree tree))
       (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
             ((not (null? tree)) (yield tree)))))))

(define (same-leaves? a b)
  (let ((next-a (leaves a)) (next-b (leaves b)))
    (let compare ()
      (let* ((x (next-a)) (y (next-b)))
        (and (eqv? x y) (or (eof-object? x) (compare)))))))

(list (same-leaves? '((a b) (c (d))) '(a (b c) d))
      (same-leaves? '(a (b)) '(a b c)))
