;;; Loops as macros. All of one user's call runs in one context, so two uses of a procedure such as
;;; `map` would share their variables and their pairs. Two uses of a macro do not.

(define-library (srfi private loops)
  (export collect select some for-range define-rowwise elementwise-by define-elementwise)
  (import (scheme base) (scheme case-lambda) (sscfa internals))
  (begin
    (define-syntax collect
      (syntax-rules ()
        ((_ (x items) element)
         (let next ((rest items))
           (if (null? rest)
               '()
               (let* ((x (car rest)) (y element))
                 (cons y (next (cdr rest)))))))))

    (define-syntax select
      (syntax-rules ()
        ((_ (x items) test)
         (let next ((rest items))
           (if (null? rest)
               '()
               (let ((x (car rest)))
                 (if test (cons x (next (cdr rest))) (next (cdr rest)))))))))

    ;; Whether the test holds of any item.
    (define-syntax some
      (syntax-rules ()
        ((_ (x items) test)
         (let next ((rest items))
           (cond ((null? rest) #f)
                 ((let ((x (car rest))) test) #t)
                 (else (next (cdr rest))))))))

    (define-syntax for-range
      (syntax-rules ()
        ((_ (index start end) action ...)
         (let next ((index start))
           (unless (= index end)
             action ...
             (next (+ index 1)))))))

    ;; Defines (name f list ...), with clauses of their own for one list and for two. It gives `end`
    ;; when no row is left. In the body, `(call)` applies `f` to the present row, `(next)` goes on
    ;; with the following one, and `(last?)` tells whether there is none.
    (define-syntax define-rowwise
      (syntax-rules ()
        ((_ (name f) (last? call next) end body)
         (define name
           (case-lambda
             ((f xs)
              (where ((last? (null? (cdr xs))) (call (f (car xs))) (next (name f (cdr xs))))
                (if (null? xs) end body)))
             ((f xs ys)
              (where ((last? (or (null? (cdr xs)) (null? (cdr ys))))
                      (call (f (car xs) (car ys)))
                      (next (name f (cdr xs) (cdr ys))))
                (cond ((null? xs) end)
                      ((null? ys) end)
                      (else body))))
             ((f xs . others)
              (let again ((lists (cons xs others)))
                (where ((last? (%exhausted? (%cdrs lists)))
                        (call (apply f (%cars lists)))
                        (next (again (%cdrs lists))))
                  (if (%exhausted? lists) end body)))))))))

    (define-syntax where
      (syntax-rules ()
        ((_ ((name expression) ...) body)
         (let-syntax ((name (syntax-rules () ((_) expression))) ...) body))))

    ;; A procedure of the operands and then some vectors, in the same way. In the body, `size` is
    ;; the least of their lengths, and `(call index f x ...)` is `(f x ... element ...)`.
    (define-syntax elementwise-by
      (syntax-rules ()
        ((_ length ref (operand ...) (v size call) body)
         (case-lambda
           ((operand ... v)
            (let ((size (length v)))
              (let-syntax ((call (syntax-rules ::: () ((_ i part :::) (part ::: (ref v i))))))
                body)))
           ((operand ... v w)
            (let ((size (min (length v) (length w))))
              (let-syntax ((call (syntax-rules ::: ()
                                   ((_ i part :::) (part ::: (ref v i) (ref w i))))))
                body)))
           ((operand ... v . others)
            (let ((size (let next ((least (length v)) (rest others))
                          (if (null? rest)
                              least
                              (next (min least (length (car rest))) (cdr rest))))))
              (let-syntax ((call (syntax-rules ::: ()
                                   ((_ i part :::)
                                    (apply part ::: (ref v i) (collect (w others) (ref w i)))))))
                body)))))))

    (define-syntax define-elementwise
      (syntax-rules ()
        ((_ (name operand ...) names body)
         (define name (elementwise-by vector-length vector-ref (operand ...) names body)))))))
